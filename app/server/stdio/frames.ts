/** Messages on a byte stream: each is its length in eight bytes, and then the message as the pages' wire has it. */
import { InputError } from '../../../engine/errors.ts';
import { decode, encodeParts } from '../transport/wire.ts';

const PREFIX_BYTES = 8;
/** The longest array of Node 20. */
const MOST_BYTES = 2 ** 32;
const WRITE_BYTES = 2 ** 28;

export function writeFrame(output: NodeJS.WritableStream, message: unknown): void {
  const parts = encodeParts(message);
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeBigUInt64LE(BigInt(parts.reduce((sum, { length }) => sum + length, 0)));
  for (const part of [prefix, ...parts]) {
    for (let at = 0; at < part.length; at += WRITE_BYTES) output.write(part.subarray(at, at + WRITE_BYTES));
  }
}

const notAFrame = (): InputError =>
  new InputError('The input is not in the protocol of `helmwave stdio`, which is for programs. See docs/python.md.');

function messageIn(frame: Uint8Array): unknown {
  try {
    return decode(frame, { inPlace: true });
  } catch {
    throw notAFrame();
  }
}

export async function* readFrames(input: AsyncIterable<Uint8Array>): AsyncGenerator<unknown> {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  let [target, filled]: [Uint8Array, number] = [prefix, 0];
  for await (const chunk of input) {
    for (let at = 0; at < chunk.length; ) {
      const piece = chunk.subarray(at, at + target.length - filled);
      target.set(piece, filled);
      at += piece.length;
      filled += piece.length;
      if (filled < target.length) continue;
      filled = 0;
      if (target === prefix) {
        const length = Number(prefix.readBigUInt64LE());
        if (length === 0 || length > MOST_BYTES) throw notAFrame();
        target = new Uint8Array(length);
      } else {
        yield messageIn(target);
        target = prefix;
      }
    }
  }
}
