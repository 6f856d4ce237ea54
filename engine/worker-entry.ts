import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';

/** Starts a module of the engine, named without its ending, as a thread: from the sources or from the build alike. */
export function startThread(path: string, workerData: unknown): Worker {
  // The host's own flags, such as --input-type or a test runner's loaders, are not meant for our threads.
  return new Worker(new URL(path + extname(import.meta.url), import.meta.url), {
    workerData,
    execArgv: [],
    // Left alone, each thread's nursery grows to some 48 MiB in a long run.
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
}
