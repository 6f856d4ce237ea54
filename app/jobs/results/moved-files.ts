import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { mapFiles } from '../problem/load.ts';

/** The longest end of the path that exists in a folder around the run, the nearest folder first. */
function movedPath(path: string, dir: string): string | undefined {
  const folders = [resolve(dir)];
  while (dirname(folders[folders.length - 1]) !== folders[folders.length - 1])
    folders.push(dirname(folders[folders.length - 1]));
  const parts = path.split(/[\\/]/);
  const ends = parts.map((_, first) => join(...parts.slice(first)));
  return ends.flatMap((end) => folders.map((folder) => join(folder, end))).find(existsSync);
}

/** A run records absolute paths. Those that lead nowhere are looked for where a move of the whole project would put them. */
export const withMovedFiles = <T>(part: T, dir: string): T =>
  mapFiles(part, (path) => (existsSync(path) ? path : (movedPath(path, dir) ?? path)));
