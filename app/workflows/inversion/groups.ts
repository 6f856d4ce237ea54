import { abs } from '../../../engine/complex.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatHertz } from '../../../engine/format.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import { isSameFrequency, listHertz } from './observed.ts';
import type { InversionGroup, InversionRecord } from './record.ts';

const DEFAULT_ITERATIONS = 10;

/** Of a sweep: the weakest frequencies to invert, below and above the wavelet's peak, and the least step between two. */
const LADDER = { below: 0.1, above: 0.7, ratio: 1.3 };

/** A sweep for gathers begins where the wavelet has no energy, and holds far more frequencies than an inversion needs. */
function ladderOf({ job, frequencies, wavelet }: OpenJob): number[] {
  const rising = frequencies.toSorted((a, b) => a - b);
  if (!job.time || !wavelet) return rising;
  const sizes = rising.map((frequency) => abs(wavelet.spectrum(frequency, 0)));
  const peak = sizes.reduce((most, size) => Math.max(most, size));
  const first = sizes.findIndex((size) => size >= LADDER.below * peak);
  const last = sizes.findLastIndex((size) => size >= LADDER.above * peak);
  const ladder = [rising[first]];
  for (const frequency of rising.slice(first, last + 1)) {
    if (frequency >= LADDER.ratio * ladder[ladder.length - 1]) ladder.push(frequency);
  }
  return ladder;
}

/** A folder of format 1 takes every frequency of a sweep. */
export function groupsOf(open: OpenJob, formatVersion: InversionRecord['formatVersion']): InversionGroup[] {
  const { job, frequencies } = open;
  const usual = formatVersion === 1 ? frequencies.toSorted((a, b) => a - b) : ladderOf(open);
  const { groups, iterations = DEFAULT_ITERATIONS, smoothing = 0 } = job.inversion ?? {};
  const given = groups ?? usual.map((frequency) => [frequency]);
  return given.map((entry, index) => {
    const group = Array.isArray(entry) ? { frequencies: entry } : entry;
    const own = group.frequencies.map((wanted) => {
      const found = frequencies.find((frequency) => isSameFrequency(frequency, wanted));
      if (found !== undefined) return found;
      throw new InputError(
        `inversion.groups[${index}] names ${formatHertz(wanted)}, but the job and its data have ${listHertz(frequencies)}. Choose among those.`,
      );
    });
    return {
      frequencies: [...new Set(own)].sort((a, b) => a - b),
      iterations: group.iterations ?? iterations,
      smoothing: group.smoothing ?? smoothing,
    };
  });
}

/**
 * The groups of an inversion that goes on from its folder. Those that are over stay as they were, the one in hand may be
 * given more iterations, and those to come may change freely.
 */
export function continuedGroups(wanted: InversionGroup[], earlier: InversionRecord, dir: string): InversionGroup[] {
  const last = earlier.steps.at(-1);
  if (!last) return wanted;
  const content = (group?: InversionGroup): string => digestOf([group?.frequencies, group?.smoothing]);
  const begun = earlier.groups.slice(0, last.group + 1);
  const changed = begun.findIndex((group, index) => content(group) !== content(wanted[index]));
  if (changed >= 0) {
    throw new InputError(
      `${dir} has inverted ${listHertz(begun[changed].frequencies)} as inversion.groups[${changed}], which the job has ` +
        'since changed. Add new groups at the end, choose another folder, or add --overwrite to start again.',
    );
  }
  const current = wanted[last.group];
  const { ending } = begun[last.group];
  const atLimit = last.iteration >= current.iterations ? 'iterations' : undefined;
  return [
    ...begun.slice(0, -1),
    { ...current, ending: ending && ending !== 'iterations' ? ending : atLimit },
    ...wanted.slice(last.group + 1),
  ];
}
