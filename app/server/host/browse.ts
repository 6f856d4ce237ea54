import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { STATE_FOLDER } from '../../jobs/store/files.ts';
import type { Access } from '../access/access.ts';

type PathKind = 'folder' | 'run' | 'job' | 'file';

export interface Entry {
  name: string;
  path: string;
  kind: PathKind;
  bytes: number;
}

export interface Listing {
  folder: string;
  /** Absent at the top of what is allowed. */
  parent?: string;
  entries: Entry[];
  /** The allowed folders. */
  places: Entry[];
}

/** A run's or a tomography's own record stands for its folder. */
const RECORDS = ['run.json', 'tomography.json'];

/** A run that was cut short may have only its state. */
export function describePath(path: string): Entry {
  const stats = statSync(path);
  if (RECORDS.includes(basename(path))) return describePath(dirname(path));
  const folderKind = ['run.json', STATE_FOLDER].some((name) => existsSync(join(path, name))) ? 'run' : 'folder';
  const fileKind = /\.(json|ya?ml)$/i.test(path) ? 'job' : 'file';
  return { name: basename(path) || path, path, kind: stats.isDirectory() ? folderKind : fileKind, bytes: stats.size };
}

function describeReadable(path: string): Entry[] {
  try {
    return [describePath(path)];
  } catch {
    return [];
  }
}

const isFolder = ({ kind }: Entry): boolean => kind === 'folder' || kind === 'run';

export function listFolder(given: string, access: Access): Listing {
  const folder = access.check(given);
  const order = new Intl.Collator('en', { numeric: true });
  const entries = readdirSync(folder)
    .filter((name) => !name.startsWith('.') && !RECORDS.includes(name) && access.permits(join(folder, name)))
    .flatMap((name) => describeReadable(join(folder, name)))
    .sort((a, b) => Number(isFolder(b)) - Number(isFolder(a)) || order.compare(a.name, b.name));
  const parent = dirname(folder);
  return {
    folder,
    parent: parent !== folder && access.permits(parent) ? parent : undefined,
    entries,
    places: access.roots.flatMap(describeReadable).filter(isFolder),
  };
}
