import { dirname, relative, sep } from 'node:path';
import { mapFiles } from '../../jobs/problem/load.ts';
import type { Access } from './access.ts';

/** Refuses a job that names a file outside what is allowed. The page holds jobs with absolute paths only. */
export const checkFiles = <T>(job: T, access: Access): T => mapFiles(job, (path) => access.check(path));

/** Relative paths let a job move together with its data. */
export const relativeTo = <T>(job: T, jobPath: string): T =>
  mapFiles(job, (path) => relative(dirname(jobPath), path).split(sep).join('/'));
