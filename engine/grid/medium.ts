import { AXES, type Axis, nodeCount, type PerAxis, perAxis } from '../axes.ts';
import type { Backend } from '../compute/backends.ts';
import { type FloatArray, floatArray, type Precision } from '../compute/precision.ts';
import { TaskPool, type Work } from '../compute/task-pool.ts';
import { coarseOffset, type GridAxis } from './axis.ts';
import { type CellMesh, cellMesh, readCells, slabs } from './cells.ts';
import { DENSITY_SHARPENING, filterMap } from './filter.ts';
import { coarsenMesh, type Grid, type Mesh } from './grid.ts';
import { propertiesOf } from './model-summary.ts';
import type { EarthModel, IndexBox } from './property.ts';
import { type AxisMap, addAlong, type Block, mapAcross, mapAxis } from './resample.ts';
import { readThomsen, type Thomsen } from './thomsen.ts';

/**
 * What averages across a flat interface in anisotropic rock: 2 delta, and 1 + 2 delta times the first and the second
 * power of 2 (epsilon - delta) vp^2.
 */
export const ANISOTROPY_CHANNELS = ['moveout', 'anellipticity', 'anellipticitySquared'] as const;
export type AnisotropyChannel = (typeof ANISOTROPY_CHANNELS)[number];

export interface Anisotropy extends Partial<Record<AnisotropyChannel, FloatArray>> {
  /** As the grid has it. */
  smoothing?: number;
}

/**
 * A model filtered onto a mesh, indexed [z, y, x], with one node along any axis in which it does not vary.
 * (k / omega)^2 = density * (compliance + i loss). Without `density` it is constant and counts as 1.
 */
export interface Medium extends Anisotropy {
  shape: PerAxis<number>;
  /** The real and imaginary parts of (1 + i / 2Q)^2 / (rho vp^2). */
  compliance: FloatArray;
  loss?: FloatArray;
  density?: FloatArray;
  /** The density that counts as 1, in kg/m3, where the model gives a constant one. */
  unitDensity: number;
}

export type Channel = 'compliance' | 'loss' | 'density' | AnisotropyChannel;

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

export function anisotropyChannels(
  vp: FloatArray,
  epsilon?: FloatArray,
  delta?: FloatArray,
): Record<AnisotropyChannel, FloatArray> {
  const [moveout, anellipticity, anellipticitySquared] = ANISOTROPY_CHANNELS.map(() => new Float64Array(vp.length));
  for (let i = 0; i < vp.length; i++) {
    moveout[i] = delta ? 2 * delta[i] : 0;
    const strength = ((epsilon ? 2 * epsilon[i] : 0) - moveout[i]) * vp[i] * vp[i];
    anellipticity[i] = (1 + moveout[i]) * strength;
    anellipticitySquared[i] = anellipticity[i] * strength;
  }
  return { moveout, anellipticity, anellipticitySquared };
}

/** Nothing where `from` is isotropic. */
function anisotropyLike(from: Anisotropy, values: (name: AnisotropyChannel) => FloatArray | undefined): Anisotropy {
  const channels = from.moveout && Object.fromEntries(ANISOTROPY_CHANNELS.map((name) => [name, values(name)]));
  return channels ? { ...channels, smoothing: from.smoothing } : {};
}

/** A model filtered along x and y only: stacks of exact layers, indexed [layer, y, x], with the medium's own y and x. */
export interface Columns extends Anisotropy {
  /** The depths between layers, in metres. */
  interfaces: Float64Array;
  count: number;
  compliance: FloatArray;
  logDensity?: FloatArray;
}

/** Below this sampling a fit of the columns has too little room, and goes astray. */
const LEAST_FITTED_SAMPLING = 4.9;

export const hasColumns = ({ scheme, medium, pointsPerWavelength }: Grid): boolean =>
  scheme === 'compact' && medium.varies.z && pointsPerWavelength >= LEAST_FITTED_SAMPLING;

/** The filters from a model's cells to a grid, for density and for the other channels. */
export function channelMaps({ interfaces }: CellMesh, grid: Grid, name: Channel): PerAxis<AxisMap> {
  return perAxis((axis) => filterMap(interfaces[axis], grid.axes[axis], name === 'density' ? DENSITY_SHARPENING : 0));
}

export const identityMap = (length: number): AxisMap => Array.from({ length }, (_, index) => [{ index, weight: 1 }]);

function logarithms(values: FloatArray, room: Float64Array): Float64Array {
  // Water and salt repeat one value.
  for (let i = 0; i < values.length; i++)
    room[i] = i > 0 && values[i] === values[i - 1] ? room[i - 1] : Math.log(values[i]);
  return room;
}

interface Filters {
  channels: { name: Channel; maps: PerAxis<AxisMap> }[];
  slabAxis: Axis;
  precision: Precision;
  backend?: Backend;
}

interface Slab {
  shape: PerAxis<number>;
  vp: FloatArray;
  density?: FloatArray;
  q?: FloatArray;
  thomsen?: Thomsen;
}

