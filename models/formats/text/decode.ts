import { isUtf8 } from 'node:buffer';
import { InputError } from '../../../engine/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { InputFile } from '../../io/input-file.ts';

type ChunkDecoder = (bytes: Buffer) => string;

const SNIFFED_BYTES = 2 ** 16;

function utf32Decoder(little: boolean): ChunkDecoder {
  return (bytes) =>
    Array.from({ length: bytes.length >> 2 }, (_, i) => {
      const code = little ? bytes.readUInt32LE(4 * i) : bytes.readUInt32BE(4 * i);
      return code > 0x10ffff ? '\ufffd' : String.fromCodePoint(code);
    }).join('');
}

const latin1: ChunkDecoder = (bytes) => bytes.toString('latin1');

function streamDecoder(encoding: string): ChunkDecoder {
  const decoder = new TextDecoder(encoding);
  return (bytes) => decoder.decode(bytes, { stream: true });
}

/** By the byte-order mark, or else by where the zero bytes of wide characters fall. */
function decoderOf(file: InputFile): ChunkDecoder {
  const head = file.read(0, SNIFFED_BYTES);
  const mark = head.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return utf32Decoder(mark === 'fffe0000');
  const zerosAt = (parity: number): boolean =>
    head.subarray(0, 512).filter((byte, i) => byte === 0 && i % 2 === parity).length > Math.min(head.length, 512) / 3;
  if (mark.startsWith('fffe') || (!mark.startsWith('feff') && zerosAt(1))) return streamDecoder('utf-16le');
  if (mark.startsWith('feff') || zerosAt(0)) return streamDecoder('utf-16be');
  // The head may end in the middle of a character.
  const cuts = head.length < file.size ? [0, 1, 2, 3] : [0];
  return cuts.some((cut) => isUtf8(head.subarray(0, head.length - cut))) ? streamDecoder('utf-8') : latin1;
}

/** Text that is not Unicode is read as Latin-1, which is only a guess. */
export const hasUnknownEncoding = (file: InputFile): boolean => decoderOf(file) === latin1;

const withoutMarks = (text: string): string => text.replaceAll('\ufeff', '');

export const textHead = (file: InputFile): string => withoutMarks(decoderOf(file)(file.read(0, SNIFFED_BYTES)));

export function isText(text: string): boolean {
  const controls = text.replace(/[\t\n\f\r\x80-\x9f]/g, '').match(/[\p{Cc}\ufffd]/gu)?.length ?? 0;
  return controls <= 1 + text.length / 500;
}

export const LINE_END = /\r\n|\r|\n|\u2028/;

/** The lines of a file of any size. */
export function* textLines(file: InputFile): Generator<string> {
  const decode = decoderOf(file);
  let rest = '';
  for (const chunk of file.chunks()) {
    const text = withoutMarks(decode(chunk));
    // A carriage return at the end of a chunk may be half of a line end.
    const end = Math.max(text.lastIndexOf('\n'), text.slice(0, -1).lastIndexOf('\r')) + 1;
    if (end > 0) yield* (rest + text.slice(0, end)).split(LINE_END).slice(0, -1);
    rest = end > 0 ? text.slice(end) : rest + text;
    if (rest.length > LIMITS.lineLength) {
      throw new InputError(
        `${file.name} has a line of more than ${LIMITS.lineLength} characters. Write one row of samples to a line.`,
      );
    }
  }
  yield* rest.split(LINE_END);
}

/** A small file that a person or a spreadsheet wrote, in UTF-8, UTF-16, UTF-32 or Latin-1. */
export function textOf(file: InputFile): string {
  if (file.size > LIMITS.typedFileBytes) {
    throw new InputError(
      `${file.name} is over ${LIMITS.typedFileBytes / 2 ** 20} MiB, too large for a job or a table. Check that it is the right file.`,
    );
  }
  if (!isText(textHead(file))) throw new InputError(`${file.name} is not a text file. Check that it is the right one.`);
  return [...textLines(file)].join('\n');
}

export function readTextFile(path: string): string {
  const file = new InputFile(path);
  try {
    return textOf(file);
  } finally {
    file.close();
  }
}
