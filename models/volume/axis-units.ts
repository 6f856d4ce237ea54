import { AXES, type Axis, type PerAxis } from '../../engine/axes.ts';
import { byAxis } from '../common/layout.ts';
import { brief } from '../common/notes.ts';
import { FOOT } from '../common/quantities.ts';
import { unitSaid } from '../common/statements.ts';
import { metresIn } from '../common/units.ts';
import { FINEST_METRES } from './coordinates.ts';
import type { KnownAxis } from './named-axis.ts';
import type { Described } from './stored-volume.ts';

type Axes = Partial<PerAxis<KnownAxis>>;

const UNIT_WORDS = new Map([
  [1, 'metres'],
  [1000, 'kilometres'],
  [FOOT, 'feet'],
]);
const METRES_IN_DEGREE = 111_000;

const sizeOf = (axis?: KnownAxis): number => Math.abs(axis?.step ?? 0);

/** The unit in which an axis has the step that the job gives it. */
export const unitMatching = (step: number, spacing?: number): number | undefined =>
  [...UNIT_WORDS.keys()].find((metres) => spacing && Math.abs((Math.abs(step) * metres) / spacing - 1) < 1e-3);

/** Depths beside longitudes are kilometres by custom, and would in metres make the model a film. */
function isGeographicDepth({ x, y, z }: Axes): boolean {
  const degrees = Math.max(...[x, y].map((axis) => (axis?.kind === 'angle' ? Math.abs(axis.last - axis.first) : 0)));
  const deepest = z ? Math.max(Math.abs(z.first), Math.abs(z.last)) : Infinity;
  return deepest < 1000 && 150 * deepest < degrees * METRES_IN_DEGREE;
}

/** For the axes that name no unit: the unit that they are given, and the reason if that is more than the default. */
function guess(unnamed: Axis[], all: Axes, named: Partial<PerAxis<number>>): [metres: number, why?: string] {
  const steps = unnamed.map((axis) => sizeOf(all[axis]));
  if (unnamed.join() === 'z' && isGeographicDepth(all)) return [1000, 'as is usual beside longitude and latitude'];
  const isAlike = (other: Axis): boolean =>
    steps.every((step) => step < 4 * sizeOf(all[other]) && (named[other] !== 1000 || step < 5));
  const sibling = AXES.find((other) => (named[other] ?? 1) > 0.1 && (named[other] ?? 1) !== 1 && isAlike(other));
  if (sibling) return [named[sibling] ?? 1, `as along ${sibling}`];
  return [steps.every((step) => step < FINEST_METRES) ? 1000 : 1];
}

/** Metres in the unit of each of the `lengths` among a file's axes, and those for which that is a guess. */
export function axisUnits(
  { name, volume, layout, notes }: Described,
  axes: Axes,
  lengths: Axis[],
): { metres: Partial<PerAxis<number>>; guessed: Axis[] } {
  const metres: Partial<PerAxis<number>> = {};
  for (const axis of lengths) {
    const { unit = '', uneven, mayBeStale } = axes[axis] as KnownAxis;
    const byJob = uneven ? undefined : unitMatching(sizeOf(axes[axis]), byAxis(layout.spacing)[axis]);
    const own = metresIn(unit) ?? unitSaid(volume.said?.[axis === 'z' ? 'down' : 'across'], sizeOf(axes[axis]));
    metres[axis] = metresIn(layout.axisUnits ?? '') ?? (mayBeStale ? (byJob ?? own) : (own ?? byJob));
  }
  const open = lengths.filter((axis) => metres[axis] === undefined);
  const guessed = open.filter((axis) => sizeOf(axes[axis]) > 0);
  if (guessed.length === 0) return { metres, guessed };

  const steps = guessed.map((axis) => sizeOf(axes[axis]));
  const [unit, why] = guess(guessed, axes, metres);
  for (const axis of open) metres[axis] = unit;
  const reading = `${name} names no unit of length for ${open.join(', ')}, which is taken to be ${UNIT_WORDS.get(unit) ?? `${brief(unit)} m`}`;
  const remedy = 'If it is not, give "axisUnits" or "spacing".';
  const isFilm =
    guessed.includes('z') &&
    100 * unit * sizeOf(axes.z) < (metres.x ?? 0) * sizeOf(axes.x) &&
    sizeOf(axes.z) < FINEST_METRES;
  if (isFilm && byAxis(layout.spacing).z === undefined) {
    notes.problems.push(
      `The step of ${name} along z, ${brief(sizeOf(axes.z))}, names no unit and is far too small for metres. If it is km, give "spacing" in metres; if it is seconds of two-way time, give "timeToDepth".`,
    );
  } else if (why) notes.warnings.push(`${reading}, ${why}. ${remedy}`);
  else if (guessed.some((axis) => byAxis(layout.spacing)[axis] === undefined || axes[axis]?.uneven)) {
    notes.assumptions.push(
      `${reading}${unit === 1 ? '' : `, since its steps are as small as ${brief(Math.max(...steps))}`}.`,
    );
    if (unit === 1 && steps.some((step) => step <= 1))
      notes.warnings.push(
        `The steps of ${name}, ${steps.map(brief).join(' and ')}, are small for metres. If they are kilometres or count samples, give "axisUnits" or "spacing".`,
      );
  }
  return { metres, guessed };
}
