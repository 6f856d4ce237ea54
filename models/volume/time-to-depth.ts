import { nodeCount } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import { InputError } from '../../engine/errors.ts';
import type { IndexBox } from '../../engine/grid/property.ts';
import { axesOf, byAxis, type FileLayout } from '../common/layout.ts';
import { SLAB_CELLS } from '../common/limits.ts';
import { brief } from '../common/notes.ts';
import { slabsOf, wholeBox } from './blocks.ts';
import type { Described, StoredVolume } from './stored-volume.ts';

type Kind = NonNullable<FileLayout['timeToDepth']>;

/** One column as flat layers. The last continues downward. */
interface Layers {
  velocities: Float64Array;
  bottoms: Float64Array;
}

/** The two-way time at the foot of each sample's layer. An interval velocity fills the cell centred on its sample. */
const footTimes = (times: readonly number[], kind: Kind): number[] =>
  times.map((time, i) => Math.max(0, kind === 'rms' ? time : (time + (times[i + 1] ?? time)) / 2));

/** RMS velocities give the interval velocity above each sample by the formula of Dix (1955). */
function fillLayers(layers: Layers, at: (sample: number) => number, feet: number[], kind: Kind): void {
  let [top, depth, moment] = [0, 0, 0];
  for (let i = 0; i < feet.length; i++) {
    const [stored, duration] = [at(i) > 0 ? at(i) : Number.NaN, feet[i] - top];
    const square = kind === 'rms' && duration > 0 ? (stored * stored * feet[i] - moment) / duration : stored * stored;
    layers.velocities[i] = square <= 0 ? 0 : Math.sqrt(square);
    depth += (layers.velocities[i] * duration) / 2;
    layers.bottoms[i] = depth;
    [top, moment] = [feet[i], stored * stored * feet[i]];
  }
}

/** The velocity of each cell that keeps the vertical travel time through it. Below a gap there are no depths. */
function sampleLayers(
  { velocities, bottoms }: Layers,
  step: number,
  first: number,
  put: (node: number, value: number) => void,
  count: number,
): void {
  let layer = 0;
  const last = velocities.length - 1;
  for (let node = 0; node < count; node++) {
    const [from, to] = [Math.max(0, (first + node - 0.5) * step), (first + node + 0.5) * step];
    while (layer < last && bottoms[layer] <= from) layer++;
    let [depth, time] = [from, 0];
    for (; layer < last && bottoms[layer] < to; layer++) {
      time += (bottoms[layer] - depth) / velocities[layer];
      depth = bottoms[layer];
    }
    put(node, (to - from) / (time + (to - depth) / velocities[layer]));
  }
}

/** 1, 2, 2.5 or 5 times a power of ten. */
function roundedDown(step: number): number {
  const decade = 10 ** Math.floor(Math.log10(step));
  return Number((decade * ([5, 2.5, 2].find((each) => each * decade <= step * (1 + 1e-6)) ?? 1)).toPrecision(3));
}

/** Velocities in m/s against two-way time, stretched to depth along vertical rays. Time 0 is depth 0. It is streamed. */
export async function timeToDepth(
  { name, volume, layout, notes }: Described,
  times: readonly number[],
  kind: Kind,
): Promise<StoredVolume> {
  const feet = footTimes(times, kind);
  const layers = { velocities: new Float64Array(times.length), bottoms: new Float64Array(times.length) };
  const axes = axesOf(`z${volume.axes.filter((axis) => axis !== 'z').join('')}`);
  async function eachColumn({ start, shape }: IndexBox, visit: (x: number, y: number) => void): Promise<void> {
    const columns = { start: { ...start, z: 0 }, shape: { ...shape, z: times.length } };
    for (const slab of slabsOf(columns, axes, SLAB_CELLS)) {
      const [values, plane] = [await volume.read(slab), slab.shape.x * slab.shape.y];
      for (let node = 0; node < plane; node++) {
        fillLayers(layers, (sample) => values[sample * plane + node], feet, kind);
        visit(slab.start.x + (node % slab.shape.x), slab.start.y + Math.floor(node / slab.shape.x));
      }
    }
  }

  let [deepest, slowest] = [0, Infinity];
  await eachColumn(wholeBox(volume.shape), (x, y) => {
    for (let i = 0; i < times.length; i++) {
      if (layers.velocities[i] === 0) {
        throw new InputError(
          `The RMS velocity of ${name} falls too fast to come from any interval velocity, at ${brief(times[i])} s in the trace at x ${x}${volume.shape.y > 1 ? `, y ${y}` : ''} (counting from 0). Smooth it, or give "timeToDepth": "interval" if that is what it holds.`,
        );
      }
      if (layers.velocities[i] < slowest) slowest = layers.velocities[i];
      if (layers.bottoms[i] > deepest) deepest = layers.bottoms[i];
    }
  });
  if (!(deepest > 0 && deepest < Infinity))
    throw new InputError(`${name} has no velocities from time 0 on, so it gives no depths. Add "fill": "nearest".`);

  const timeStep = (times[times.length - 1] - times[0]) / Math.max(1, times.length - 1) || times[0];
  const step = byAxis(layout.spacing).z ?? roundedDown((slowest * timeStep) / 2);
  notes.assumptions.push(
    `The ${kind === 'rms' ? 'RMS' : 'interval'} velocities of ${name} are taken from two-way time to depth along vertical rays: ${brief(times[times.length - 1])} s reaches ${brief(deepest)} m at most, sampled every ${brief(step)} m. A trace that ends higher keeps its last velocity.`,
  );
  return {
    ...volume,
    shape: { ...volume.shape, z: Math.floor(deepest / step + 1e-6) + 1 },
    axes,
    spacing: { ...volume.spacing, z: step },
    units: 'm/s',
    vertical: 'depth',
    verticalStated: true,
    times: undefined,
    samples: undefined,
    async read(box: IndexBox): Promise<FloatArray> {
      const { start, shape } = box;
      const values = new Float32Array(nodeCount(shape));
      await eachColumn(box, (x, y) => {
        const [column, plane] = [(y - start.y) * shape.x + x - start.x, shape.x * shape.y];
        const put = (node: number, value: number): void => {
          values[node * plane + column] = value;
        };
        sampleLayers(layers, step, start.z, put, shape.z);
      });
      return values;
    },
  };
}
