import { AXES, type Axis, nodeCount, type PerAxis } from '../axes.ts';
import { type Backend, chooseBackend, vectorBytesOn } from '../compute/backends.ts';
import type { Launch, Machine, Table } from '../compute/machine.ts';
import type { FloatArray } from '../compute/precision.ts';
import { scratchMachine } from '../compute/scratch-machine.ts';
import type { Tap } from './axis.ts';
import type { IndexBox } from './property.ts';
import { mapRunsKernel, RUN_VECTORS, transposeKernel } from './resample-kernels.ts';

/** Real values indexed [z, y, x]. */
export interface Block {
  shape: PerAxis<number>;
  values: FloatArray;
}

/** A sparse matrix along one axis: output i is the weighted sum of the inputs in its taps. */
export type AxisMap = Tap[][];

export function transposeMap(map: AxisMap, inputs: number): AxisMap {
  const transposed: AxisMap = Array.from({ length: inputs }, () => []);
  map.forEach((taps, output) => {
    for (const { index, weight } of taps) transposed[index].push({ index: output, weight });
  });
  return transposed;
}

/** Sums the taps that share an index, and drops those that cancel. */
export function mergeTaps(taps: Tap[]): Tap[] {
  const sums = new Map<number, number>();
  for (const { index, weight } of taps) sums.set(index, (sums.get(index) ?? 0) + weight);
  return [...sums].map(([index, weight]) => ({ index, weight })).filter(({ weight }) => weight !== 0);
}

/** Values that are mapped at once, and stay in the cache meanwhile. */
const TILE = 1 << 15;

/** A map in a machine's tables, without the outputs and the inputs at either end that take no part. */
class LoadedMap {
  readonly length: number;
  readonly firstInput: number;
  readonly firstOutput: number;
  readonly inputs: number;
  readonly outputs: number;
  /** The least run that the kernel fills. */
  readonly width: number;
  readonly machine: Machine;
  readonly #tables: { starts: number; taps: number };
  readonly #mapRuns: Launch<typeof mapRunsKernel.signature>;

  /** With `inputs`, all of those are counted. */
  constructor(map: AxisMap, backend: Backend, inputs?: number) {
    this.length = map.length;
    this.firstOutput = map.findIndex((taps) => taps.length > 0);
    const live = map.slice(this.firstOutput, map.findLastIndex((taps) => taps.length > 0) + 1);
    const taps = live.flat();
    this.firstInput = inputs ? 0 : taps.reduce((least, { index }) => Math.min(least, index), Infinity);
    this.inputs = inputs ?? taps.reduce((most, { index }) => Math.max(most, index), 0) + 1 - this.firstInput;
    this.outputs = live.length;
    this.width = (RUN_VECTORS * vectorBytesOn(backend)) / 8;
    this.machine = scratchMachine(backend, 16 * taps.length + 32 * this.width * (this.inputs + this.outputs));
    const [starts, entries] = [this.machine.table(live.length + 1), this.machine.table(2 * taps.length)];
    for (let i = 0; i < live.length; i++) starts.values[i + 1] = starts.values[i] + live[i].length;
    for (let i = 0; i < taps.length; i++) {
      entries.values[2 * i] = taps[i].index - this.firstInput;
      entries.values[2 * i + 1] = taps[i].weight;
    }
    this.#tables = { starts: starts.address, taps: entries.address };
    this.#mapRuns = this.machine.bind(mapRunsKernel);
  }

  /** Room for so many runs of the inputs and of the outputs, and for what the kernels spill. */
  tiles = (runs: number): Table[] =>
    [this.inputs, this.outputs].map((count) => this.machine.table((count + this.machine.lanes) * runs + this.width));

  apply(input: Table, output: Table, run: number, planes = 1): void {
    const { inputs, outputs } = this;
    const sizes = { inputs, outputs, planes, run: 8 * run };
    this.#mapRuns(1, { input: input.address, output: output.address, ...this.#tables, ...sizes });
  }

  /** Gives a function that writes mapped planes of runs to their places, from the plane `first` on. */
  writer(output: FloatArray, write: typeof addTo, tile: Table, run: number): (first: number, planes: number) => void {
    const { length, firstOutput, outputs } = this;
    if (outputs === length)
      return (first, planes) => write(output, first * length * run, tile.values, 0, planes * length * run);
    return (first, planes) => {
      for (let i = 0; i < planes; i++) {
        write(output, ((first + i) * length + firstOutput) * run, tile.values, i * outputs * run, outputs * run);
      }
    };
  }
}

function addTo(output: FloatArray, to: number, tile: FloatArray, from: number, count: number): void {
  for (let i = 0; i < count; i++) output[to + i] += tile[from + i];
}

const copyTo: typeof addTo = (output, to, tile, from, count) => output.set(tile.subarray(from, from + count), to);

/** A few rows at a time are turned into runs, mapped, and turned back. */
function mapRows(values: FloatArray, map: LoadedMap, output: FloatArray, write: typeof addTo): void {
  const { inputs, outputs, width, machine } = map;
  const [[rows, mappedRows], [runs, mappedRuns]] = [map.tiles(width), map.tiles(width)];
  const transpose = machine.bind(transposeKernel);
  const writeRows = map.writer(output, write, mappedRows, 1);
  for (let row = 0, count = values.length / inputs; row < count; row += width) {
    rows.values.set(values.subarray(row * inputs, (row + width) * inputs));
    transpose(1, { input: rows.address, output: runs.address, rows: width, columns: inputs });
    map.apply(runs, mappedRuns, width);
    transpose(1, { input: mappedRuns.address, output: mappedRows.address, rows: outputs, columns: width });
    writeRows(row, Math.min(width, count - row));
  }
}

