import { perAxis } from '../../../engine/axes.ts';
import { axesOf } from '../../common/layout.ts';
import type { Arrangement } from '../../volume/arrange.ts';
import { alongAxes, type BoxReader } from '../../volume/blocks.ts';
import { depthLikeAxis, trends } from '../../volume/depth-trend.ts';
import { subsample } from '../../volume/thumbnail.ts';
import { type FlatSamples, scattered } from './flat-samples.ts';
import { guessLengths, hasSeams } from './row-length.ts';

export type ReaderFor = (arrangement: Arrangement) => BoxReader;

function withOrder(lengths: readonly number[], order: string): Arrangement {
  const axes = axesOf(order);
  return { axes, shape: perAxis((axis) => lengths[axes.indexOf(axis)] ?? 1) };
}

/** Names the stored axes: depth is the one with the strongest trend, and x is stored before y. */
async function named(lengths: readonly number[], readerFor: ReaderFor): Promise<Arrangement> {
  const trial = withOrder(lengths, lengths.length === 2 ? 'zx' : 'zxy');
  const trend = trends(await subsample({ ...trial, read: readerFor(trial) }));
  const strengths = trial.axes.slice(0, lengths.length).map((axis) => Math.abs(trend[axis]));
  const order = ['x', 'y'].slice(0, lengths.length - 1);
  order.splice(strengths.indexOf(Math.max(...strengths)), 0, 'z');
  return withOrder(lengths, order.join(''));
}

export async function guessArrangement(samples: FlatSamples, readerFor: ReaderFor): Promise<Arrangement | undefined> {
  const lengths = guessLengths(samples);
  return lengths && named(lengths, readerFor);
}

/** The same stored lengths with their axes named anew, if the values say that depth is another of them. */
export async function upright(arrangement: Arrangement, readerFor: ReaderFor): Promise<Arrangement> {
  const axis = depthLikeAxis(await subsample({ ...arrangement, read: readerFor(arrangement) }));
  return axis && axis !== 'z'
    ? named(
        lengthsOf(arrangement).filter((length) => length > 1),
        readerFor,
      )
    : arrangement;
}

interface Roughness {
  /** Mean squared step along each stored axis. */
  steps: number[];
  /** Mean squared change of those steps from one row or plane to the next. It is zero for flat layers. */
  twist: number;
}

function roughness(samples: FlatSamples, lengths: readonly number[]): Roughness {
  const [row, rows, planes] = lengths;
  const width = Math.min(row, 2048);
  const steps = [0, 0, 0];
  let twist = 0;
  const add = (value: number): number => (Number.isFinite(value) ? (value * value) / width : 0);
  const picks = scattered(rows * planes, Math.ceil(2 ** 18 / Math.max(width, 256)));
  for (const index of picks) {
    const first = index * row + ((index * 7919) % (row - width + 1));
    const at = (lag: number): ArrayLike<number> => samples.segment(first + lag, width);
    const here = at(0);
    const [hasRow, hasPlane] = [index % rows < rows - 1, index < rows * (planes - 1)];
    const [beside, behind] = [hasRow ? at(row) : here, hasPlane ? at(row * rows) : here];
    const across = hasRow && hasPlane ? at(row * rows + row) : undefined;
    for (let i = 0; i < width; i++) {
      steps[1] += add(beside[i] - here[i]);
      steps[2] += add(behind[i] - here[i]);
      if (across) twist += add(across[i] - behind[i] - beside[i] + here[i]);
      if (i === 0) continue;
      const step = here[i] - here[i - 1];
      steps[0] += add(step);
      twist += add(beside[i] - beside[i - 1] - step) + add(behind[i] - behind[i - 1] - step);
    }
  }
  return { steps: steps.map((sum) => sum / picks.length), twist: twist / picks.length };
}

const total = ({ steps }: Roughness): number => steps[0] + steps[1] + steps[2];

/** Smaller steps alone prove nothing: cutting the rows of a plain gradient shorter makes them smaller too. */
function clearlySmoother(other: Roughness, given: Roughness): boolean {
  const rounding = 1e-6 * total(given);
  if (
    given.twist > rounding &&
    other.twist < 0.3 * given.twist &&
    total(other) < 400 * total(given) &&
    other.steps[0] < 1.5 * given.steps[0] + rounding
  )
    return true;
  return (
    other.twist <= given.twist + rounding && other.steps[0] < 0.5 * given.steps[0] && total(other) < 0.6 * total(given)
  );
}

/** Every order of a shape's axes, the usual ones first. */
export function arrangementsOf(shape: Arrangement['shape']): Arrangement[] {
  const orders = shape.y > 1 ? ['zxy', 'xyz', 'zyx', 'yxz', 'xzy', 'yzx'] : ['zx', 'xz'];
  return orders.map((order) => ({ shape, axes: axesOf(order) }));
}

const lengthsOf = ({ shape, axes }: Arrangement): number[] =>
  [...alongAxes(shape, axes)].sort((a, b) => Number(a === 1) - Number(b === 1));

/** The smoothest of the rivals, if it is clearly smoother than the arrangement in hand. */
export function smootherArrangement(
  samples: FlatSamples,
  given: Arrangement,
  rivals: Arrangement[],
): Arrangement | undefined {
  let [best, least]: [Arrangement | undefined, Roughness] = [undefined, roughness(samples, lengthsOf(given))];
  const tried = new Set([lengthsOf(given).join()]);
  for (const rival of rivals) {
    if (tried.has(lengthsOf(rival).join())) continue;
    tried.add(lengthsOf(rival).join());
    const measured = roughness(samples, lengthsOf(rival));
    if (clearlySmoother(measured, least)) [best, least] = [rival, measured];
  }
  return best;
}

/** Whether the rows that the values suggest have another length than those given, and make for smaller steps. */
export function hasBetterRows(samples: FlatSamples, given: Arrangement, guessed: Arrangement): boolean {
  const [own, other] = [given, guessed].map(lengthsOf);
  if (own[0] === other[0] || (own[0] % other[0] !== 0 && hasSeams(samples, own[0], other[0]))) return false;
  const [before, after] = [own, other].map((lengths) => roughness(samples, lengths).steps);
  return after[0] + after[1] < 0.85 * (before[0] + before[1]);
}

/** The order in which a known shape is stored, and whether the values leave no doubt of it. */
export async function guessOrder(
  samples: FlatSamples,
  shape: Arrangement['shape'],
  readerFor: ReaderFor,
): Promise<Arrangement & { certain: boolean }> {
  const all = arrangementsOf(shape);
  const smooth = all.filter((arrangement) => !smootherArrangement(samples, arrangement, all));
  const left = smooth.length > 0 ? smooth : all;
  if (left.length === 1) return { ...left[0], certain: true };
  for (const arrangement of left) {
    if (depthLikeAxis(await subsample({ ...arrangement, read: readerFor(arrangement) })) === 'z')
      return { ...arrangement, certain: false };
  }
  return { ...left[0], certain: false };
}
