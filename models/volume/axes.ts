// What each axis of a file is, decided here for every format.
import { AXES, type Axis, type PerAxis } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import { byAxis } from '../common/layout.ts';
import { indexMapOf } from '../common/map-placement.ts';
import { brief, quoted } from '../common/notes.ts';
import { metresIn, secondsIn } from '../common/units.ts';
import { axisUnits } from './axis-units.ts';
import { isMonotonic, tidy } from './coordinates.ts';
import { type KnownAxis, understood } from './named-axis.ts';
import { type Described, reversed, type StoredVolume } from './stored-volume.ts';
import { inTime, isInTime } from './time-axis.ts';
import { commonStep, evenDepths } from './uneven-depths.ts';

type Axes = Partial<PerAxis<KnownAxis>>;

function knownAxes({ name, volume, layout, notes }: Described): Axes {
  const axes: Axes = {};
  for (const axis of AXES) {
    const vertical = axis === 'z' ? volume.said?.vertical : undefined;
    const named = volume.namedAxes?.[axis] ?? (vertical === 'time' ? { name: 'time', first: 0 } : undefined);
    if (!named) continue;
    if (!named.uneven || (axis === 'z' && isMonotonic(named.uneven))) {
      axes[axis] = understood(named, volume.shape[axis], vertical);
    } else if (byAxis(layout.spacing)[axis] === undefined) {
      throw new InputError(
        `The coordinates ${quoted(named.name)} of ${name} are not evenly spaced. Resample the model onto a regular grid.`,
      );
    } else notes.warnings.push(`The ${axis} coordinates of ${name} are uneven, and give way to "spacing".`);
  }
  return axes;
}

/** Refuses what is no single section or volume. */
function checkOneModel({ name, volume, layout, notes }: Described, axes: Axes): void {
  if (layout.checkLayout === false) return;
  for (const axis of AXES.filter((each) => volume.shape[each] > 1)) {
    const { kind, name: label = '', mayBeStale } = axes[axis] ?? {};
    if (kind === 'batch' || (kind === 'time' && axis !== 'z')) {
      (mayBeStale ? notes.warnings : notes.problems).push(
        `${name} holds a batch of ${volume.shape[axis]} models along ${quoted(label)}, which is no direction in the earth. Save one of them alone. If that axis is ${axis} after all, add "checkLayout": false.`,
      );
    } else if (kind === 'angle' && axis === 'z' && !layout.vertical) {
      notes.problems.push(
        `${name} has no axis of depth: ${quoted(label)} is an angle, as in a map. Give a section or a volume, or correct "order".`,
      );
    }
  }
}

/** Why an axis's positions are not lengths, if they are not. */
function whyNoLength({ layout }: Described, axis: Axis, { kind, name, unit }: KnownAxis): string | undefined {
  const own = `its axis ${quoted(name)}`;
  if (kind === 'angle') return `${own} is an angle in degrees`;
  if (layout.axisUnits) return undefined;
  if (kind === 'index' || kind === 'batch') return `${own} counts samples`;
  if (unit && !metresIn(unit) && !secondsIn(unit))
    return `${own} is in ${quoted(unit)}, which is no known unit of length`;
  const isSettled = layout.vertical || byAxis(layout.spacing).z !== undefined;
  if (kind === 'unknown' && axis === 'z' && !isSettled)
    return `${own} is not known to be depth, which "vertical": "depth" or "height" would say`;
  return undefined;
}

/** By the job, by what the file says of its vertical axis, or else because all of it lies below zero. */
function isHeight({ name, layout, notes }: Described, z?: KnownAxis): boolean {
  if (layout.vertical || !z) return layout.vertical === 'height';
  const reading = `The vertical axis of ${name} is taken as height, and turned into depth`;
  if (z.up !== undefined || z.kind === 'height') {
    if (z.up !== false) notes.assumptions.push(`${reading}.`);
    return z.up ?? true;
  }
  const isRisingDepth = z.kind === 'depth' && z.first < z.last && z.last < 0;
  if (Math.max(z.first, z.last) > 0 || z.first === z.last || isRisingDepth) return false;
  notes.warnings.push(
    `${reading}, because it runs from ${brief(z.first)} to ${brief(z.last)}. "vertical" overrules it.`,
  );
  return true;
}

function onEvenDepths({ name, layout, notes }: Described, volume: StoredVolume, depths: number[]): StoredVolume {
  const step = byAxis(layout.spacing).z ?? commonStep(depths);
  const { count, read } = evenDepths(volume.read, depths, step);
  notes.assumptions.push(
    `The ${depths.length} depths of ${name} are uneven, and are interpolated linearly every ${brief(step)} m; "spacing" picks another step.`,
  );
  return {
    ...volume,
    shape: { ...volume.shape, z: count },
    spacing: { ...volume.spacing, z: step },
    read,
    samples: undefined,
  };
}

function placeLengths(described: Described, axes: Axes, up: boolean): StoredVolume {
  const { volume } = described;
  const unspaced: StoredVolume['unspaced'] = {};
  for (const axis of AXES) if (axes[axis]) unspaced[axis] = whyNoLength(described, axis, axes[axis]);
  const lengths = AXES.filter((axis) => axes[axis] && !unspaced[axis]);
  const { metres, guessed } = axisUnits(described, axes, lengths);
  let placed: StoredVolume = {
    ...volume,
    spacing: { ...volume.spacing },
    origin: { ...volume.origin },
    unspaced,
    depthUnit:
      axes.z?.step && lengths.includes('z')
        ? { metres: metres.z ?? 1, isGuess: guessed.includes('z') }
        : volume.depthUnit,
  };
  for (const axis of AXES) {
    const { first = 0, last = 0, step, uneven } = axes[axis] ?? {};
    const sign = axis === 'z' && up ? -1 : 1;
    if (sign * (step || 1) < 0) placed.read = reversed(placed.read, volume.shape[axis], axis);
    if (!lengths.includes(axis)) continue;
    const scale = sign * (metres[axis] ?? 1);
    if (step) placed.spacing[axis] = tidy(Math.abs(step * scale));
    placed.origin[axis] = tidy(Number(Math.min(scale * first, scale * last).toFixed(9))) + 0;
    if (uneven)
      placed = onEvenDepths(
        described,
        placed,
        uneven.map((position) => scale * position).sort((a, b) => a - b),
      );
  }
  return placed;
}

/** Gives a volume the spacing and origin of its axes, in metres, with every axis rising and z down. */
export function placeAxes(described: Described): StoredVolume {
  const { volume, layout } = described;
  const axes = knownAxes(described);
  checkOneModel(described, axes);
  const { z, ...across } = axes;
  let placed: StoredVolume;
  if (isInTime(described, axes)) {
    placed = inTime({ ...described, volume: placeLengths(described, across, false) }, z);
  } else {
    const up = isHeight(described, z);
    const isStated =
      z?.up !== undefined || z?.kind === 'depth' || z?.kind === 'height' || volume.said?.vertical === 'depth';
    placed = {
      ...placeLengths(described, axes, up),
      vertical: up ? 'height' : 'depth',
      verticalStated: layout.vertical !== undefined || (volume.verticalStated ?? isStated),
    };
  }
  return { ...placed, indexMap: volume.indexMap ?? indexMapOf(volume.map, placed.spacing, placed.origin) };
}
