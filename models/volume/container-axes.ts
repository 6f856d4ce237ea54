import type { Axis } from '../../engine/axes.ts';
import type { AxisOrder } from '../common/layout.ts';
import { LIMITS } from '../common/limits.ts';
import { parseHeading } from '../common/notes.ts';
import { evenStep, kindNamed, orderFromNames } from './coordinates.ts';
import { leafOf, type NamedArray, rankOf, type Surroundings, sizeOf, textAttribute, valuesOf } from './named-arrays.ts';
import { type NamedAxis, positionsAsAxis } from './named-axis.ts';

/** What a file of named arrays says of the axes of one of them. */
export interface ArrayAxes {
  order?: AxisOrder;
  /** It is in the manner of JUDI. */
  isJudi: boolean;
  /** For an axis of the model, and its place among the array's own. */
  describe(axis: Axis, index: number): Promise<NamedAxis | undefined>;
}

/** segysak numbers its traces, and keeps their coordinates in arrays beside. */
async function traceStep(label: string, around: Surroundings): Promise<number | undefined> {
  const [east, north] = ['cdp_x', 'cdp_y'].map((name) => around.find(name));
  if (!east || !north || sizeOf(east) > LIMITS.samplesPerAxis) return undefined;
  const place = east.lengths.length === 1 ? 0 : (east.dimensions?.indexOf(label) ?? -1);
  if (place < 0 || place > 1) return undefined;
  const [xs, ys, stride] = [await valuesOf(east), await valuesOf(north), place === 0 ? 1 : east.lengths[0]];
  const distance = (_: unknown, i: number): number => Math.hypot(xs[i * stride] - xs[0], ys[i * stride] - ys[0]);
  return evenStep(Array.from({ length: east.lengths[place] }, distance));
}

async function fromCoordinates(axis: Axis, coordinates: NamedArray, around: Surroundings): Promise<NamedAxis> {
  const text = (name: string): string | undefined => textAttribute(coordinates.attributes, name);
  const [own, positive] = [leafOf(coordinates.name), text('positive')];
  const name = (axis === 'z' && own === 'samples' && around.text('vert_domain')) || own;
  const kind = kindNamed(parseHeading(name).name);
  const system = kind === 'time' || kind === 'angle' ? undefined : around.text('measurement_system');
  const positions = positionsAsAxis(await valuesOf(coordinates));
  const step = kind === 'index' && axis !== 'z' ? await traceStep(coordinates.name, around) : undefined;
  if (step && positions.step) {
    const falls = positions.step < 0;
    return {
      name: axis,
      unit: system,
      first: falls ? step * (sizeOf(coordinates) - 1) : 0,
      step: falls ? -step : step,
    };
  }
  return {
    name,
    unit: text('units') ?? text('unit') ?? (kind === 'index' ? undefined : system),
    description: [text('standard_name'), text('long_name')].filter(Boolean).join(' ') || undefined,
    up: positive ? /up/i.test(positive) : undefined,
    ...positions,
  };
}

async function describeAxis(
  axis: Axis,
  length: number,
  label: string | undefined,
  around: Surroundings,
  isSection: boolean,
): Promise<NamedAxis | undefined> {
  const coordinates = [label, axis, axis === 'z' ? 'depth' : undefined]
    .map((name) => (name ? around.find(name) : undefined))
    .find((array) => array && rankOf(array) <= 1 && sizeOf(array) === length);
  if (coordinates) return fromCoordinates(axis, coordinates, around);
  // Without positions a name can say that an axis is no length, but not which way it runs.
  const kind = kindNamed(parseHeading(leafOf(label ?? '')).name);
  if (label && (kind === 'time' || kind === 'batch')) return { name: leafOf(label), first: 0 };
  const [steps, [first = 0]] = [
    await around.numbers(`d${axis}`, 'spacing', 'dh', 'h', ...(axis === 'z' && isSection ? ['dy'] : [])),
    await around.numbers(`${axis}0`, `o${axis}`),
  ];
  const isOneStep = steps[0] > 0 && steps.every((step) => step === steps[0]);
  return isOneStep ? { name: axis, first, step: steps[0] } : undefined;
}

/** JUDI and its relatives store n, d and o beside a model, in the order x, y, z. */
async function judiAxes(array: NamedArray, around: Surroundings): Promise<ArrayAxes | undefined> {
  const [counts, steps, firsts] = [await around.numbers('n'), await around.numbers('d'), await around.numbers('o')];
  if (counts.length < 2 || steps.length !== counts.length) return undefined;
  const isForward = counts.join() === array.lengths.join();
  if (!isForward && counts.toReversed().join() !== array.lengths.join()) return undefined;
  const [section, volume] = isForward ? (['xz', 'xyz'] as const) : (['zx', 'zyx'] as const);
  return {
    order: counts.length === 2 ? section : volume,
    isJudi: true,
    async describe(axis, index): Promise<NamedAxis> {
      const place = isForward ? index : counts.length - 1 - index;
      return { name: axis, first: firsts[place] ?? 0, step: steps[place] };
    },
  };
}

/** Without named dimensions, coordinate vectors or counts such as nx still tell axes of different lengths apart. */
async function namesByLength({ lengths }: NamedArray, around: Surroundings): Promise<(string | undefined)[]> {
  const vectors = (names: string[]): [string, number][] =>
    names.flatMap((name) => {
      const vector = around.find(name);
      return vector && rankOf(vector) === 1 ? [[name, sizeOf(vector)]] : [];
    });
  const counts: [string, number][] = [];
  for (const name of ['x', 'y', 'z']) counts.push([name, (await around.numbers(`n${name}`))[0]]);
  const clues = [vectors(['x', 'y', 'z', 'depth']), counts, vectors(['elevation', 'twt', 'time', 't', 'lon', 'lat'])];
  return lengths.map((length) => {
    const fitting = clues.map((sizes) => sizes.filter(([, size]) => size === length)).find((found) => found.length > 0);
    return fitting?.length === 1 && lengths.filter((other) => other === length).length === 1
      ? fitting[0][0]
      : undefined;
  });
}

export async function axesOfArray(array: NamedArray, around: Surroundings): Promise<ArrayAxes> {
  const labels = array.dimensions?.some(Boolean) ? array.dimensions : await namesByLength(array, around);
  const order = orderFromNames(
    labels.map((label) => label && leafOf(label)),
    array.lengths,
  );
  const judi = await judiAxes(array, around);
  if (judi) return { ...judi, order: order ?? judi.order };
  return {
    order,
    isJudi: false,
    describe: (axis, index) => describeAxis(axis, array.lengths[index], labels[index], around, rankOf(array) === 2),
  };
}
