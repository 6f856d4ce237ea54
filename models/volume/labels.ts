import { perAxis } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import { byAxis } from '../common/layout.ts';
import { brief, parseHeading, quoted } from '../common/notes.ts';
import { unitMatching } from './axis-units.ts';
import { dimensionNamed, evenStep, isCounter, isMonotonic } from './coordinates.ts';
import { type NamedAxis, positionsAsAxis } from './named-axis.ts';
import type { Described, StoredVolume } from './stored-volume.ts';

type SectionAxis = 'x' | 'z';
type Verdict = 'positions' | 'values' | 'doubt';

const SECTION_AXES = ['x', 'z'] as const;
const FEWEST_SAMPLES = 4;

const mean = (values: number[]): number => values.reduce((sum, value) => sum + Math.abs(value), 0) / values.length;
const minus = (a: number[], b: number[]): number[] => a.map((value, i) => value - b[i]);
const steps = (values: number[]): number[] => minus(values.slice(1), values);

/** One of the first lines of samples that run along an axis. */
async function lineAlong({ read, shape }: StoredVolume, axis: SectionAxis, index: number): Promise<number[]> {
  const start = { x: 0, y: 0, z: 0, [axis === 'x' ? 'z' : 'x']: index };
  return Array.from(await read({ start, shape: { x: 1, y: 1, z: 1, [axis]: shape[axis] } }));
}

/** Positions run one way, and have nothing to do with the line beside them. A plain gradient runs on into its neighbours. */
function judge([own, next, third]: number[][], spacing: number | undefined, hasCorner: boolean): Verdict {
  const gap = mean(minus(own, next));
  const jumps = !(gap <= 3 * mean(minus(next, third)) + 1e-6 * mean(next));
  const isParallel = mean(minus(steps(own), steps(next))) < 0.5 * mean(steps(own));
  if (isParallel && !jumps) return 'values';
  const least = (values: number[]): number => values.reduce((a, b) => Math.min(a, b));
  const step = evenStep(own);
  const startsLow = least(own) - (step ? Math.abs(step) : 0) <= 0 || least(own) < 0.1 * least(next);
  if (
    hasCorner ||
    (startsLow && gap > 0.2 * mean(next) && (step || least(own) <= 0 || least(own) < 0.05 * least(next)))
  )
    return 'positions';
  if (!step) return 'values';
  if (unitMatching(step, spacing)) return isParallel ? 'doubt' : 'positions';
  return jumps && !isParallel ? 'doubt' : 'values';
}

function wordsFor({ format, axes }: StoredVolume, axis: SectionAxis): string {
  return (format === 'text' ? axes[0] === axis : axis === 'x') ? 'first row' : 'first column';
}

async function labelledAxes({ name, volume, layout, notes }: Described): Promise<SectionAxis[]> {
  if (layout.labels) return SECTION_AXES.filter((axis) => layout.labels === axis || layout.labels === 'both');
  const isPlain =
    volume.orderAssumed && !layout.shape && volume.format !== 'raw' && !volume.namedAxes?.x && !volume.namedAxes?.z;
  if (!isPlain || layout.checkLayout === false || Math.min(volume.shape.x, volume.shape.z) < FEWEST_SAMPLES) return [];
  const firsts = { x: await lineAlong(volume, 'x', 0), z: await lineAlong(volume, 'z', 0) };
  // The corner belongs to neither axis where both are labelled.
  const running = SECTION_AXES.filter((axis) => isMonotonic(firsts[axis].slice(1)));
  const hasCorner = running.length === 2 && Number.isNaN(firsts.x[0]);
  const found: SectionAxis[] = [];
  for (const axis of running) {
    const lines = [firsts[axis], await lineAlong(volume, axis, 1), await lineAlong(volume, axis, 2)];
    const spacing = byAxis(layout.spacing)[axis];
    const verdict = judge(
      lines.map((line) => line.slice(1)),
      spacing,
      hasCorner,
    );
    const span = `runs from ${brief(firsts[axis][1])} to ${brief(firsts[axis][volume.shape[axis] - 1])}`;
    if (verdict === 'positions') found.push(axis);
    if (verdict !== 'doubt') continue;
    const isLikely = spacing === undefined || unitMatching(firsts[axis][2] - firsts[axis][1], spacing);
    (isLikely ? notes.problems : notes.warnings).push(
      `The ${wordsFor(volume, axis)} of ${name} ${span} in even steps, so it may hold positions along ${axis} and not values. Give "labels": "${axis}" if it does, or "none".`,
    );
  }
  const labelled = found.length === 1 ? found.filter((axis) => isMonotonic(firsts[axis])) : found;
  for (const axis of labelled)
    notes.assumptions.push(
      `The ${wordsFor(volume, axis)} of ${name} is taken as labels along ${axis} and not as values; "labels" overrules it.`,
    );
  return labelled;
}

/** A matrix without the positions or the counter that its first row or column may hold, which then describe its axes. */
export async function withoutLabels(described: Described): Promise<StoredVolume> {
  const { volume } = described;
  const labelled =
    volume.shape.y === 1 && Math.min(volume.shape.x, volume.shape.z) > 1 ? await labelledAxes(described) : [];
  if (volume.corner?.isCell && labelled.length < 2) {
    throw new InputError(
      `The first row of ${described.name} lacks a number${volume.corner.heading && `, where it has ${quoted(volume.corner.heading)}`}. Correct it, or give "labels": "both" if the first row and column hold positions.`,
    );
  }
  if (labelled.length === 0) return volume;
  const heading = volume.corner?.heading ?? '';
  const skipped = { x: Number(labelled.includes('z')), y: 0, z: Number(labelled.includes('x')) };
  const namedAxes: Partial<Record<SectionAxis, NamedAxis>> = {};
  for (const axis of labelled) {
    const positions = (await lineAlong(volume, axis, 0)).slice(skipped[axis]);
    const isHeaded = axis === volume.axes[1] && dimensionNamed(parseHeading(heading).name);
    const name = isHeaded ? heading : isCounter(positions) ? 'index' : axis;
    namedAxes[axis] = { name, ...positionsAsAxis(positions) };
  }
  return {
    ...volume,
    shape: perAxis((axis) => volume.shape[axis] - skipped[axis]),
    namedAxes,
    samples: undefined,
    found: { ...volume.found, labels: labelled.length === 2 ? 'both' : labelled[0] },
    read: ({ start, shape }) => volume.read({ start: perAxis((axis) => start[axis] + skipped[axis]), shape }),
  };
}
