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

/** A box of the cells on which vp, density and Q are all constant. */
interface Slab {
  shape: PerAxis<number>;
  /** The filter from these cells to the medium. */
  maps: PerAxis<AxisMap>;
  /** For each cell, its sample of vp, and the derivatives of its channels by that sample. */
  samples: Uint32Array;
  slopes: Partial<Record<keyof MediumChange, FloatArray>>;
}

async function* slabsOf(model: EarthModel, grid: Grid): AsyncGenerator<Slab> {
  const mesh = cellMesh(propertiesOf(model), grid.domain);
  const whole = perAxis((axis) => filterMap(mesh.interfaces[axis], grid.axes[axis]));
  const { x: width, y: breadth } = sampleShape(model.vp);
  for (const box of slabs(mesh)) {
    const vp = await readCells(model.vp, mesh, box);
    const density = model.density && grid.medium.density ? await readCells(model.density, mesh, box) : undefined;
    const slopes = cellChannels(vp, density, model.q && (await readCells(model.q, mesh, box)));
    for (const name of CHANNELS) {
      const values = slopes[name];
      // Both channels are proportional to 1 / vp^2.
      if (values) for (let i = 0; i < vp.length; i++) values[i] *= -2 / vp[i];
    }
    const own = ownCells(model.vp, mesh, box);
    const samples = new Uint32Array(vp.length);
    let cell = 0;
    for (const z of own.z)
      for (const y of own.y) for (const x of own.x) samples[cell++] = (z * breadth + y) * width + x;
    const maps = perAxis((axis) => restrictToBox(whole[axis], box.start[axis], box.shape[axis]));
    yield { shape: box.shape, maps, samples, slopes };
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

/** What a change of the samples of vp does to the filtered medium, to first order. */
export async function filterChange(model: EarthModel, grid: Grid, change: FloatArray): Promise<MediumChange> {
  const filtered: Partial<MediumChange> = {};
  for await (const { shape, maps, samples, slopes } of slabsOf(model, grid)) {
    for (const name of CHANNELS) {
      const values = slopes[name]?.map((slope, cell) => slope * change[samples[cell]]);
      if (!values) continue;
      filtered[name] ??= new Float64Array(nodeCount(perAxis((axis) => maps[axis].length)));
      mapBlock({ shape, values }, maps, filtered[name]);
    }
  }
  return filtered as MediumChange;
}

/** The transpose of `filterChange`, added to `gradient`. */
export async function addModelGradient(
  model: EarthModel,
  grid: Grid,
  byMedium: MediumChange,
  gradient: Float64Array,
): Promise<void> {
  for await (const slab of slabsOf(model, grid)) {
    for (const name of CHANNELS) {
      const [slopes, derivative] = [slab.slopes[name], byMedium[name]];
      if (!slopes || !derivative) continue;
      const byCell = toCells(slab, derivative);
      for (let cell = 0; cell < byCell.length; cell++) gradient[slab.samples[cell]] += slopes[cell] * byCell[cell];
    }
  }
}

/** Adds the diagonal of F' diag(energy) F, where F is `filterChange`. */
export async function addModelIllumination(
  model: EarthModel,
  grid: Grid,
  energy: Float64Array,
  illumination: Float64Array,
): Promise<void> {
  for await (const slab of slabsOf(model, grid)) {
    const maps = perAxis((axis) =>
      slab.maps[axis].map((taps) => taps.map(({ index, weight }) => ({ index, weight: weight * weight }))),
    );
    const byCell = toCells({ ...slab, maps }, energy);
    for (const name of CHANNELS) {
      slab.slopes[name]?.forEach((slope, cell) => {
        illumination[slab.samples[cell]] += slope * slope * byCell[cell];
      });
    }
  }
}
