import { type PerAxis, perAxis } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import { fieldTaps } from '../../engine/grid/band-limited.ts';
import type { Lattice, Point } from '../../engine/grid/geometry.ts';
import type { IndexBox } from '../../engine/grid/property.ts';
import { type Block, mapAxis } from '../../engine/grid/resample.ts';
import { axesOf } from '../common/layout.ts';
import { SLAB_CELLS } from '../common/limits.ts';
import type { MapPlacement } from '../common/map-placement.ts';
import type { OutputFile } from '../io/output-file.ts';
import { bytesOf } from '../io/samples.ts';
import { memoryReader, sameKind } from '../volume/blocks.ts';

export interface VolumeMetadata {
  /** "pressure", "vp" and so on. It names the array where the format has names. */
  quantity: string;
  units: string;
  frequency?: number;
  /** Laplace damping, in 1/s. */
  damping?: number;
  /** False marks a solve that missed its tolerance. */
  converged?: boolean;
  source?: Point;
  map?: MapPlacement;
}

/** Values on a lattice, indexed [z, y, x] and interleaved if complex: all in memory, or read box by box. */
export interface Volume {
  lattice: Lattice;
  dimensions: 2 | 3;
  complex: boolean;
  values: FloatArray | ((box: IndexBox) => Promise<FloatArray>);
  /** Whether values read box by box are kept in double precision, where the format has it. */
  double?: boolean;
  metadata: VolumeMetadata;
  /** False leaves out the JSON file that describes an NPY file. */
  sidecar?: boolean;
}

async function readBox({ lattice, complex, values }: Volume, box: IndexBox): Promise<FloatArray> {
  if (typeof values === 'function') return values(box);
  // Interleaved values are real ones on rows twice as long.
  const widened = (size: PerAxis<number>): PerAxis<number> => ({ ...size, x: (complex ? 2 : 1) * size.x });
  return memoryReader(
    values,
    widened(lattice.shape),
    axesOf('xyz'),
  )({ start: widened(box.start), shape: widened(box.shape) });
}

/** A few whole x-z sections, from `firstY` on. Sections are cheap to read and to write whichever axis is fastest. */
export interface Slab {
  firstY: number;
  rows: number;
  values: FloatArray;
}

export async function* slabs(volume: Volume): AsyncGenerator<Slab> {
  const { shape } = volume.lattice;
  const step = Math.max(1, Math.floor(SLAB_CELLS / (shape.x * shape.z)));
  for (let firstY = 0; firstY < shape.y; firstY += step) {
    const rows = Math.min(step, shape.y - firstY);
    yield {
      firstY,
      rows,
      values: await readBox(volume, { start: { x: 0, y: firstY, z: 0 }, shape: { ...shape, y: rows } }),
    };
  }
}

export type Part = 'value' | 'real' | 'imag' | 'amplitude' | 'phase';

const PARTS: Record<Exclude<Part, 'value'>, (re: number, im: number) => number> = {
  real: (re) => re,
  imag: (_re, im) => im,
  amplitude: (re, im) => Math.sqrt(re * re + im * im),
  phase: (re, im) => Math.atan2(im, re),
};

export function partOf(values: FloatArray, part: Part): FloatArray {
  if (part === 'value') return values;
  const pick = PARTS[part];
  const picked = sameKind(values, values.length / 2);
  for (let i = 0; i < picked.length; i++) picked[i] = pick(values[2 * i], values[2 * i + 1]);
  return picked;
}

export const single = (values: FloatArray): Float32Array =>
  values instanceof Float32Array ? values : new Float32Array(values);

export const isDouble = ({ values, double }: Volume): boolean => double ?? values instanceof Float64Array;

/** Writes the values from `offset` on, indexed [z, y, x]. */
export async function writeRows(
  file: OutputFile,
  offset: number,
  volume: Volume,
  double: boolean,
  part: Part = 'value',
): Promise<void> {
  const { shape } = volume.lattice;
  for await (const { firstY, rows, values } of slabs(volume)) {
    const picked = partOf(values, part);
    const bytes = bytesOf(double ? picked : single(picked));
    const rowBytes = bytes.length / (rows * shape.z);
    if (rows === shape.y) return file.write(bytes, offset);
    for (let z = 0; z < shape.z; z++) {
      const plane = bytes.subarray(z * rows * rowBytes, (z + 1) * rows * rowBytes);
      await file.write(plane, offset + (z * shape.y + firstY) * rowBytes);
    }
  }
}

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
