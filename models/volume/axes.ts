import { AXES, type PerAxis } from '../../engine/axes.ts';
import { byAxis, type FileLayout } from '../common/layout.ts';
import { brief, type Notes, quoted } from '../common/notes.ts';
import { metresIn } from '../common/units.ts';
import { FINEST_METRES, isAngle, pointsUp, tidy } from './coordinates.ts';
import { reversed, type StoredVolume } from './stored-volume.ts';

/** An axis as a header or a coordinate array describes it. */
export interface NamedAxis {
  name: string;
  unit?: string;
  first: number;
  /** Negative where positions fall. */
  step?: number;
  up?: boolean;
}

/** By what the file says of its vertical axis, or else because all of it lies below zero. */
function isHeight(file: string, { name, first, up }: NamedAxis, last: number, notes: Notes): boolean {
  const reading = `The vertical axis of ${file} is taken as height, and turned into depth`;
  if (up ?? pointsUp(name)) notes.assumptions.push(`${reading}.`);
  if (up !== undefined || pointsUp(name)) return up ?? true;
  const isRisingDepth = /depth/i.test(name) && first < last && last < 0;
  if (Math.max(first, last) > 0 || first === last || isRisingDepth) return false;
  notes.warnings.push(`${reading}, because it runs from ${brief(first)} to ${brief(last)}.`);
  return true;
}

/** Gives a volume the spacing and origin of its axes, in metres, with every axis rising and z down. */
export function placeAxes(
  name: string,
  volume: StoredVolume,
  axes: PerAxis<NamedAxis | undefined>,
  layout: FileLayout,
  notes: Notes,
): StoredVolume {
  const placed = { ...volume, spacing: { ...volume.spacing }, origin: { ...volume.origin } };
  const lengths = AXES.filter((axis) => axes[axis] && !isAngle(axes[axis].name, axes[axis].unit));
  const unlabelled = lengths.filter((axis) => metresIn(axes[axis]?.unit ?? '') === undefined);
  const steps = unlabelled.filter((axis) => volume.shape[axis] > 1).map((axis) => Math.abs(axes[axis]?.step ?? 0));
  const inKilometres = steps.some((step) => step > 0) && steps.every((step) => step < FINEST_METRES);
  if (steps.some((step) => step > 0) && layout.spacing === undefined) {
    const unit = inKilometres ? `kilometres, since its steps are as small as ${brief(Math.max(...steps))}` : 'metres';
    notes.assumptions.push(
      `${name} names no unit of length for ${unlabelled.join(', ')}, which is taken to be ${unit}.`,
    );
    if (!inKilometres && steps.some((step) => step > 0 && step <= 1)) {
      notes.warnings.push(
        `The steps of ${name}, ${steps.map(brief).join(' and ')}, are small for metres. If they are not, give "spacing".`,
      );
    }
  }

  for (const axis of AXES) {
    const said = axes[axis];
    if (!said) continue;
    const count = volume.shape[axis];
    const last = tidy(said.first) + (count - 1) * (said.step ?? 0);
    const up = axis === 'z' && isHeight(name, said, last, notes);
    const sign = up ? -1 : 1;
    if (sign * (said.step ?? 0) < 0) placed.read = reversed(placed.read, count, axis);
    if (!lengths.includes(axis)) {
      if (byAxis(layout.spacing)[axis] === undefined)
        notes.warnings.push(`The axis ${quoted(said.name)} of ${name} is an angle, which gives no spacing in metres.`);
      continue;
    }
    const metres = metresIn(said.unit ?? '') ?? (inKilometres ? 1000 : 1);
    if (said.step) placed.spacing[axis] = tidy(Math.abs(said.step) * metres);
    placed.origin[axis] = tidy(Number((Math.min(sign * said.first, sign * last) * metres).toFixed(9))) + 0;
  }
  return placed;
}
