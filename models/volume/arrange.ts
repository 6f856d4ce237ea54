import { nodeCount, type PerAxis, perAxis } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import { AXIS_ORDERS, type AxisTriple, axesOf, describeShape, type FileLayout, fullShape } from '../common/layout.ts';
import { LIMITS } from '../common/limits.ts';
import { whole } from '../common/notes.ts';
import { alongAxes } from './blocks.ts';

export interface Arrangement {
  shape: PerAxis<number>;
  axes: AxisTriple;
}

/** A format's usual order for sections and for volumes, fastest first. */
export type Convention = readonly [section: string, volume: string];

export const X_FASTEST: Convention = ['xz', 'xyz'];
export const Z_FASTEST: Convention = ['zx', 'zxy'];

export const varying = (lengths: readonly number[]): string => lengths.filter((length) => length > 1).join(' x ');

export function orderOf({ shape, axes }: Arrangement): FileLayout['order'] {
  return axes.filter((axis) => axis !== 'y' || shape.y > 1).join('') as FileLayout['order'];
}

export function checkOrderFits(name: string, order: string | undefined, shape: PerAxis<number>): void {
  if (order?.length === 2 && shape.y > 1) {
    throw new InputError(
      `${name} has three axes, but "order" is "${order}". Name all three, fastest first, such as "zxy".`,
    );
  }
}

function reshaped(
  name: string,
  lengths: readonly number[],
  convention: Convention,
  layout: FileLayout,
  shape: PerAxis<number>,
): Arrangement {
  const count = lengths.reduce((product, length) => product * length, 1);
  const stored = `${name} holds ${varying(lengths) || 1} samples (fastest axis first)`;
  if (nodeCount(shape) !== count) {
    throw new InputError(
      `${stored}, but "shape" ${describeShape(shape)} has ${whole(nodeCount(shape))}. Correct "shape" or leave it out.`,
    );
  }
  checkOrderFits(name, layout.order, shape);
  const usual = convention[shape.y > 1 ? 1 : 0];
  const fitting = [usual, ...AXIS_ORDERS].find(
    (order) => order.length === usual.length && varying(alongAxes(shape, axesOf(order))) === varying(lengths),
  );
  const order = layout.order ?? fitting;
  if (!order)
    throw new InputError(
      `${stored}, which is not the "shape" given. Add "order" to lay them out anew, or leave "shape" out.`,
    );
  if (fitting && varying(alongAxes(shape, axesOf(order))) !== varying(lengths) && layout.checkLayout !== false) {
    throw new InputError(
      `${stored}, so with this "shape" its "order" is "${fitting}" and not "${order}". Correct one of them.`,
    );
  }
  return { shape, axes: axesOf(order) };
}

/** Names the axes of an array whose lengths the file gives, fastest first. */
export function arrange(
  name: string,
  lengths: readonly number[],
  convention: Convention,
  layout: FileLayout,
): Arrangement {
  if (!lengths.every((length) => Number.isSafeInteger(length) && length > 0)) {
    throw new InputError(
      `${name} gives its size as ${lengths.slice(0, 9).join(' x ')}, so it holds no samples. Its header may be damaged.`,
    );
  }
  if (layout.shape) return reshaped(name, lengths, convention, layout, fullShape(layout.shape));
  const keepAll = lengths.length <= 2 || lengths.length === layout.order?.length;
  const kept = keepAll ? lengths : lengths.filter((length) => length > 1);
  // [model, 1, z, x], as in machine learning. A volume that is padded to four axes has its 1 at an end.
  if (kept.length === 3 && lengths.length === 4 && lengths[0] > 1 && lengths[3] > 1 && !layout.order) {
    throw new InputError(
      `${name} has four axes, ${lengths.join(' x ')} (fastest first), like a batch of several sections. Save one of them alone, or give "order" if it is one volume.`,
    );
  }
  if (kept.length > 3 || kept.some((length) => length > LIMITS.samplesPerAxis)) {
    throw new InputError(
      `${name} holds an array of ${varying(lengths)} samples, which is no section or volume but may be a batch of them. Save one alone, or give "shape" and "order".`,
    );
  }
  const order = layout.order ?? (kept.length < 2 ? 'zx' : convention[kept.length - 2]);
  const axes = axesOf(order);
  const shape = perAxis((axis) => kept[axes.indexOf(axis)] ?? 1);
  checkOrderFits(name, order, shape);
  return { shape, axes };
}

/** Which of a file's own axes each axis is. None is, where "shape" has laid the samples out anew. */
export function storedIndices(lengths: readonly number[], { shape, axes }: Arrangement): Partial<PerAxis<number>> {
  if (varying(alongAxes(shape, axes)) !== varying(lengths)) return {};
  const indices = lengths.flatMap((length, index) => (length > 1 ? [index] : []));
  return Object.fromEntries(axes.filter((axis) => shape[axis] > 1).map((axis, i) => [axis, indices[i]]));
}

export function describeArrangement(arrangement: Arrangement): string {
  return `"shape": ${describeShape(arrangement.shape)}, "order": "${orderOf(arrangement)}"`;
}
