import type { FloatArray } from '../../engine/compute/precision.ts';
import { SLAB_CELLS } from '../common/limits.ts';
import type { InputFile } from '../io/input-file.ts';
import { arrayFor, bytesOf, decoderFor, type Encoding, SAMPLE_BYTES, viewOf } from '../io/samples.ts';
import type { BlockReader, Triple } from './blocks.ts';

/** Skipping less than a page saves nothing, so runs this close are read together. */
const GAP_BYTES = 4096;
const WINDOW_BYTES = 2 ** 20;

/** The byte at which a run along the fastest axis starts, or -1 where the file lacks it. */
export type RunOffset = (middle: number, slow: number) => number;

/** Touching fresh memory costs more than decoding into it, so a borrowed array is used again. */
function allocator({ type }: Encoding): (length: number, borrowed?: boolean) => FloatArray {
  let kept = arrayFor(type, 0);
  return (length, borrowed) => {
    if (!borrowed || length > SLAB_CELLS) return arrayFor(type, length);
    if (kept.length < length) kept = arrayFor(type, length);
    return kept.subarray(0, length);
  };
}

/** Reads blocks of a file that stores its samples in runs, touching only the runs and the parts of them asked for. */
export function runReader(file: InputFile, encoding: Encoding, runOffset: RunOffset): BlockReader {
  const width = SAMPLE_BYTES[encoding.type];
  const decodeRun = decoderFor(encoding);
  let window = Buffer.allocUnsafeSlow(0);

  const allocate = allocator(encoding);

  return (start, count, borrowed) => {
    const [length, runs] = [count[0], count[1] * count[2]];
    const values = allocate(length * runs, borrowed);
    const offsets = new Float64Array(runs);
    for (let run = 0; run < runs; run++) {
      const offset = runOffset(start[1] + (run % count[1]), start[2] + Math.floor(run / count[1]));
      offsets[run] = offset < 0 ? -1 : offset + start[0] * width;
    }

    const runBytes = length * width;
    for (let run = 0; run < runs; ) {
      if (offsets[run] < 0) {
        values.fill(Number.NaN, run * length, ++run * length);
        continue;
      }
      let [low, high, end] = [offsets[run], offsets[run] + runBytes, run + 1];
      for (; end < runs && offsets[end] >= 0 && high - low < WINDOW_BYTES; end++) {
        if (offsets[end] > high + GAP_BYTES || offsets[end] + runBytes < low - GAP_BYTES) break;
        low = Math.min(low, offsets[end]);
        high = Math.max(high, offsets[end] + runBytes);
      }
      if (window.length < high - low) window = Buffer.allocUnsafeSlow(high - low);
      file.readInto(window.subarray(0, high - low), low);
      const view = viewOf(window);
      for (; run < end; run++) decodeRun(view, offsets[run] - low, values, run * length, length);
    }
    return values;
  };
}

/** Samples that follow one another without a gap. */
export function readSamples(file: InputFile, encoding: Encoding, offset: number, length: number): FloatArray {
  if (encoding.type !== 'float32' && encoding.type !== 'float64') {
    return runReader(file, encoding, () => offset)([0, 0, 0], [length, 1, 1]);
  }
  const values = arrayFor(encoding.type, length);
  const bytes = bytesOf(values);
  file.readInto(bytes, offset);
  if (encoding.byteOrder === 'big') encoding.type === 'float32' ? bytes.swap32() : bytes.swap64();
  return values;
}

/** A plain array of the given lengths, fastest first, that starts at `offset`. */
export function arrayReader(file: InputFile, encoding: Encoding, offset: number, lengths: Triple): BlockReader {
  const runBytes = lengths[0] * SAMPLE_BYTES[encoding.type];
  const runOffset: RunOffset = (middle, slow) => offset + (slow * lengths[1] + middle) * runBytes;
  const readRuns = runReader(file, encoding, runOffset);
  return (start, count, borrowed) =>
    !borrowed && count[0] === lengths[0] && (count[1] === lengths[1] || count[2] === 1)
      ? readSamples(file, encoding, runOffset(start[1], start[2]), count[0] * count[1] * count[2])
      : readRuns(start, count, borrowed);
}