/** Filters each channel of a slab along the two axes that it covers whole. */
export const slabFiltering: Work<Filters, Slab, Block[]> = {
  name: 'slabFiltering',
  start({ channels, slabAxis, precision, backend }): (slab: Slab) => Block[] {
    // Touching fresh memory for every slab would cost more than the arithmetic.
    let [room, between] = [new Float64Array(0), new Float64Array(0)];
    const arrayFor = (length: number, last: boolean): FloatArray => {
      if (last) return floatArray(precision, length);
      if (between.length < length) between = new Float64Array(length);
      return between.subarray(0, length);
    };
    return ({ shape, vp, density, q, thomsen }) => {
      if (room.length < 2 * vp.length) room = new Float64Array(2 * vp.length);
      const cells = cellChannels(vp, density, q, room.subarray(0, vp.length));
      if (thomsen) Object.assign(cells, anisotropyChannels(vp, ...thomsen));
      cells.density &&= logarithms(cells.density, room.subarray(vp.length, 2 * vp.length));
      return channels.map(({ name, maps }) => {
        const block = mapAcross({ shape, values: cells[name] as FloatArray }, slabAxis, maps, { backend, arrayFor });
        return block.values.buffer === room.buffer ? { shape, values: block.values.slice() } : block;
      });
    };
  },
};

/** Each slab adds to ten planes of the grid beyond its own, so thin ones cost more. */
const FILTERED_AT_ONCE = 1 << 19;

/** Streams a model through the grid's low-pass filter, into shared memory. */
export async function filterModel(
  model: EarthModel,
  grid: Grid,
  precision: Precision,
  { backend, pool = new TaskPool() }: { backend?: Backend; pool?: TaskPool } = {},
): Promise<{ medium: Medium; columns?: Columns }> {
  const mesh = cellMesh(propertiesOf(model), grid.domain);
  const shape = perAxis((axis) => (mesh.shape[axis] > 1 ? grid.axes[axis].count : 1));
  const names: Channel[] = ['compliance'];
  if (model.q) names.push('loss');
  if (model.density && grid.medium.density) names.push('density');
  if (grid.anisotropy) names.push(...ANISOTROPY_CHANNELS);
  const outputs = names.map((name) => {
    const maps = channelMaps(mesh, grid, name);
    const layered = hasColumns(grid) && name !== 'loss' && mesh.shape.z > 1;
    const size = layered ? { ...shape, z: mesh.shape.z } : shape;
    const values = floatArray(precision, nodeCount(size), true);
    return { name, layered, size, values, down: maps.z, maps: layered ? { ...maps, z: identityMap(size.z) } : maps };
  });

  const { slabAxis } = mesh;
  const boxes = [...slabs(mesh, FILTERED_AT_ONCE)];
  const filters = { channels: outputs.map(({ name, maps }) => ({ name, maps })), slabAxis, precision, backend };
  await pool.run(slabFiltering, filters, {
    count: boxes.length,
    taskAt: async (index) => {
      const box = boxes[index];
      const density = model.density && grid.medium.density ? await readCells(model.density, mesh, box) : undefined;
      const q = model.q && (await readCells(model.q, mesh, box));
      const thomsen = grid.anisotropy && (await readThomsen(model, mesh, box));
      return { shape: box.shape, vp: await readCells(model.vp, mesh, box), density, q, thomsen };
    },
    onResult: (blocks, index) => {
      for (const [i, { maps, values }] of outputs.entries())
        addAlong(blocks[i], slabAxis, boxes[index].start[slabAxis], maps[slabAxis], values, backend);
    },
  });

  const medium: Medium = { shape, compliance: outputs[0].values, unitDensity: 1 };
  if (grid.anisotropy) medium.smoothing = grid.anisotropy.smoothing;
  for (const { name, layered, size, values, down } of outputs) {
    medium[name] = layered
      ? mapAxis({ shape: size, values }, 'z', down, floatArray(precision, nodeCount(shape), true), {
          backend,
          isEmpty: true,
        }).values
      : values;
  }
  const { density } = medium;
  if (density) for (let i = 0; i < density.length; i++) density[i] = Math.exp(density[i]);
  else if (model.density) {
    const firstCell: IndexBox = { start: { x: 0, y: 0, z: 0 }, shape: { x: 1, y: 1, z: 1 } };
    medium.unitDensity = (await readCells(model.density, mesh, firstCell))[0];
  }
  if (!outputs[0].layered) return { medium };
  const layersOf = (channel: Channel): FloatArray | undefined => outputs.find(({ name }) => name === channel)?.values;
  const columns = {
    interfaces: mesh.interfaces.z,
    count: shape.x * shape.y,
    compliance: outputs[0].values,
    logDensity: layersOf('density'),
    ...anisotropyLike(medium, layersOf),
  };
  return { medium, columns };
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
    ...anisotropyLike(medium, (name) => restrict(medium[name] as FloatArray)),
    unitDensity: medium.unitDensity,
  };
}