/** For planes small enough to be taken whole, several at a time. */
function mapPlanes(values: FloatArray, run: number, map: LoadedMap, output: FloatArray, write: typeof addTo): void {
  const { inputs, outputs } = map;
  const count = values.length / (inputs * run);
  const step = Math.min(count, Math.ceil(TILE / (Math.max(inputs, outputs) * run)));
  const [given, mapped] = map.tiles(step * run);
  const writePlanes = map.writer(output, write, mapped, run);
  for (let plane = 0; plane < count; plane += step) {
    const planes = Math.min(step, count - plane);
    given.values.set(values.subarray(plane * inputs * run, (plane + planes) * inputs * run));
    map.apply(given, mapped, run, planes);
    writePlanes(plane, planes);
  }
}

/** For one large plane, in strips across its runs. */
function mapStrips(values: FloatArray, run: number, map: LoadedMap, output: FloatArray, write: typeof addTo): void {
  const { inputs, outputs, firstInput, firstOutput, width } = map;
  const strip = width * Math.ceil((2 * TILE) / (Math.max(inputs, outputs) * width));
  const [given, mapped] = map.tiles(strip);
  for (let start = 0; start < run; start += strip) {
    const length = Math.min(strip, run - start);
    for (let i = 0, from = firstInput * run + start; i < inputs; i++, from += run) {
      given.values.set(values.subarray(from, from + length), i * strip);
    }
    map.apply(given, mapped, strip);
    for (let i = 0; i < outputs; i++) write(output, (firstOutput + i) * run + start, mapped.values, i * strip, length);
  }
}

/** Applies a map along one axis, and adds the result to `output`, which is new unless given. An empty one is faster. */
export function mapAxis(
  { shape, values }: Block,
  axis: Axis,
  map: AxisMap,
  output?: FloatArray,
  { backend = chooseBackend('auto'), isEmpty = !output }: { backend?: Backend; isEmpty?: boolean } = {},
): Block {
  const mapped = { ...shape, [axis]: map.length };
  const result = output ?? new Float64Array(nodeCount(mapped));
  if (map.every((taps) => taps.length === 0)) return { shape: mapped, values: result };
  const write = isEmpty ? copyTo : addTo;
  const run = { x: 1, y: shape.x, z: shape.x * shape.y }[axis];
  const [given, wanted] = [shape[axis] * run, map.length * run];
  const size = nodeCount(shape);
  if (run === 1) mapRows(values.subarray(0, size), new LoadedMap(map, backend, shape[axis]), result, write);
  else if (Math.max(given, wanted) <= 4 * TILE) {
    mapPlanes(values.subarray(0, size), run, new LoadedMap(map, backend, shape[axis]), result, write);
  } else {
    for (let plane = 0; plane < size / given; plane++) {
      mapStrips(
        values.subarray(plane * given),
        run,
        new LoadedMap(map, backend),
        result.subarray(plane * wanted),
        write,
      );
    }
  }
  return { shape: mapped, values: result };
}

export function restrictToBox(map: AxisMap, first: number, count: number): AxisMap {
  return map.map((taps) =>
    taps
      .filter(({ index }) => index >= first && index < first + count)
      .map(({ index, weight }) => ({ index: index - first, weight })),
  );
}

const isIdentity = (map: AxisMap, inputs: number): boolean =>
  map.length === inputs && map.every((taps, i) => taps.length === 1 && taps[0].index === i && taps[0].weight === 1);

/**
 * One slab of the input under the maps of the two axes that it covers whole. `arrayFor` gives the array that takes the
 * result of each map, or of the `last`.
 */
export function mapAcross(
  slab: Block,
  slabAxis: Axis,
  maps: PerAxis<AxisMap>,
  { backend, arrayFor }: { backend?: Backend; arrayFor?(length: number, last: boolean): FloatArray } = {},
): Block {
  const axes = AXES.filter((axis) => axis !== slabAxis && !isIdentity(maps[axis], slab.shape[axis]));
  return axes.reduce((block, axis, i) => {
    const output = arrayFor?.(nodeCount({ ...block.shape, [axis]: maps[axis].length }), i === axes.length - 1);
    return mapAxis(block, axis, maps[axis], output, { backend, isEmpty: true });
  }, slab);
}

/** Adds to `output` what that contributes under the map of the third axis, on which it begins at `first`. Slabs do not overlap. */
export function addAlong(
  slab: Block,
  axis: Axis,
  first: number,
  map: AxisMap,
  output: FloatArray,
  backend?: Backend,
): void {
  const { shape, values } = slab;
  if (axis === 'z' && first + shape.z <= map.length && isIdentity(map, map.length))
    output.set(values, first * shape.x * shape.y);
  else mapAxis(slab, axis, restrictToBox(map, first, shape[axis]), output, { backend });
}

/** Adds to `output` what one slab of the input contributes under a map along each axis. */
export function addSlab(
  values: FloatArray,
  { start, shape }: IndexBox,
  slabAxis: Axis,
  maps: PerAxis<AxisMap>,
  output: FloatArray,
): void {
  addAlong(mapAcross({ shape, values }, slabAxis, maps), slabAxis, start[slabAxis], maps[slabAxis], output);
}
