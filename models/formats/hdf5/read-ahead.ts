import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { BlockReader, Triple } from '../../volume/blocks.ts';

const MOST_KEPT_CELLS = 2 ** 25;

/**
 * A chunk is unpacked whole for any part of it. So a slab is read on to the end of its chunks, `depth` planes thick,
 * and the slabs that follow are cut from what is kept.
 */
export function readAhead(read: BlockReader, planes: number, depth: number): BlockReader {
  let kept: { start: Triple; count: Triple; values: FloatArray } | undefined;
  return (start, count) => {
    const plane = count[0] * count[1];
    const ahead: Triple = [
      count[0],
      count[1],
      Math.min(planes, depth * Math.ceil((start[2] + count[2]) / depth)) - start[2],
    ];
    if (plane * ahead[2] > MOST_KEPT_CELLS) return read(start, count);
    const fits = (block: NonNullable<typeof kept>): boolean =>
      [0, 1].every((i) => block.start[i] === start[i] && block.count[i] === count[i]) &&
      start[2] >= block.start[2] &&
      start[2] + count[2] <= block.start[2] + block.count[2];
    if (!kept || !fits(kept)) kept = { start, count: ahead, values: read(start, ahead) };
    const first = plane * (start[2] - kept.start[2]);
    return kept.values.slice(first, first + plane * count[2]);
  };
}
