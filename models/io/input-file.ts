import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import { messageOf } from '../common/notes.ts';

/** Random access to a file. Reads are synchronous: they are many and small, and a promise each would cost more. */
export class InputFile {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  bytesRead = 0;
  #descriptor: number | undefined;

  constructor(path: string, name: string = basename(path)) {
    this.path = path;
    this.name = name;
    this.#descriptor = openRegularFile(path);
    this.size = fstatSync(this.#descriptor).size;
  }

  /** Up to `length` bytes; fewer at the end of the file. */
  read(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, this.size - offset)));
    this.readInto(bytes, offset);
    return bytes;
  }

  readInto(target: Uint8Array, offset: number): void {
    if (this.#descriptor === undefined) throw new Error(`${this.name} is closed`);
    for (let done = 0; done < target.length; ) {
      const count = readSync(this.#descriptor, target, done, Math.min(target.length - done, 2 ** 30), offset + done);
      if (count === 0) throw new InputError(`${this.name} ends too early, at byte ${offset + done}. Copy it again.`);
      done += count;
    }
    this.bytesRead += target.length;
  }

  *chunks(start = 0, end: number = this.size): Generator<Buffer> {
    const step = 2 ** 20;
    for (let at = start; at < Math.min(end, this.size); at += step) yield this.read(at, Math.min(step, end - at));
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}

function openRegularFile(path: string): number {
  try {
    if (statSync(path).isFile()) return openSync(path, 'r');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR')
      throw new InputError(`The file ${path} does not exist. Check its path.`);
    throw new InputError(
      `The file ${path} cannot be read (${code ?? messageOf(cause)}). Check its path and permissions.`,
    );
  }
  throw new InputError(`${path} is a folder or a device. Name a file.`);
}

export function startsWith(file: InputFile, magic: string, offset = 0): boolean {
  return file.read(offset, magic.length).toString('latin1') === magic;
}
