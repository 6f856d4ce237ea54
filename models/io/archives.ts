import { pipeline, Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { InputError } from '../../engine/errors.ts';
import { LIMITS } from '../common/limits.ts';
import { type InputFile, startsWith } from './input-file.ts';

export interface Member {
  name: string;
  size: number;
  chunks(): Promise<Iterable<Uint8Array> | AsyncIterable<Uint8Array>>;
}

export function isGzip(file: InputFile): boolean {
  const head = file.read(0, 10);
  return head.length === 10 && head[0] === 0x1f && head[1] === 0x8b && head[2] === 8 && head[3] < 32;
}

/** Takes gzip and zlib streams alike. */
export function inflate(chunks: Iterable<Uint8Array>): Readable {
  // An error reaches the caller through the stream that is returned.
  return pipeline(Readable.from(chunks, { highWaterMark: 1 }), createUnzip({ chunkSize: 2 ** 20 }), () => {});
}

export const isZip = (file: InputFile): boolean => startsWith(file, 'PK\x03\x04') || startsWith(file, 'PK\x05\x06');
export const isTar = (file: InputFile): boolean => startsWith(file, 'ustar', 257);

function checkCount(count: number, file: InputFile): void {
  if (count > LIMITS.archiveMembers) {
    throw new InputError(`${file.name} holds more than ${LIMITS.archiveMembers} files. Unpack the one you need.`);
  }
}

export async function zipMembers(file: InputFile, onClose: (closer: () => void) => void): Promise<Member[]> {
  const { default: yauzl } = await import('yauzl');
  const zip = await yauzl.openPromise(file.path, { autoClose: false });
  onClose(() => zip.close());
  checkCount(zip.entryCount, file);
  const members: Member[] = [];
  for await (const entry of zip.eachEntry()) {
    if (entry.fileName.endsWith('/')) continue;
    const chunks = async (): Promise<AsyncIterable<Uint8Array>> =>
      checked(await zip.openReadStreamPromise(entry), entry.crc32);
    members.push({ name: entry.fileName, size: entry.uncompressedSize, chunks });
  }
  return members;
}

/** yauzl leaves the checksum to its caller. */
async function* checked(stream: Readable, expected: number): AsyncGenerator<Uint8Array> {
  const { crc32 } = await import('node:zlib');
  let checksum = 0;
  for await (const chunk of stream) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== expected) throw new Error('its checksum is wrong');
}

export function tarMembers(file: InputFile): Member[] {
  const members: Member[] = [];
  let longName: string | undefined;
  for (let at = 0, seen = 0; at + 512 <= file.size; checkCount(++seen, file)) {
    const header = file.read(at, 512);
    if (header[0] === 0) break;
    const field = (start: number, length: number): string =>
      header.toString('utf8', start, start + length).split('\0')[0];
    const size = header[124] & 0x80 ? header.readUIntBE(130, 6) : Number.parseInt(field(124, 12), 8);
    const start = at + 512;
    if (!(size >= 0 && start + size <= file.size)) throw new Error(`the entry at byte ${at} runs past its end`);
    const kind = field(156, 1);
    if (kind === 'L' || kind === 'x') {
      const text = file.read(start, Math.min(size, 2 ** 16)).toString('utf8');
      longName = kind === 'L' ? text.split('\0')[0] : / path=(.*)\n/.exec(text)?.[1];
    } else {
      const prefix = field(257, 6) === 'ustar' ? field(345, 155) : '';
      const name = longName ?? (prefix ? `${prefix}/${field(0, 100)}` : field(0, 100));
      if (kind === '0' || kind === '')
        members.push({ name, size, chunks: async () => file.chunks(start, start + size) });
      longName = undefined;
    }
    at = start + 512 * Math.ceil(size / 512);
  }
  return members;
}
