// Puts a job's velocity on a lattice for the eikonal solver.
import { AXES, type Axis, nodeCount, type PerAxis, perAxis } from '../axes.ts';
import { InputError } from '../errors.ts';
import { formatCount } from '../format.ts';
import { cellMesh, readCells, slabs } from '../grid/cells.ts';
import type { Domain, Lattice } from '../grid/geometry.ts';
import { cellIndex, type Property } from '../grid/property.ts';
import { type AxisMap, addSlab, type Block } from '../grid/resample.ts';

/** The model is averaged on to `base`, and each cell of that is then cut into `parts`. */
export interface Sampling {
  base: Lattice;
  parts: PerAxis<number>;
}

/** `work` bounds nodes times fans. It never makes the lattice coarser than the model's samples. */
const BUDGETS = { flat: { least: 60_000, most: 400_000 }, solid: { least: 400_000, most: 3_000_000 }, work: 2e7 };
const MOST_NODES = 30_000_000;

export const latticeOf = ({ base, parts }: Sampling): Lattice => ({
  shape: perAxis((axis) => (base.shape[axis] - 1) * parts[axis] + 1),
  spacing: perAxis((axis) => base.spacing[axis] / parts[axis]),
  origin: base.origin,
});

/** An odd number of parts keeps the faces of the samples' cells half way between nodes. */
function samplingAt(domain: Domain, step: number, samples: Lattice | undefined, isExact: boolean): Sampling {
  const along = perAxis((axis) => {
    const [from, to] = domain[axis] ?? [0, 0];
    if (from === to) return { origin: 0, spacing: 1, count: 1, parts: 1 };
    const own = samples && samples.shape[axis] > 1 ? samples.spacing[axis] : 0;
    if (!samples || own === 0 || (isExact && own < step)) {
      const cells = Math.max(2, Math.ceil((to - from) / step));
      return { origin: from, spacing: (to - from) / cells, count: cells + 1, parts: 1 };
    }
    const origin = samples.origin[axis] + own * Math.floor((from - samples.origin[axis]) / own + 1e-9);
    const half = (isExact ? Math.ceil : Math.floor)((own / step - 1) / 2);
    return {
      origin,
      spacing: own,
      count: Math.max(1, Math.ceil((to - origin) / own - 1e-9)) + 1,
      parts: 2 * Math.max(0, half) + 1,
    };
  });
  const part = (key: 'origin' | 'spacing' | 'count' | 'parts'): PerAxis<number> => perAxis((axis) => along[axis][key]);
  return { base: { shape: part('count'), spacing: part('spacing'), origin: part('origin') }, parts: part('parts') };
}

/** `samples` are the nodes of the model, if it has any. A given `spacing` is the widest that is wanted. */
export function chooseSampling(domain: Domain, fans: number, samples?: Lattice, spacing?: number): Sampling {
  const lengths = AXES.flatMap((axis) => (domain[axis] ? [domain[axis][1] - domain[axis][0]] : []));
  const stepFor = (nodes: number): number => (lengths.reduce((a, b) => a * b) / nodes) ** (1 / lengths.length);
  const { least, most } = BUDGETS[domain.y ? 'solid' : 'flat'];
  const step = spacing ?? stepFor(Math.min(most, Math.max(least, BUDGETS.work / fans)));
  const sampling = samplingAt(domain, step, samples, spacing !== undefined);
  const nodes = nodeCount(latticeOf(sampling).shape);
  if (nodes <= MOST_NODES) return sampling;
  if (spacing === undefined) return samplingAt(domain, stepFor(MOST_NODES / 2), undefined, true);
  throw new InputError(
    `A spacing of ${spacing} m needs ${formatCount(nodes)} nodes, and the limit is ${formatCount(MOST_NODES)}. Give a wider one, or crop the domain.`,
  );
}

/** The share that each of the model's cells has of each node's own cell. */
function averages(interfaces: Float64Array, { shape, spacing, origin }: Lattice, axis: Axis): AxisMap {
  return Array.from({ length: shape[axis] }, (_, node) => {
    const from = origin[axis] + (node - 0.5) * spacing[axis];
    const to = from + spacing[axis];
    const first = cellIndex(interfaces, from);
    return Array.from({ length: cellIndex(interfaces, to) - first + 1 }, (_, i) => {
      const index = first + i;
      const length = Math.min(to, interfaces[index] ?? to) - Math.max(from, interfaces[index - 1] ?? from);
      return { index, weight: length / spacing[axis] };
    });
  });
}

const minmod = (a: number, b: number): number => (a * b > 0 ? (Math.abs(a) < Math.abs(b) ? a : b) : 0);

/** Gives each cell the lesser of the slopes to its neighbours, so that a gradient stays smooth and a jump stays sharp. */
function refine({ shape, values }: Block, axis: Axis, parts: number): Block {
  if (parts === 1) return { shape, values };
  const count = shape[axis];
  const fine = { ...shape, [axis]: (count - 1) * parts + 1 };
  const stride = { x: 1, y: shape.x, z: shape.x * shape.y }[axis];
  const refined = new Float64Array(nodeCount(fine)).map((_, node) => {
    const line = Math.floor(node / stride);
    const place = (line % fine[axis]) / parts;
    const cell = Math.round(place);
    const first = Math.floor(line / fine[axis]) * count * stride + (node % stride);
    const middle = first + Math.max(1, Math.min(count - 2, cell)) * stride;
    const slope =
      count < 3 ? 0 : minmod(values[middle] - values[middle - stride], values[middle + stride] - values[middle]);
    return values[first + cell * stride] + slope * (place - cell);
  });
  return { shape: fine, values: refined };
}

/** Indexed [z, y, x]. */
export async function sampleSlowness(vp: Property, domain: Domain, { base, parts }: Sampling): Promise<Float64Array> {
  const mesh = cellMesh([vp], domain);
  const maps = perAxis((axis) => averages(mesh.interfaces[axis], base, axis));
  const mean = new Float64Array(nodeCount(base.shape));
  const inverse = (values: Block['values']): Float64Array => new Float64Array(values).map((value) => 1 / value);
  for (const box of slabs(mesh)) addSlab(inverse(await readCells(vp, mesh, box)), box, mesh.slabAxis, maps, mean);
  const velocity: Block = { shape: base.shape, values: inverse(mean) };
  return inverse(AXES.reduce((block, axis) => refine(block, axis, parts[axis]), velocity).values);
}
