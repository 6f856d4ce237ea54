import { parseHeading } from '../common/notes.ts';
import type { Statements } from '../common/statements.ts';
import { metresIn, secondsIn } from '../common/units.ts';
import { type AxisKind, evenStep, isAngle, kindNamed, tidy } from './coordinates.ts';

/** An axis as a header, a heading or a coordinate array describes it. A reader reports it and judges nothing. */
export interface NamedAxis {
  name: string;
  unit?: string;
  /** A longer name, in words. */
  description?: string;
  first: number;
  /** Negative where positions fall. */
  step?: number;
  /** Every position, where they are not evenly spaced. */
  uneven?: readonly number[];
  up?: boolean;
  /** The format's programs fill in names and units unasked, and leave them when the steps change. */
  mayBeStale?: boolean;
}

/** An axis with its words understood. Of uneven positions, `step` is the smallest. */
export interface KnownAxis extends NamedAxis {
  kind: AxisKind;
  last: number;
}

export function positionsAsAxis(positions: ArrayLike<number>): Pick<NamedAxis, 'first' | 'step' | 'uneven'> {
  const step = evenStep(positions);
  return { first: positions[0], step, uneven: positions.length > 1 && !step ? Array.from(positions) : undefined };
}

function kindDescribed(description = ''): AxisKind | undefined {
  if (/depth|below/i.test(description)) return 'depth';
  if (/height|elevation|altitude/i.test(description)) return 'height';
  return /time|twt/i.test(description) ? 'time' : undefined;
}

function kindOf({ name, unit, description, step, mayBeStale }: NamedAxis): AxisKind {
  const named = kindNamed(name);
  const kind = (named === 'length' || named === 'unknown' ? kindDescribed(description) : undefined) ?? named;
  if (metresIn(unit ?? '')) return kind === 'depth' || kind === 'height' ? kind : 'length';
  if (secondsIn(unit ?? '') || /\bsince\b/.test(unit ?? '')) return mayBeStale && kind === 'depth' ? kind : 'time';
  if (isAngle(name, unit)) return 'angle';
  return kind === 'index' && mayBeStale && step !== 1 ? 'length' : kind;
}

function smallestStep(positions: readonly number[]): number {
  const least = positions
    .slice(1)
    .reduce((step, position, i) => Math.min(step, Math.abs(position - positions[i])), Infinity);
  return Math.sign(positions[1] - positions[0]) * tidy(least);
}

/** By its unit, else its name, else its description, else what the file says in words of its `vertical` axis. */
export function understood(axis: NamedAxis, count: number, vertical?: Statements['vertical']): KnownAxis {
  const heading = parseHeading(axis.name);
  const isUnit = (text = ''): boolean => Boolean(metresIn(text) ?? secondsIn(text));
  // Brackets after a name may hold a remark and no unit.
  const isRemark =
    /\s|^(tvd|[ab]?msl|[ab]sl|ss$|subsea|down|up|[xyz]$)/.test(heading.unit ?? '') && !isUnit(heading.unit);
  const bracketed = (isRemark ? undefined : heading.unit) || [parseHeading(axis.description ?? '').unit].find(isUnit);
  const own = /^(none|unknown|n\/a|-|1|)$/i.test(axis.unit?.trim() ?? '') ? undefined : axis.unit;
  // A name that carries a unit was typed by someone, which a unit of time beside it may not have been.
  const unit = axis.mayBeStale ? (bracketed ?? own) : (own ?? bracketed);
  const plain = { ...axis, name: heading.name, unit, description: axis.description ?? heading.unit };
  const kind = kindOf(plain);
  return {
    ...plain,
    kind:
      vertical && !unit && (kind === 'length' || kind === 'unknown') ? (vertical === 'time' ? 'time' : 'length') : kind,
    step: axis.uneven ? smallestStep(axis.uneven) : axis.step,
    last: axis.uneven?.at(-1) ?? tidy(axis.first) + (count - 1) * (axis.step ?? 0),
  };
}
