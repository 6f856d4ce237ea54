import { dirname, resolve } from 'node:path';
import { type Job, parseJob } from '../schema/job.ts';
import { readJobFile } from '../schema/job-file.ts';

/** Reads and checks a job file. Its paths are relative to `baseDir`. */
export async function loadJob(path: string): Promise<{ job: Job; baseDir: string }> {
  return { job: parseJob(await readJobFile(path)), baseDir: dirname(resolve(path)) };
}

/** A copy of a job, or of any part of one, with every `file` entry changed. */
export function mapFiles<T>(value: T, change: (path: string) => string): T {
  if (Array.isArray(value)) return value.map((item) => mapFiles(item, change)) as T;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [
    key,
    key === 'file' && typeof item === 'string' ? change(item) : mapFiles(item, change),
  ]);
  return Object.fromEntries(entries);
}

export const absoluteJobPaths = <T>(job: T, baseDir: string): T => mapFiles(job, (path) => resolve(baseDir, path));

/** A checked job with absolute paths, from a job or the path of its file. */
export async function takeJob(input: Job | string, baseDir = '.'): Promise<Job> {
  if (typeof input !== 'string') return absoluteJobPaths(parseJob(input), baseDir);
  const loaded = await loadJob(resolve(baseDir, input));
  return absoluteJobPaths(loaded.job, loaded.baseDir);
}
