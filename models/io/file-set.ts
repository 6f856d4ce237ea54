import { appendFileSync, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import { LIMITS } from '../common/limits.ts';
import { InputFile } from './input-file.ts';

const SPARE_DISK_BYTES = 2 ** 28;
const UNCHECKED_BYTES = 2 ** 26;
const scratchFolders = new Set<string>();

function makeScratch(name: string): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), 'helmwave-'));
    scratchFolders.add(folder);
    return folder;
  } catch (cause) {
    throw new InputError(`Reading ${name} needs a temporary file, but ${tmpdir()} cannot be written to. Set TMPDIR.`, {
      cause,
    });
  }
}

function removeScratch(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  scratchFolders.delete(folder);
}

process.once('exit', () => scratchFolders.forEach(removeScratch));

/** The files behind one model, the user's and our own temporary ones, which are closed together. */
export class FileSet {
  /** The user's files. */
  readonly paths: string[] = [];
  readonly #files: InputFile[] = [];
  readonly #closers: (() => void)[] = [];
  #folder: string | undefined;
  #givenBytes = 0;

  open(path: string): InputFile {
    const file = new InputFile(resolve(path));
    this.paths.push(file.path);
    this.#givenBytes += file.size;
    this.#files.push(file);
    return file;
  }

  get bytesRead(): number {
    return this.#files.reduce((sum, file) => sum + file.bytesRead, 0);
  }

  /** Copies a stream to a temporary file, which gives it random access without holding it in memory. */
  async spool(name: string, chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<InputFile> {
    this.#folder ??= makeScratch(name);
    const path = join(this.#folder, String(this.#files.length));
    const { bavail, bsize } = statfsSync(this.#folder);
    const room = Math.min(LIMITS.unpackedBytes, Math.max(bavail * bsize - SPARE_DISK_BYTES, (bavail * bsize) / 2));
    appendFileSync(path, '');
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > UNCHECKED_BYTES + LIMITS.unpackRatio * this.#givenBytes) {
        throw new InputError(
          `${name} unpacks to over ${LIMITS.unpackRatio} times its packed size. If it is a real model, unpack it yourself.`,
        );
      }
      if (size > room) {
        throw new InputError(
          `${name} unpacks to more than ${(room / 2 ** 30).toFixed(1)} GiB, which is all there is room for in ` +
            `${tmpdir()}. Unpack it yourself, or set TMPDIR to a larger disk.`,
        );
      }
      appendFileSync(path, chunk);
    }
    const file = new InputFile(path, name);
    this.#files.push(file);
    return file;
  }

  /** Once every reader holds its file open, the names can go, so that a killed process leaves nothing behind. */
  unlinkScratch(): void {
    if (this.#folder && process.platform !== 'win32') {
      removeScratch(this.#folder);
      this.#folder = undefined;
    }
  }

  onClose(closer: () => void): void {
    this.#closers.push(closer);
  }

  close(): void {
    for (const closer of this.#closers.splice(0)) closer();
    for (const file of this.#files) file.close();
    if (this.#folder) removeScratch(this.#folder);
    this.#folder = undefined;
  }
}
