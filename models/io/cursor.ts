import type { InputError } from '../../engine/errors.ts';
import type { InputFile } from './input-file.ts';

/** Reads a header in order, and refuses to run past the end of the file. */
export class Cursor {
  at: number;
  readonly #file: InputFile;
  readonly #little: boolean;
  readonly #damaged: () => InputError;

  constructor(file: InputFile, at: number, little: boolean, damaged: () => InputError) {
    this.#file = file;
    this.at = at;
    this.#little = little;
    this.#damaged = damaged;
  }

  /** Moves on, and returns where it was. */
  skip(length: number): number {
    if (!(length >= 0 && this.at + length <= this.#file.size)) throw this.#damaged();
    this.at += length;
    return this.at - length;
  }

  bytes(length: number): Buffer {
    if (length > 2 ** 24) throw this.#damaged();
    return this.#file.read(this.skip(length), length);
  }

  uint32(): number {
    return this.#little ? this.bytes(4).readUInt32LE() : this.bytes(4).readUInt32BE();
  }

  uint64(): number {
    return Number(this.#little ? this.bytes(8).readBigUInt64LE() : this.bytes(8).readBigUInt64BE());
  }
}
