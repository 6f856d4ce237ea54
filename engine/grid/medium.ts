import { AXES, nodeCount, type PerAxis, perAxis } from '../axes.ts';
import { type FloatArray, floatArray, type Precision } from '../compute/precision.ts';
import { coarseOffset, type GridAxis } from './axis.ts';
import { cellMesh, readCells, slabs } from './cells.ts';
import { filterMap } from './filter.ts';
import { coarsenMesh, type Grid, type Mesh } from './grid.ts';
import { propertiesOf } from './model-summary.ts';
import type { EarthModel, IndexBox } from './property.ts';
import { type AxisMap, addSlab, type Block, mapAxis } from './resample.ts';

/**
 * A model filtered onto a mesh, indexed [z, y, x], with one node along any axis in which it does not vary.
 * (k / omega)^2 = density * (compliance + i loss). Without `density` it is constant and counts as 1.
 */
export interface Medium {
  shape: PerAxis<number>;
  /** The real and imaginary parts of (1 + i / 2Q)^2 / (rho vp^2). */
  compliance: FloatArray;
  loss?: FloatArray;
  density?: FloatArray;
  /** The density that counts as 1, in kg/m3, where the model gives a constant one. */
  unitDensity: number;
}

type Channel = 'compliance' | 'loss' | 'density';

/** The index in a medium's arrays of the first node of a row. */
export function mediumRow({ shape }: Pick<Medium, 'shape'>, y: number, z: number): number {
  return ((shape.z > 1 ? z : 0) * shape.y + (shape.y > 1 ? y : 0)) * shape.x;
}

export function mediumIndex(medium: Pick<Medium, 'shape'>, x: number, y: number, z: number): number {
  return mediumRow(medium, y, z) + (medium.shape.x > 1 ? x : 0);
}

export function mediumSize({ lattice, medium }: Grid): number {
  return nodeCount(perAxis((axis) => (medium.varies[axis] ? lattice.shape[axis] : 1)));
}

export function cellChannels(
  vp: FloatArray,
  density?: FloatArray,
  q?: FloatArray,
  compliance: Float64Array = new Float64Array(vp.length),
): Partial<Record<Channel, FloatArray>> {
  for (let i = 0; i < vp.length; i++) compliance[i] = 1 / (vp[i] * vp[i]);
  if (density) for (let i = 0; i < vp.length; i++) compliance[i] /= density[i];
  if (!q) return { compliance, density };
  const loss = new Float64Array(vp.length);
  for (let i = 0; i < vp.length; i++) {
    loss[i] = compliance[i] / q[i];
    compliance[i] *= 1 - 0.25 / (q[i] * q[i]);
  }
  return { compliance, loss, density };
}

/**
 * A wave feels the mean of rho across a jump, and the mean of 1 / rho along it. Filtering the logarithm lies between the
 * two, and this much sharpening cancels what is left of the first-order error. It also keeps the density positive.
 */
const DENSITY_SHARPENING = 0.035;

/** Streams a model through the grid's low-pass filter, into shared memory. */
export async function filterModel(model: EarthModel, grid: Grid, precision: Precision): Promise<Medium> {
  const mesh = cellMesh(propertiesOf(model), grid.domain);
  const maps = perAxis((axis) => filterMap(mesh.interfaces[axis], grid.axes[axis]));
  const densityMaps = grid.medium.density
    ? perAxis((axis) => filterMap(mesh.interfaces[axis], grid.axes[axis], DENSITY_SHARPENING))
    : maps;
  const shape = perAxis((axis) => maps[axis].length);
  const channel = (): FloatArray => floatArray(precision, nodeCount(shape), true);
  const medium: Medium = { shape, compliance: channel(), unitDensity: 1 };
  if (model.q) medium.loss = channel();
  const firstCell: IndexBox = { start: { x: 0, y: 0, z: 0 }, shape: { x: 1, y: 1, z: 1 } };
  if (model.density && grid.medium.density) medium.density = channel();
  else if (model.density) medium.unitDensity = (await readCells(model.density, mesh, firstCell))[0];

  // Touching fresh memory for every slab would cost more than the arithmetic.
  let room = new Float64Array(0);
  for (const box of slabs(mesh)) {
    const density = model.density && medium.density && (await readCells(model.density, mesh, box));
    const q = model.q && (await readCells(model.q, mesh, box));
    const vp = await readCells(model.vp, mesh, box);
    if (room.length < vp.length) room = new Float64Array(vp.length);
    const channels = cellChannels(vp, density, q, room.subarray(0, vp.length));
    channels.density &&= Float64Array.from(channels.density).map(Math.log);
    for (const [name, values] of Object.entries(channels)) {
      const output = medium[name as Channel];
      if (values && output) addSlab(values, box, mesh.slabAxis, name === 'density' ? densityMaps : maps, output);
    }
  }
  const { density } = medium;
  if (density) for (let i = 0; i < density.length; i++) density[i] = Math.exp(density[i]);
  return medium;
}

function fullWeighting(fine: GridAxis, coarse: GridAxis): AxisMap {
  const inside = (index: number): number => Math.min(Math.abs(index), 2 * (fine.count - 1) - index);
  return Array.from({ length: coarse.count }, (_, node) =>
    [0.25, 0.5, 0.25].map((weight, tap) => ({ index: inside(2 * node + coarseOffset(fine) + tap - 1), weight })),
  );
}

/** The medium on the next coarser mesh, by full weighting. */
export function coarsenMedium(medium: Medium, mesh: Mesh): Medium {
  const coarse = coarsenMesh(mesh);
  const varying = AXES.filter((axis) => medium.shape[axis] > 1).reverse();
  const shape = perAxis((axis) => (varying.includes(axis) ? coarse.axes[axis].count : 1));
  const restrict = (values: FloatArray): FloatArray =>
    varying.reduce<Block>((block, axis) => mapAxis(block, axis, fullWeighting(mesh.axes[axis], coarse.axes[axis])), {
      shape: medium.shape,
      values,
    }).values;
  return {
    shape,
    compliance: restrict(medium.compliance),
    loss: medium.loss && restrict(medium.loss),
    density: medium.density && restrict(medium.density),
    unitDensity: medium.unitDensity,
  };
}
