import { randomBytes } from 'node:crypto';
import { rename, rm, writeFile } from 'node:fs/promises';

type Chunk = string | Uint8Array;

/** Has a file made under a temporary name, so that it appears whole or not at all, whoever else writes it meanwhile. */
export async function replaceFile(path: string, make: (temporaryPath: string) => Promise<void>): Promise<void> {
  const temporary = `${path}.${randomBytes(4).toString('hex')}.part`;
  try {
    await make(temporary);
    await rename(temporary, path);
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
