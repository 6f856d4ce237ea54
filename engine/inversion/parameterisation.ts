// The seam between a model's samples and a grid's coefficients: the derivative of `filterModel` by one parameter, and
// its transpose. Another parameter is another `Parameter`; one that changes more than compliance and loss also needs its
// channel in `MediumChange`, and that channel's effect on the operator in linearisation.ts.
import { AXES, nodeCount, type PerAxis, perAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import { cellMesh, ownCells, readCells, slabs } from '../grid/cells.ts';
import { filterMap } from '../grid/filter.ts';
import type { Grid } from '../grid/grid.ts';
import { cellChannels } from '../grid/medium.ts';
import { propertiesOf } from '../grid/model-summary.ts';
import type { EarthModel, Property } from '../grid/property.ts';
import { type AxisMap, type Block, mapAxis, restrictToBox, transposeMap } from '../grid/resample.ts';

/** A change of a medium, or a derivative by it. Both arrays have the medium's shape. */
export interface MediumChange {
  compliance: Float64Array;
  loss?: Float64Array;
}

const CHANNELS = ['compliance', 'loss'] as const;

export const sampleShape = ({ interfaces }: Property): PerAxis<number> =>
  perAxis((axis) => interfaces[axis].length + 1);

type Channels = Partial<Record<keyof MediumChange, FloatArray>>;

/** A quantity to invert for. */
export interface Parameter {
  /** The property whose samples are the unknowns. */
  property(model: EarthModel): Property;
  /** Cell by cell, the derivative of each channel of the medium by the parameter. */
  derivatives(vp: FloatArray, density?: FloatArray, q?: FloatArray): Channels;
}

export const VP: Parameter = {
  property: ({ vp }) => vp,
  derivatives(vp, density, q): Channels {
    const channels = cellChannels(vp, density, q);
    // Both channels are proportional to 1 / vp^2.
    for (const values of CHANNELS.map((name) => channels[name])) {
      if (values) for (let i = 0; i < vp.length; i++) values[i] *= -2 / vp[i];
    }
    return channels;
  },
};

/** A box of the cells on which vp, density and Q are all constant. */
interface Slab {
  shape: PerAxis<number>;
  /** The filter from these cells to the medium. */
  maps: PerAxis<AxisMap>;
  /** For each cell, its sample of the parameter, and the derivatives of its channels by that sample. */
  samples: Uint32Array;
  derivatives: Channels;
}

async function* slabsOf(model: EarthModel, grid: Grid, parameter: Parameter): AsyncGenerator<Slab> {
  const mesh = cellMesh(propertiesOf(model), grid.domain);
  const whole = perAxis((axis) => filterMap(mesh.interfaces[axis], grid.axes[axis]));
  const { x: width, y: breadth } = sampleShape(parameter.property(model));
  for (const box of slabs(mesh)) {
    const vp = await readCells(model.vp, mesh, box);
    const density = model.density && grid.medium.density ? await readCells(model.density, mesh, box) : undefined;
    const derivatives = parameter.derivatives(vp, density, model.q && (await readCells(model.q, mesh, box)));
    const own = ownCells(parameter.property(model), mesh, box);
    const samples = new Uint32Array(vp.length);
    let cell = 0;
    for (const z of own.z)
      for (const y of own.y) for (const x of own.x) samples[cell++] = (z * breadth + y) * width + x;
    const maps = perAxis((axis) => restrictToBox(whole[axis], box.start[axis], box.shape[axis]));
    yield { shape: box.shape, maps, samples, derivatives };
  }
}

/** The axes that shrink a block most go first, which keeps the blocks between them small. */
function mapBlock(block: Block, maps: PerAxis<AxisMap>, output?: FloatArray): FloatArray {
  const growth = perAxis((axis) => maps[axis].length / block.shape[axis]);
  const order = [...AXES].sort((a, b) => growth[a] - growth[b]);
  return order.reduce((mapped, axis, i) => mapAxis(mapped, axis, maps[axis], i === 2 ? output : undefined), block)
    .values;
}

function toCells({ shape, maps }: Slab, values: Float64Array): FloatArray {
  const transposed = perAxis((axis) => transposeMap(maps[axis], shape[axis]));
  return mapBlock({ shape: perAxis((axis) => maps[axis].length), values }, transposed);
}

/** It reads the model a slab at a time, and stores nothing. */
export class Parameterisation {
  readonly #slabs: () => AsyncGenerator<Slab>;

  constructor(model: EarthModel, grid: Grid, parameter: Parameter) {
    this.#slabs = () => slabsOf(model, grid, parameter);
  }

  /** What a change of the samples does to the filtered medium, to first order. */
  async apply(change: FloatArray): Promise<MediumChange> {
    const filtered: Partial<MediumChange> = {};
    for await (const { shape, maps, samples, derivatives } of this.#slabs()) {
      for (const name of CHANNELS) {
        const values = derivatives[name]?.map((bySample, cell) => bySample * change[samples[cell]]);
        if (!values) continue;
        filtered[name] ??= new Float64Array(nodeCount(perAxis((axis) => maps[axis].length)));
        mapBlock({ shape, values }, maps, filtered[name]);
      }
    }
    return filtered as MediumChange;
  }

  /** The transpose of `apply`, added to `gradient`. */
  async addTranspose(byMedium: MediumChange, gradient: Float64Array): Promise<void> {
    for await (const slab of this.#slabs()) {
      for (const name of CHANNELS) {
        const [derivatives, derivative] = [slab.derivatives[name], byMedium[name]];
        if (!derivatives || !derivative) continue;
        const byCell = toCells(slab, derivative);
        for (let cell = 0; cell < byCell.length; cell++)
          gradient[slab.samples[cell]] += derivatives[cell] * byCell[cell];
      }
    }
  }

  /** Adds the diagonal of F' diag(energy) F, where F is `apply`. */
  async addDiagonal(energy: Float64Array, illumination: Float64Array): Promise<void> {
    for await (const slab of this.#slabs()) {
      const maps = perAxis((axis) =>
        slab.maps[axis].map((taps) => taps.map(({ index, weight }) => ({ index, weight: weight * weight }))),
      );
      const byCell = toCells({ ...slab, maps }, energy);
      for (const name of CHANNELS) {
        slab.derivatives[name]?.forEach((bySample, cell) => {
          illumination[slab.samples[cell]] += bySample * bySample * byCell[cell];
        });
      }
    }
  }
}
