import { nodeCount } from '../../engine/axes.ts';
import { type BoxReader, sameKind } from './blocks.ts';
import { tidy } from './coordinates.ts';

const MOST_DEPTHS = 4096;

/** The longest step that puts a node on every depth, or else the shortest between two of them, within a limit. */
export function commonStep(depths: readonly number[]): number {
  const gaps = depths.slice(1).map((depth, i) => depth - depths[i]);
  const least = gaps.reduce((a, b) => Math.min(a, b));
  const finest = (depths[depths.length - 1] - depths[0]) / Math.max(MOST_DEPTHS, 4 * depths.length);
  const fits = (step: number): boolean =>
    step >= finest && gaps.every((gap) => Math.abs(gap / step - Math.round(gap / step)) < 1e-3);
  return tidy([1, 2, 3, 4, 5].map((parts) => least / parts).find(fits) ?? Math.max(least, finest));
}

/** Samples at rising `depths`, interpolated linearly every `step` from the first. */
export function evenDepths(
  read: BoxReader,
  depths: readonly number[],
  step: number,
): { count: number; read: BoxReader } {
  const count = Math.ceil((depths[depths.length - 1] - depths[0]) / step - 1e-3) + 1;
  /** The sample above a node, and the share of the one below. */
  function neighbours(node: number): [above: number, share: number] {
    const depth = depths[0] + node * step;
    const above = depths.findLastIndex((each) => each <= depth + 1e-3 * step);
    const share = above === depths.length - 1 ? 0 : (depth - depths[above]) / (depths[above + 1] - depths[above]);
    return [above, depth - depths[above] < 1e-3 * step ? 0 : share];
  }
  return {
    count,
    async read({ start, shape }): ReturnType<BoxReader> {
      const [[first], [last, lastShare]] = [neighbours(start.z), neighbours(start.z + shape.z - 1)];
      const stored = await read({
        start: { ...start, z: first },
        shape: { ...shape, z: last - first + (lastShare ? 2 : 1) },
      });
      const [values, plane] = [sameKind(stored, nodeCount(shape)), shape.x * shape.y];
      for (let z = 0; z < shape.z; z++) {
        const [above, share] = neighbours(start.z + z);
        const [from, to] = [(above - first) * plane, z * plane];
        if (share === 0) values.set(stored.subarray(from, from + plane), to);
        else
          for (let i = 0; i < plane; i++)
            values[to + i] = (1 - share) * stored[from + i] + share * stored[from + plane + i];
      }
      return values;
    },
  };
}
