/** Messages on a byte stream: each is its length in eight bytes, and then the message as the pages' wire has it. */
import { type OnReadOpts, Socket } from 'node:net';
import { InputError } from '../../../engine/errors.ts';
import { decode, encodeParts } from '../transport/wire.ts';

const PREFIX_BYTES = 8;
/** The longest array of Node 20. */
const MOST_BYTES = 2 ** 32;
/** The most for one read or write. */
const PIECE_BYTES = 2 ** 28;

export function writeFrame(output: NodeJS.WritableStream, message: unknown): void {
  const parts = encodeParts(message);
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeBigUInt64LE(BigInt(parts.reduce((sum, { length }) => sum + length, 0)));
  for (const part of [prefix, ...parts]) {
    for (let at = 0; at < part.length; at += PIECE_BYTES) output.write(part.subarray(at, at + PIECE_BYTES));
  }
}

const notACaller = (): InputError =>
  new InputError(
    '`helmwave stdio` talks to a program through pipes, and Python starts it by itself. See docs/python.md.',
  );

/** Reads a pipe until it ends. Bytes go straight into their frame: a stream's chunks would double the cost of a model. */
export function readFrames(fd: number, onMessage: (message: unknown) => void): Promise<void> {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  let [target, filled]: [Uint8Array, number] = [prefix, 0];
  const advance = (bytes: number): void => {
    filled += bytes;
    if (filled < target.length) return;
    filled = 0;
    if (target === prefix) {
      const length = Number(prefix.readBigUInt64LE());
      if (length === 0 || length > MOST_BYTES) throw new RangeError('No frame has this length.');
      target = new Uint8Array(length);
    } else {
      onMessage(decode(target, { inPlace: true }));
      target = prefix;
    }
  };
  return new Promise<void>((resolve, reject) => {
    const onread: OnReadOpts = {
      buffer: () => target.subarray(filled, filled + PIECE_BYTES),
      callback(bytes): boolean {
        try {
          advance(bytes);
          return true;
        } catch (cause) {
          reject(cause);
          return false;
        }
      },
    };
    const options = { fd, readable: true, writable: false, onread };
    new Socket(options)
      .on('end', resolve)
      .on('error', () => resolve())
      .resume();
  }).catch(() => Promise.reject(notACaller()));
}
