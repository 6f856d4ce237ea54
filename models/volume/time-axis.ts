import type { PerAxis } from '../../engine/axes.ts';
import { byAxis } from '../common/layout.ts';
import { brief } from '../common/notes.ts';
import { metresIn, secondsIn } from '../common/units.ts';
import type { KnownAxis } from './named-axis.ts';
import { type Described, reversed, type StoredVolume } from './stored-volume.ts';

/** In seconds. No model reaches further in two-way time, so larger numbers without a unit are milliseconds. */
const LONGEST_RECORD = 40;

/** Whether the vertical axis is time. A label that a program may have left there counts only if the steps bear it out. */
export function isInTime({ name, layout, notes }: Described, { x, z }: Partial<PerAxis<KnownAxis>>): boolean {
  if (layout.timeToDepth) return true;
  if (layout.vertical || z?.kind !== 'time') return false;
  const isTooLong = Math.abs(z.last - z.first) * (secondsIn(z.unit ?? '') ?? 0) > LONGEST_RECORD;
  const isLength = isTooLong || z.step === x?.step || byAxis(layout.spacing).z !== undefined;
  if (!(z.mayBeStale && isLength)) return true;
  notes.warnings.push(
    `${name} labels its z axis as time, but it is read as depth, which "vertical": "depth" confirms. If it is two-way time, give "timeToDepth".`,
  );
  return false;
}

/** The two-way time of each sample in seconds, as stored. */
function timesOf({ name, volume, layout, notes }: Described, z?: KnownAxis): number[] | undefined {
  const { timeStep } = layout;
  const counted = (first: number, step: number): number[] =>
    Array.from({ length: volume.shape.z }, (_, i) => first + i * step);
  const isTimed = z?.step && z.kind !== 'index' && !metresIn(z.unit ?? '');
  if (!isTimed) return timeStep ? counted(0, timeStep) : undefined;
  const longest = Math.max(Math.abs(z.first), Math.abs(z.last));
  const named = secondsIn(z.unit ?? '');
  const seconds = named ?? (longest > LONGEST_RECORD ? 1e-3 : 1);
  if (!named && !timeStep)
    notes.assumptions.push(`The times of ${name} are taken to be in ${seconds === 1 ? 'seconds' : 'milliseconds'}.`);
  // Interpretation programs count time upward, from 0 at the top.
  const sign = Math.max(z.first, z.last) <= 0 ? -1 : 1;
  const ways = /^(owt|oneway)/.test(z.name) ? 2 : 1;
  const scale = sign * (timeStep && !z.uneven ? timeStep / Math.abs(z.step ?? 1) : ways * seconds);
  return (z.uneven ?? counted(z.first, z.step ?? 0)).map((time) => time * scale + 0);
}

/** A volume in two-way time, with its earliest sample first. A job can use it only once it is taken to depth. */
export function inTime(described: Described, z?: KnownAxis): StoredVolume {
  const { name, volume, layout, notes } = described;
  const stored = timesOf(described, z);
  const falls = stored !== undefined && stored[1] < stored[0];
  const times = falls ? stored.toReversed() : stored;
  if (!layout.timeToDepth) {
    const span = times ? `, down to ${brief(times[times.length - 1])} s` : '';
    notes.problems.push(
      `The vertical axis of ${name} is two-way time${span}, and a model must be in depth. ` +
        'Velocities are taken to depth by "convert --time-to-depth interval" or "rms", by "timeToDepth" in the job, or by "Vertical axis" in the import dialog. If it is depth after all, give "vertical": "depth".',
    );
  } else if (!times) {
    notes.problems.push(
      `${name} does not say how far apart its samples are in time. Give "timeStep" in seconds, such as 0.004.`,
    );
  }
  const [{ z: _step, ...spacing }, { z: _first, ...origin }] = [volume.spacing, volume.origin];
  const read =
    falls || (layout.vertical === 'height' && !z?.step) ? reversed(volume.read, volume.shape.z, 'z') : volume.read;
  return { ...volume, spacing, origin, read, times, vertical: 'time' };
}
