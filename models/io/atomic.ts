import { randomBytes } from 'node:crypto';
import { rename, rm, writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

type Chunk = string | Uint8Array;

/** Ten seconds in all. */
const PAUSES_MILLISECONDS = [10, 40, 150, 300, 500, 1000, 2000, 3000, 3000];

/** Windows refuses a rename while another program has either file open, as a virus scanner has every new one. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const pause of process.platform === 'win32' ? PAUSES_MILLISECONDS : []) {
    try {
      return await rename(from, to);
    } catch (cause) {
      if (!['EPERM', 'EACCES', 'EBUSY'].includes((cause as NodeJS.ErrnoException).code ?? '')) throw cause;
      await sleep(pause);
    }
  }
  await rename(from, to);
}

/** Has a file made under a temporary name, so that it appears whole or not at all, whoever else writes it meanwhile. */
export async function replaceFile(path: string, make: (temporaryPath: string) => Promise<void>): Promise<void> {
  const temporary = `${path}.${randomBytes(4).toString('hex')}.part`;
  try {
    await make(temporary);
    await renamePatiently(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    throw cause;
  }
}

/** `flush` waits for the disk, for what cannot be computed again. */
export const writeAtomically = (
  path: string,
  content: Chunk | Iterable<Chunk> | AsyncIterable<Chunk>,
  { flush = false } = {},
): Promise<void> => replaceFile(path, (temporary) => writeFile(temporary, content, { flush }));
