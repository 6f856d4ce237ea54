import type { Notes } from '../common/notes.ts';
import { type BlockReader, sameKind } from './blocks.ts';

/** Lets a wavefield be inspected, by its amplitudes, and keeps it from being used as a model. */
export function complexVolume(name: string, readPairs: BlockReader, notes: Notes): BlockReader {
  notes.problems.push(
    `${name} holds complex values, shown here by their amplitudes. A model must be real; give attenuation as "q".`,
  );
  return (start, count) => {
    const pairs = readPairs([2 * start[0], start[1], start[2]], [2 * count[0], count[1], count[2]]);
    return sameKind(pairs, pairs.length / 2).map((_, i) => Math.hypot(pairs[2 * i], pairs[2 * i + 1]));
  };
}
