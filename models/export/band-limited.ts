import { perAxis } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import type { Lattice } from '../../engine/grid/geometry.ts';
import type { IndexBox } from '../../engine/grid/property.ts';
import { type AxisMap, type Block, mapAxis } from '../../engine/grid/resample.ts';
import { leastSquares } from '../../engine/linalg/dense.ts';

const TAPS = 10;
/** In radians a node: waves of four or more points a wavelength. */
const BAND = Math.PI / 2;
const WAVES = 24;
/** Keeps one-sided weights, near an edge, from magnifying what lies outside the band. */
const RIDGE = 1e-7;

/** The weights that best reproduce every wave in the band at a position, counted in nodes. */
function tapsAt(position: number, count: number): AxisMap[number] {
  const nearest = Math.round(position);
  if (count === 1 || (Math.abs(position - nearest) < 1e-9 && nearest >= 0 && nearest < count))
    return [{ index: Math.min(nearest, count - 1), weight: 1 }];
  const length = Math.min(TAPS, count);
  const first = Math.max(0, Math.min(count - length, Math.floor(position) - (length >> 1) + 1));
  const waves = (offset: number): Float64Array =>
    Float64Array.from({ length: 2 * WAVES + 1 }, (_, i) =>
      (i % 2 ? Math.sin : Math.cos)((offset * BAND * Math.ceil(i / 2)) / WAVES),
    );
  const columns = Array.from({ length }, (_, i) => waves(first + i - position));
  return leastSquares(columns, waves(0), RIDGE).map((weight, i) => ({ index: first + i, weight }));
}

type ReadPairs = (box: IndexBox) => Promise<FloatArray>;

/** A complex field on other nodes, by band-limited interpolation along each axis, worked out box by box. */
export function resampled(read: ReadPairs, from: Lattice, to: Lattice): ReadPairs {
  const maps = perAxis((axis) =>
    Array.from({ length: to.shape[axis] }, (_, i) =>
      tapsAt((to.origin[axis] + i * to.spacing[axis] - from.origin[axis]) / from.spacing[axis], from.shape[axis]),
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
