import { dirname, resolve } from 'node:path';
import { type Job, parseJob } from '../schema/job.ts';
import { readJobFile } from '../schema/job-file.ts';

/** Reads and checks a job file. Its paths are relative to `baseDir`. */
export async function loadJob(path: string): Promise<{ job: Job; baseDir: string }> {
  return { job: parseJob(await readJobFile(path)), baseDir: dirname(resolve(path)) };
}

/** A copy of a job, or of a part of one, in which every `file` is an absolute path. */
export function absoluteJobPaths<T>(value: T, baseDir: string): T {
  if (Array.isArray(value)) return value.map((item) => absoluteJobPaths(item, baseDir)) as T;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [
    key,
    key === 'file' && typeof item === 'string' ? resolve(baseDir, item) : absoluteJobPaths(item, baseDir),
  ]);
  return Object.fromEntries(entries);
}

/** A checked job with absolute paths, from a job or the path of its file. */
export async function takeJob(input: Job | string, baseDir = '.'): Promise<Job> {
  if (typeof input !== 'string') return absoluteJobPaths(parseJob(input), baseDir);
  const loaded = await loadJob(resolve(baseDir, input));
  return absoluteJobPaths(loaded.job, loaded.baseDir);
}
