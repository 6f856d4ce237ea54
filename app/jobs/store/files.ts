import { readFile } from 'node:fs/promises';
import { InputError } from '../../../engine/errors.ts';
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
