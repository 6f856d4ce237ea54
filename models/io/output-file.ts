import { randomBytes } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../../engine/errors.ts';

export interface OutputFile {
  write(bytes: Uint8Array, offset: number): Promise<void>;
}

const USER_FAULTS = new Set([
  'EACCES',
  'EPERM',
  'EROFS',
  'ENOSPC',
  'EDQUOT',
  'ENOTDIR',
  'EISDIR',
  'EEXIST',
  'ENOENT',
  'EFBIG',
  'ENAMETOOLONG',
]);

/** Has a file made under a temporary name, so that it appears whole or not at all. */
export async function makeWhole(path: string, make: (temporaryPath: string) => Promise<void>): Promise<void> {
  const temporary = `${path}.${randomBytes(4).toString('hex')}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await make(temporary);
    await rename(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    const { code } = cause as NodeJS.ErrnoException;
    if (!code || !USER_FAULTS.has(code)) throw cause;
    throw new InputError(
      `${path} cannot be written (${code}). Check the folder, its permissions and the room on its disk.`,
      { cause },
    );
  }
}

export function writeWhole(path: string, fill: (file: OutputFile) => Promise<void>): Promise<void> {
  return makeWhole(path, async (temporary) => {
    const handle = await open(temporary, 'wx');
    try {
      await fill({
        async write(bytes, offset) {
          for (let done = 0; done < bytes.length; ) {
            done += (await handle.write(bytes, done, Math.min(bytes.length - done, 2 ** 30), offset + done))
              .bytesWritten;
          }
        },
      });
    } finally {
      await handle.close();
    }
  });
}

export function writeText(path: string, text: string): Promise<void> {
  return writeWhole(path, (file) => file.write(Buffer.from(text), 0));
}

/** Refuses to replace a file unasked, and ever to replace one that is being read. */
export function refuseOverwrite(paths: string[], overwrite = false, inputs: string[] = []): void {
  const identity = (path: string): string | undefined => {
    const found = existsSync(path) && statSync(path, { bigint: true });
    return found ? `${found.dev} ${found.ino}` : undefined;
  };
  const read = new Set(inputs.map(identity));
  for (const path of paths.filter(identity)) {
    if (read.has(identity(path))) throw new InputError(`${path} is what is being read. Write to another name.`);
    if (!overwrite)
      throw new InputError(`${path} exists already. Choose another place, or add --overwrite to replace it.`);
  }
}
