import { existsSync, statSync } from 'node:fs';
import { mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import { replaceFile } from './atomic.ts';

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

/** Makes a file atomically, and its folder too. A fault of the disk becomes a message for the user. */
export async function makeWhole(path: string, make: (temporaryPath: string) => Promise<void>): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await replaceFile(path, make);
  } catch (cause) {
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
