import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { mapFiles } from '../../jobs/problem/load.ts';

const MAX_LINKS = 40;

/** Where a path leads once links are followed, even if its last parts do not exist yet. */
function destination(path: string, links = 0): string {
  try {
    return realpathSync.native(path);
  } catch {
    const parent = dirname(path);
    if (parent === path) return path;
    const placed = join(destination(parent, links), basename(path));
    if (!isLink(placed)) return placed;
    if (links >= MAX_LINKS) throw new InputError(`${path} is a loop of links. Choose another file.`);
    return destination(resolve(dirname(placed), readlinkSync(placed)), links + 1);
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The files and folders that the user has opened to the app. */
export class Access {
  readonly roots: string[] = [];

  constructor(paths: readonly string[] = []) {
    for (const path of paths) this.allow(path);
  }

  allow(path: string): void {
    const root = destination(resolve(path));
    if (!this.roots.includes(root)) this.roots.push(root);
  }

  permits(path: string): boolean {
    if (typeof path !== 'string' || !isAbsolute(path) || path.includes('\0')) return false;
    const target = destination(resolve(path));
    return this.roots.some((root) => isInside(root, target));
  }

  /** Gives the path back in its plain form, which is the one to use. */
  check(path: string): string {
    if (this.permits(path)) return resolve(path);
    throw new InputError(
      `${path} is outside the folders that Helmwave may use. ` +
        'Allow its folder with "helmwave app --allow FOLDER", or with File > Allow a folder in the desktop app.',
    );
  }
}

/** Refuses a job that names a file outside what is allowed. The page holds jobs with absolute paths only. */
export const checkFiles = <T>(job: T, access: Access): T => mapFiles(job, (path) => access.check(path));

/** Relative paths let a job move together with its data. */
export const relativeTo = <T>(job: T, jobPath: string): T =>
  mapFiles(job, (path) => relative(dirname(jobPath), path).split(sep).join('/'));
