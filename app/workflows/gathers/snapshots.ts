import { AXES, type Axis, nodeCount, perAxis } from '../../../engine/axes.ts';
import { conj, mul, scale } from '../../../engine/complex.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { type AxisMap, type Block, mapAxis } from '../../../engine/grid/resample.ts';
import { fillAir, type Terrain } from '../../../engine/grid/terrain.ts';
import { phaseAt } from '../../../engine/signal/transform.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import { latticeOf, type Run, type Wavefield } from '../../jobs/results/run.ts';
import { terrainOfRun } from '../../jobs/results/surface-file.ts';
import { checkWhole, synthesisOf } from './synthesis.ts';

const LAGRANGE_NODES = 6;
/** A grid with fewer nodes than this along every axis samples its wave finely enough to be extrapolated. */
const FEW_NODES = 32;

const lastNode = ({ shape, spacing, origin }: Lattice, axis: Axis): number =>
  origin[axis] + (shape[axis] - 1) * spacing[axis];

/** The finest grid of the sweep, less the nodes at its edges that a coarser one does not reach. */
function commonLattice({ solves }: RunRecord, source: number): Lattice {
  const lattices = solves.filter((solve) => solve.source === source).map(({ grid }) => latticeOf(grid));
  const finest = lattices.reduce((a, b) => (b.spacing.x < a.spacing.x ? b : a));
  const binding = [finest, ...lattices.filter(({ shape }) => AXES.some((axis) => shape[axis] >= FEW_NODES))];
  const nodeAt = (axis: Axis, position: number): number => (position - finest.origin[axis]) / finest.spacing[axis];
  const first = perAxis((axis) =>
    Math.ceil(nodeAt(axis, Math.max(...binding.map(({ origin }) => origin[axis]))) - 1e-6),
  );
  const last = perAxis((axis) =>
    Math.floor(nodeAt(axis, Math.min(...binding.map((one) => lastNode(one, axis)))) + 1e-6),
  );
  return {
    shape: perAxis((axis) => Math.max(1, last[axis] - first[axis] + 1)),
    spacing: finest.spacing,
    origin: perAxis((axis) => finest.origin[axis] + first[axis] * finest.spacing[axis]),
  };
}

function lagrangeMap(from: Lattice, to: Lattice, axis: Axis): AxisMap {
  const width = Math.min(LAGRANGE_NODES, from.shape[axis]);
  return Array.from({ length: to.shape[axis] }, (_, node) => {
    const at = (to.origin[axis] + node * to.spacing[axis] - from.origin[axis]) / from.spacing[axis];
    const first = Math.max(0, Math.min(from.shape[axis] - width, Math.ceil(at - width / 2)));
    const nodes = Array.from({ length: width }, (_, i) => first + i);
    const weightOf = (index: number): number =>
      nodes.reduce((product, other) => (other === index ? product : (product * (at - other)) / (index - other)), 1);
    return nodes.map((index) => ({ index, weight: weightOf(index) }));
  });
}

function resamplePart({ lattice, data }: Wavefield, part: 0 | 1, to: Lattice): FloatArray {
  const values = new Float64Array(data.length / 2).map((_, i) => data[2 * i + part]);
  const start: Block = { shape: lattice.shape, values };
  return AXES.reduce((block, axis) => mapAxis(block, axis, lagrangeMap(lattice, to, axis)), start).values;
}

export interface Snapshots {
  lattice: Lattice;
  /** For each time, the pressure indexed [z, y, x]. */
  fields: Float32Array[];
  converged: boolean;
  terrain?: Terrain;
}

/** The pressure of one shot at some times, from the wavefields of a sweep. It holds one wavefield at a time. */
export async function snapshotsOf(run: Run, source: number, times: number[], signal?: AbortSignal): Promise<Snapshots> {
  const { record } = run;
  const converged = checkWhole(record, source);
  const { weights } = await synthesisOf(record);
  const lattice = commonLattice(record, source);
  const fields = times.map(() => new Float32Array(nodeCount(lattice.shape)));
  for (const [k, frequency] of record.frequencies.entries()) {
    await new Promise(setImmediate);
    signal?.throwIfAborted();
    const wavefield = await run.wavefield(k, source);
    const [real, imaginary] = [resamplePart(wavefield, 0, lattice), resamplePart(wavefield, 1, lattice)];
    for (const [index, field] of fields.entries()) {
      const turn = scale(conj(phaseAt(times[index], frequency, 0)), Math.exp(record.damping * times[index]));
      const { re, im } = mul(weights[k], turn);
      for (let i = 0; i < field.length; i++) field[i] += re * real[i] - im * imaginary[i];
    }
  }
  const terrain = await terrainOfRun(run);
  if (terrain) for (const field of fields) fillAir(terrain, lattice, field, 0);
  return { lattice, fields, converged, terrain };
}
