import { randomBytes } from 'node:crypto';
import { closeSync, fstatSync, fsyncSync, mkdirSync, openSync, readdirSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { InputError } from '../../../engine/errors.ts';
import { errorCode } from './files.ts';
import type { Ledger, Outcome } from './ledger.ts';

// A frame is four 32-bit numbers (the lengths and checksums of its two parts), then JSON, then the values.
const PREFIX_BYTES = 16;
const SYNC_EVERY_MS = 5000;

interface Place {
  file: string;
  offset: number;
  bytes: number;
  checksum: number;
}

/**
 * A ledger on disk. Each process appends to a file of its own, so no lock is needed, on network disks either. A frame
 * counts only when it is whole and its checksums hold, which makes storing a task atomic at the cost of one write.
 */
export class Journal<R> implements Ledger<R> {
  readonly records: Map<number, R> = new Map();
  readonly #places = new Map<number, Place>();
  readonly #scanned = new Map<string, number>();
  readonly #folder: string;
  #own?: { file: string; descriptor: number; size: number; syncedAt: number };

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Takes in what other processes have stored. Values are checked too for the tasks that `verify` picks. */
  refresh(verify: (task: number) => boolean = () => false): this {
    for (const name of journalNames(this.#folder)) {
      const file = join(this.#folder, name);
      if (file !== this.#own?.file) withFile(file, (descriptor) => this.#scan(file, descriptor, verify));
    }
    return this;
  }

  append(outcomes: Outcome<R>[]): void {
    this.#own ??= this.#create();
    const own = this.#own;
    for (const { task, record, values } of outcomes) {
      const text = Buffer.from(JSON.stringify({ task, record }));
      const row = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
      const checksum = checksumOf(row);
      const prefix = new Uint8Array(Uint32Array.of(text.length, row.length, crc32(text), checksum).buffer);
      const frame = Buffer.concat([prefix, text, row]);
      try {
        writeFileSync(own.descriptor, frame);
      } catch (cause) {
        // Nothing may follow a torn frame.
        this.#own = undefined;
        closeSync(own.descriptor);
        throw cause;
      }
      own.size += frame.length;
      this.records.set(task, record);
      this.#places.set(task, { file: own.file, offset: own.size - row.length, bytes: row.length, checksum });
    }
    if (Date.now() - own.syncedAt < SYNC_EVERY_MS) return;
    fsyncSync(own.descriptor);
    own.syncedAt = Date.now();
  }

  values(task: number): Float64Array {
    const place = this.#places.get(task);
    if (!place) return new Float64Array();
    const values = withFile(place.file, (descriptor) => readValues(descriptor, place));
    if (values) return values;
    throw new InputError(`${place.file} is damaged. Run solve on this folder again to redo what was lost.`);
  }

  close(): void {
    if (this.#own) closeSync(this.#own.descriptor);
    this.#own = undefined;
  }

  #create(): { file: string; descriptor: number; size: number; syncedAt: number } {
    mkdirSync(this.#folder, { recursive: true });
    // Numbered rather than dated, so that a later attempt at a task wins whatever the machines' clocks say.
    const number = Number.parseInt(journalNames(this.#folder).at(-1) ?? '0', 10) + 1;
    const file = join(this.#folder, `${String(number).padStart(8, '0')}-${randomBytes(6).toString('hex')}.journal`);
    return { file, descriptor: openSync(file, 'ax'), size: 0, syncedAt: Date.now() };
  }

  #scan(file: string, descriptor: number, verify: (task: number) => boolean): void {
    const { size } = fstatSync(descriptor);
    const prefix = new Uint32Array(PREFIX_BYTES / 4);
    let start = this.#scanned.get(file) ?? 0;
    while (readSync(descriptor, prefix, 0, PREFIX_BYTES, start) === PREFIX_BYTES) {
      const [textBytes, bytes, textChecksum, checksum] = prefix;
      const offset = start + PREFIX_BYTES + textBytes;
      if (textBytes === 0 || offset + bytes > size) break;
      const text = Buffer.alloc(textBytes);
      readSync(descriptor, text, 0, textBytes, start + PREFIX_BYTES);
      if (crc32(text) !== textChecksum) break;
      const { task, record } = JSON.parse(text.toString()) as { task: number; record: R };
      const place = { file, offset, bytes, checksum };
      const isLatest = file >= (this.#places.get(task)?.file ?? '');
      if (isLatest && (!verify(task) || readValues(descriptor, place))) {
        this.records.set(task, record);
        this.#places.set(task, place);
      }
      start = offset + bytes;
    }
    this.#scanned.set(file, start);
  }
}

const checksumOf = (bytes: Uint8Array): number => (bytes.length ? crc32(bytes) : 0);

function readValues(descriptor: number, { offset, bytes, checksum }: Place): Float64Array | undefined {
  if (bytes % 8) return undefined;
  const row = new Uint8Array(bytes);
  readSync(descriptor, row, 0, bytes, offset);
  return checksumOf(row) === checksum ? new Float64Array(row.buffer) : undefined;
}

function journalNames(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => /^\d+-\w+\.journal$/.test(name))
      .sort();
  } catch (cause) {
    if (errorCode(cause) === 'ENOENT') return [];
    throw cause;
  }
}

function withFile<T>(file: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(file, 'r');
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
