import { dirname, relative, sep } from 'node:path';
import type { Access } from './access.ts';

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

/** Refuses a job that names a file outside what is allowed. The page holds jobs with absolute paths only. */
export const checkFiles = <T>(job: T, access: Access): T => mapFiles(job, (path) => access.check(path));

/** Relative paths let a job move together with its data. */
export const relativeTo = <T>(job: T, jobPath: string): T =>
  mapFiles(job, (path) => relative(dirname(jobPath), path).split(sep).join('/'));
