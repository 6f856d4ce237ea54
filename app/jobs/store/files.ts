import { readFile, statfs } from 'node:fs/promises';
import { InputError } from '../../../engine/errors.ts';
import { formatBytes } from '../../../engine/format.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';

export const errorCode = (cause: unknown): string | undefined => (cause as NodeJS.ErrnoException | undefined)?.code;

export const writeJson = (path: string, value: unknown): Promise<void> =>
  writeAtomically(path, `${JSON.stringify(value, null, 2)}\n`);

/** Undefined when there is no such file. */
export async function readJson<T>(path: string): Promise<T | undefined> {
  try {
    return JSON.parse(await readFile(path, 'utf8')) as T;
  } catch (cause) {
    if (errorCode(cause) === 'ENOENT' || errorCode(cause) === 'ENOTDIR') return undefined;
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new InputError(`${path} is damaged: it is not JSON. Restore it, or solve again with --overwrite.`);
  }
}

const KEPT = 'Finished solves are kept: make room and run the same command again.';
const NOT_A_FOLDER = 'a file is in the way. Choose another folder.';
const NOT_ALLOWED = 'permission is denied. Choose a folder that you may write to.';
const WRITE_FAULTS: Record<string, string> = {
  ENOSPC: `the disk is full. ${KEPT}`,
  EDQUOT: `the disk quota is used up. ${KEPT}`,
  EFBIG: `a file would pass the size limit of this disk or account. ${KEPT}`,
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EROFS: 'the disk is read-only. Choose another folder.',
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
};

/** Turns a fault of the disk into a message for the user, and leaves any other error as it is. */
export async function writingTo<T>(dir: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const fault = WRITE_FAULTS[errorCode(cause instanceof InputError ? cause.cause : cause) ?? ''];
    throw fault ? new InputError(`Cannot write to ${dir}: ${fault}`, { cause }) : cause;
  }
}

export const STATE_FOLDER = '.helmwave';
export const RECORD_FILE = 'run.json';
export const RECEIVERS_FILE = 'receivers.npy';
export const UNCONVERGED_FILE = 'UNCONVERGED.txt';
export const GATHERS_STEM = 'gathers';
const WAVEFIELD_FOLDER = 'wavefields';
const SNAPSHOT_FOLDER = 'snapshots';
export const SURFACE_FILE = `${WAVEFIELD_FOLDER}/surface.npy`;
export const SLURM_FOLDER = 'slurm';
export const PRODUCT_FOLDERS: readonly string[] = [WAVEFIELD_FOLDER, SNAPSHOT_FOLDER];

const PRODUCT =
  /^(run\.json|receivers\.npy|UNCONVERGED\.txt|gathers(-unconverged)?\.(sgy|png)|wavefields\/surface\.npy)(\.\w+\.(tmp|part))?$|^(wavefields\/f\d+-s|snapshots\/s\d+-t)\d[^/\\]*$/;

/** Whether a path in a run folder is one that `solve` writes, or a temporary file on its way to being one. */
export const isProduct = (path: string): boolean => PRODUCT.test(path);

export const isTemporary = (path: string): boolean => isProduct(path) && /\.(tmp|part)$/.test(path);

const pad = (index: number): string => String(index).padStart(4, '0');

/** The mark is part of the name, so that it stays with a file that is copied out of the folder. */
export const marked = (stem: string, converged: boolean): string => (converged ? stem : `${stem}-unconverged`);

export const wavefieldStem = (frequencyIndex: number, source: number, converged: boolean): string =>
  marked(`${WAVEFIELD_FOLDER}/f${pad(frequencyIndex)}-s${pad(source)}`, converged);

export const snapshotStem = (source: number, time: number, converged: boolean): string =>
  marked(
    `${SNAPSHOT_FOLDER}/s${pad(source)}-t${String(Number((time * 1000).toFixed(3))).replace('.', '_')}ms`,
    converged,
  );

/** Only a warning: a disk may compress, and part of the run may be there already. */
export async function diskSpaceWarnings(dir: string, bytes: number): Promise<string[]> {
  const disk = await statfs(dir).catch(() => undefined);
  const free = disk?.blocks ? disk.bavail * disk.bsize : Infinity;
  if (free >= bytes) return [];
  return [
    `The whole run takes about ${formatBytes(bytes)} on disk and ${formatBytes(free)} is free. If the disk fills, make room and run the same command again.`,
  ];
}
