import { perAxis } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import { fieldTaps } from '../../engine/grid/band-limited.ts';
import type { Lattice } from '../../engine/grid/geometry.ts';
import type { IndexBox } from '../../engine/grid/property.ts';
import { type Block, mapAxis } from '../../engine/grid/resample.ts';

const TAPS = 10;

type ReadPairs = (box: IndexBox) => Promise<FloatArray>;

/** A complex field on other nodes, by band-limited interpolation along each axis, worked out box by box. */
export function resampled(read: ReadPairs, from: Lattice, to: Lattice): ReadPairs {
  const maps = perAxis((axis) =>
    Array.from({ length: to.shape[axis] }, (_, i) =>
      fieldTaps(
        (to.origin[axis] + i * to.spacing[axis] - from.origin[axis]) / from.spacing[axis],
        from.shape[axis],
        TAPS,
      ),
    ),
  );
  return async (box) => {
    const wanted = perAxis((axis) => maps[axis].slice(box.start[axis], box.start[axis] + box.shape[axis]));
    const indices = perAxis((axis) => wanted[axis].flat().map(({ index }) => index));
    const start = perAxis((axis) => indices[axis].reduce((a, b) => Math.min(a, b)));
    const shape = perAxis((axis) => indices[axis].reduce((a, b) => Math.max(a, b)) - start[axis] + 1);
    let block: Block = { shape: { ...shape, x: 2 * shape.x }, values: await read({ start, shape }) };
    for (const axis of ['y', 'x', 'z'] as const) {
      // Real and imaginary parts alternate along x.
      const parts = axis === 'x' ? [0, 1] : [0];
      const map = wanted[axis].flatMap((taps) =>
        parts.map((part) =>
          taps.map(({ index, weight }) => ({ index: parts.length * (index - start[axis]) + part, weight })),
        ),
      );
      block = mapAxis(block, axis, map);
    }
    return block.values;
  };
}
