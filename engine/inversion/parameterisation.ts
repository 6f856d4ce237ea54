// The seam between a model's samples and a grid's coefficients: the derivative of `filterModel` by each parameter, and
// its transpose. Another parameter is another entry of `PARAMETERS`.

import { AXES, nodeCount, type PerAxis, perAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import { cellMesh, ownCells, readCells, slabs } from '../grid/cells.ts';
import type { Point } from '../grid/geometry.ts';
import type { Grid } from '../grid/grid.ts';
import { anisotropyChannels, type Channel, cellChannels, channelMaps, identityMap } from '../grid/medium.ts';
import { propertiesOf } from '../grid/model-summary.ts';
import { cellIndex, type EarthModel, type Property, valueAt } from '../grid/property.ts';
import { type AxisMap, type Block, mapAxis, restrictToBox, transposeMap } from '../grid/resample.ts';
import { readThomsen } from '../grid/thomsen.ts';
import { sampleFor } from '../grid/underground.ts';
import { once } from '../once.ts';
import type { ColumnChannel } from '../physics/acoustic/column-fit/derivatives.ts';

/** `density` is ln rho. */
type Channels<T> = Partial<Record<Channel, T>>;

/** A change of a medium, or a derivative by it, on its nodes and on the layers of its columns. */
export interface MediumChange {
  nodes: Channels<Float64Array>;
  columns: Channels<Float64Array>;
}

export const sampleShape = ({ interfaces }: Property): PerAxis<number> =>
  perAxis((axis) => interfaces[axis].length + 1);

/** A quantity to invert for, whose unknowns are the samples of the model's property of the same name. */
interface Parameter {
  /** Cell by cell, the derivative of each channel by the parameter, from their values and its own. */
  derivatives(channels: Channels<FloatArray>, own: FloatArray): Channels<FloatArray>;
}

const timesPower = (values: FloatArray | undefined, own: FloatArray, power: number): FloatArray | undefined =>
  values?.map((value, i) => (power * value) / own[i]);

const PARAMETERS = {
  vp: {
    derivatives: ({ compliance, loss, anellipticity, anellipticitySquared }, vp) => ({
      compliance: timesPower(compliance, vp, -2),
      loss: timesPower(loss, vp, -2),
      anellipticity: timesPower(anellipticity, vp, 2),
      anellipticitySquared: timesPower(anellipticitySquared, vp, 4),
    }),
  },
  density: {
    derivatives: ({ compliance, loss }, density) => ({
      compliance: timesPower(compliance, density, -1),
      loss: timesPower(loss, density, -1),
      density: Float64Array.from(density, (value) => 1 / value),
    }),
  },
  q: {
    derivatives: ({ loss }, q) => ({
      compliance: loss?.map((value, i) => value / (2 * q[i] * q[i])),
      loss: timesPower(loss, q, -1),
    }),
  },
} satisfies Partial<Record<keyof EarthModel, Parameter>>;

export type ParameterName = keyof typeof PARAMETERS;
export type ByParameter<T> = Partial<Record<ParameterName, T>>;

/** What one parameter does to one channel, in a box of the cells on which vp, density and Q are all constant. */
interface Effect {
  parameter: ParameterName;
  channel: Channel;
  target: keyof MediumChange;
  shape: PerAxis<number>;
  /** The filter from these cells to the target. */
  maps: PerAxis<AxisMap>;
  /** For each cell, its sample of the parameter, and the channel's derivative by that sample. */
  samples: Uint32Array;
  derivatives: FloatArray;
}

/** The axes that shrink a block most go first, which keeps the blocks between them small. */
function mapBlock(block: Block, maps: PerAxis<AxisMap>, output?: FloatArray): FloatArray {
  const growth = perAxis((axis) => maps[axis].length / block.shape[axis]);
  const order = [...AXES].sort((a, b) => growth[a] - growth[b]);
  return order.reduce((mapped, axis, i) => mapAxis(mapped, axis, maps[axis], i === 2 ? output : undefined), block)
    .values;
}

function toCells({ shape, maps }: Effect, values: Float64Array): FloatArray {
  const transposed = perAxis((axis) => transposeMap(maps[axis], shape[axis]));
  return mapBlock({ shape: perAxis((axis) => maps[axis].length), values }, transposed);
}

/** It reads the model a slab at a time, and stores nothing. The model must have each parameter that is asked for. */
export class Parameterisation {
  readonly #model: EarthModel;
  readonly #grid: Grid;

  constructor(model: EarthModel, grid: Grid) {
    this.#model = model;
    this.#grid = grid;
  }

  /** What changes of the samples do to the filtered medium, to first order. Columns matter only where there are fits. */
  async apply(changes: ByParameter<FloatArray>, withColumns: boolean): Promise<MediumChange> {
    const filtered: MediumChange = { nodes: {}, columns: {} };
    for await (const { parameter, channel, target, shape, maps, samples, derivatives } of this.#effects(
      changes,
      withColumns,
    )) {
      const change = changes[parameter] as FloatArray;
      const values = derivatives.map((bySample, cell) => bySample * change[samples[cell]]);
      filtered[target][channel] ??= new Float64Array(nodeCount(perAxis((axis) => maps[axis].length)));
      mapBlock({ shape, values }, maps, filtered[target][channel]);
    }
    return filtered;
  }

  /** The transpose of `apply`, added to the gradients. */
  async addTranspose(byMedium: MediumChange, gradients: ByParameter<Float64Array>): Promise<void> {
    for await (const effect of this.#effects(gradients, byMedium.columns.compliance !== undefined)) {
      const { parameter, channel, target, samples, derivatives } = effect;
      const [derivative, gradient] = [byMedium[target][channel], gradients[parameter] as Float64Array];
      if (!derivative) continue;
      const byCell = toCells(effect, derivative);
      for (let cell = 0; cell < byCell.length; cell++) gradient[samples[cell]] += derivatives[cell] * byCell[cell];
    }
  }

  /** Adds the diagonal of F' diag(energy) F, where F is `apply` for vp. */
  async addDiagonal(energy: Float64Array, illumination: Float64Array): Promise<void> {
    for await (const effect of this.#effects({ vp: illumination }, false)) {
      if (effect.channel !== 'compliance' && effect.channel !== 'loss') continue;
      const maps = perAxis((axis) =>
        effect.maps[axis].map((taps) => taps.map(({ index, weight }) => ({ index, weight: weight * weight }))),
      );
      const byCell = toCells({ ...effect, maps }, energy);
      effect.derivatives.forEach((bySample, cell) => {
        illumination[effect.samples[cell]] += bySample * bySample * byCell[cell];
      });
    }
  }

  /** The sample of density in which a point lies, and its value. */
  async densityAt(point: Point): Promise<{ sample: number; value: number }> {
    const density = this.#property('density');
    const { x, y, z } = perAxis((axis) => cellIndex(density.interfaces[axis], point[axis]));
    return { sample: sampleFor(density, x, y, z), value: await valueAt(density, point) };
  }

  #property(name: ParameterName): Property {
    const property = this.#model[name];
    if (!property) throw new Error(`There is no derivative by ${name} in a model without it.`);
    return property;
  }

  async *#effects(wanted: ByParameter<unknown>, withColumns: boolean): AsyncGenerator<Effect> {
    const [model, grid] = [this.#model, this.#grid];
    const mesh = cellMesh(propertiesOf(model), grid.domain);
    const [plain, sharpened] = [channelMaps(mesh, grid, 'compliance'), once(() => channelMaps(mesh, grid, 'density'))];
    const layers = identityMap(mesh.shape.z);
    for (const box of slabs(mesh)) {
      const read = async (property?: Property): Promise<FloatArray | undefined> =>
        property && readCells(property, mesh, box);
      const cells = {
        vp: await readCells(model.vp, mesh, box),
        density: await read(model.density),
        q: await read(model.q),
      };
      const channels = cellChannels(cells.vp, grid.medium.density ? cells.density : undefined, cells.q);
      if (grid.anisotropy)
        Object.assign(channels, anisotropyChannels(cells.vp, ...(await readThomsen(model, mesh, box))));
      for (const parameter of (Object.keys(PARAMETERS) as ParameterName[]).filter((name) => wanted[name])) {
        const property = this.#property(parameter);
        const own = ownCells(property, mesh, box);
        const samples = new Uint32Array(cells.vp.length);
        let cell = 0;
        for (const z of own.z)
          for (const y of own.y) for (const x of own.x) samples[cell++] = sampleFor(property, x, y, z);
        const byChannel: Channels<FloatArray> = PARAMETERS[parameter].derivatives(
          channels,
          cells[parameter] as FloatArray,
        );
        for (const [channel, derivatives] of Object.entries(byChannel) as [Channel, FloatArray | undefined][]) {
          if (!derivatives) continue;
          const whole = channel === 'density' ? sharpened() : plain;
          const effect = (target: keyof MediumChange, all: PerAxis<AxisMap>): Effect => {
            const maps = perAxis((axis) => restrictToBox(all[axis], box.start[axis], box.shape[axis]));
            return { parameter, channel, target, shape: box.shape, maps, samples, derivatives };
          };
          yield effect('nodes', whole);
          if (withColumns && channel !== 'loss') yield effect('columns', { ...whole, z: layers });
        }
      }
    }
  }
}

const COLUMN_CHANNELS: ColumnChannel[] = ['compliance', 'logDensity', 'anellipticity', 'anellipticitySquared'];

export const layersOf = ({ columns }: MediumChange, channel: ColumnChannel): Float64Array =>
  columns[channel === 'logDensity' ? 'density' : channel] as Float64Array;

export const columnChannels = (change: MediumChange): ColumnChannel[] =>
  COLUMN_CHANNELS.filter((channel) => layersOf(change, channel));
