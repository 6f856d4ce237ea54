import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../../engine/errors.ts';
import { isInside } from '../access/access.ts';
import type { Home } from './home.ts';

/**
 * Stores a file from a browser, which cannot tell us where the file lies. `beside` is an earlier upload whose folder
 * it shares, as the data of an RSF header must. Nothing is ever replaced.
 */
export async function receiveUpload(request: IncomingMessage, query: URLSearchParams, home: Home): Promise<string> {
  const name = query.get('name') ?? '';
  if (['', '.', '..'].includes(name) || name !== basename(name) || name.includes('\0')) {
    throw new InputError(`"${name}" is not a file name. Rename the file and try again.`);
  }
  const beside = query.get('beside');
  const folder = beside ? dirname(beside) : await home.newFolder('uploads', name);
  if (!isInside(join(home.path, 'uploads'), folder)) throw new InputError('Uploads go only to the uploads folder.');
  const path = join(folder, name);
  try {
    await pipeline(request, createWriteStream(path, { flags: 'wx' }));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') throw new InputError(`${name} was given twice.`);
    await rm(path, { force: true });
    throw error;
  }
  return path;
}
