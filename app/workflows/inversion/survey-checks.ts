// Holds what is known of observed data against the job. Data of another survey can be fitted too, by a wrong model.

import { abs, ONE, sub } from '../../../engine/complex.ts';
import { InputError } from '../../../engine/errors.ts';
import { countOf } from '../../../engine/format.ts';
import { describePoint } from '../../../engine/grid/geometry.ts';
import { fromMap } from '../../../models/common/map-placement.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import { type OpenJob, strengthAt } from '../../jobs/problem/open.ts';
import { type ResolvedJob, resolvedJob } from '../../jobs/problem/resolved.ts';
import { type ListedReceiver, type ListedSurvey, Spreads } from '../../jobs/problem/spreads.ts';
import { openWavelet } from '../../jobs/problem/wavelet.ts';
import { checksDepths, type FrequencyData } from '../gathers/from-gathers.ts';

/** What has been done to the traces already. */
export type Applied = Pick<FrequencyData, 'weights' | 'gates'>;

/** A run's record, which has a `job`, or the points of transformed gathers, with one source for each shot. */
export interface Description extends Partial<ListedSurvey>, Applied {
  frequencies?: number[];
  damping?: number;
  job?: ResolvedJob;
  shots?: number[][];
}

export interface Findings {
  warnings: string[];
  /** A sentence, if the job's sources are known not to have the data's wavelet. */
  unknownWavelet?: string;
  applied?: Applied;
}

/** In metres: points closer than this are the same point. Headers often hold whole metres. */
const SAME_PLACE = { run: 0.01, header: 1 };
const REMEDY = 'Give the job the sources and receivers of the data.';

type Differs = (theirs: Xyz, ours: Xyz) => boolean;

function checkPlaces(
  name: string,
  role: string,
  [theirs, ours]: ListedReceiver[][],
  differs: Differs,
  open: OpenJob,
): void {
  if (theirs.length !== ours.length) {
    throw new InputError(`${name} has ${countOf(theirs.length, role)}, but the job has ${ours.length}. ${REMEDY}`);
  }
  const moved = theirs.findIndex((point, i) => differs(point, ours[i]));
  if (moved >= 0) {
    const [there, here] = [theirs[moved], ours[moved]].map(({ x, y = 0, z }) =>
      describePoint({ x, y, z }, open.domain),
    );
    throw new InputError(`In ${name}, ${role} ${moved} lies at ${there}, but the job has it at ${here}. ${REMEDY}`);
  }
  const other = theirs.findIndex(({ component = 'p' }, i) => component !== (ours[i].component ?? 'p'));
  if (other < 0) return;
  const [there, here] = [theirs[other], ours[other]].map(({ component = 'p' }) => component);
  throw new InputError(`In ${name}, ${role} ${other} records ${there}, but in the job it records ${here}. ${REMEDY}`);
}

function checkSpreads(name: string, spreads: Spreads, differs: Differs, open: OpenJob): void {
  const isFixed = spreads.fixed && open.spreads.fixed;
  for (const shot of isFixed ? [0] : open.shots.keys()) {
    const pair = [spreads.of(shot), open.spreads.of(shot)];
    checkPlaces(isFixed ? name : `shot ${shot} of ${name}`, 'receiver', pair, differs, open);
  }
}

/** A weight matters unless the job estimates it, and a force always does. */
function checkFiring(name: string, theirs: ResolvedJob['sources'], open: OpenJob): void {
  const isEstimated = open.job.inversion?.sourceEstimation && open.shots.every(({ length }) => length === 1);
  const firing = ({ x, y, z, name, receivers, weight, ...rest }: (typeof theirs)[number]): string =>
    JSON.stringify({ ...rest, weight: isEstimated ? undefined : weight });
  const ours = resolvedJob(open).sources.map(firing);
  const other = theirs.findIndex((source, i) => firing(source) !== ours[i]);
  if (other < 0) return;
  const [there, here] = [firing(theirs[other]), ours[other]].map((text) => (text === '{}' ? 'a plain source' : text));
  throw new InputError(`In ${name}, source ${other} is ${there}, but in the job it is ${here}. ${REMEDY}`);
}

function boundaryWarnings(name: string, { boundaries }: ResolvedJob, open: OpenJob): string[] {
  const kindOf = (kind: string): string => (kind === 'free' || kind === 'rigid' ? kind : 'absorbing');
  return Object.entries(open.boundaries).flatMap(([face, kind]) => {
    const [theirs, ours] = [boundaries[face as keyof typeof boundaries], kind].map(kindOf);
    if (theirs === ours || (face.startsWith('y') && !open.domain.y)) return [];
    return [`The ${face} boundary is ${theirs} in ${name}, but ${ours} in the job. Set boundaries.${face} to match.`];
  });
}

async function waveletOfRun(name: string, { wavelet }: ResolvedJob, open: OpenJob): Promise<string | undefined> {
  if (wavelet && !open.wavelet) return `${name} was modelled with a wavelet, but the job has no wavelet.`;
  // The file of a run's wavelet may have gone since.
  const theirs = wavelet && (await openWavelet(wavelet).catch(() => open.wavelet));
  const differs = open.frequencies.some((frequency) => {
    const strength = theirs?.spectrum(frequency, open.damping) ?? ONE;
    return abs(sub(strength, strengthAt(open, frequency))) > 1e-3 * abs(strength);
  });
  return differs
    ? `${name} was modelled ${wavelet ? 'with another wavelet than' : 'without the wavelet of'} the job.`
    : undefined;
}

export const waveletOfGathers = (name: string, { wavelet }: OpenJob): string | undefined =>
  wavelet ? undefined : `${name} holds the spectrum of a source's wavelet, but the job has no wavelet.`;

async function checkRun(name: string, job: ResolvedJob, shots: number[][], open: OpenJob): Promise<Findings> {
  const differs: Differs = (a, b) => !(Math.hypot(a.x - b.x, (a.y ?? 0) - (b.y ?? 0), a.z - b.z) <= SAME_PLACE.run);
  checkPlaces(name, 'source', [job.sources, open.spreads.listed.sources], differs, open);
  if (JSON.stringify(shots) !== JSON.stringify(open.shots)) {
    throw new InputError(
      `The sources of ${name} fire in other shots than the job's. Give the job its survey.simultaneous.`,
    );
  }
  checkSpreads(name, new Spreads(job, shots), differs, open);
  checkFiring(name, job.sources, open);
  if (!job.domain.y !== !open.domain.y) {
    throw new InputError(
      `One of ${name} and the job is 2D and the other 3D, so their waves differ. Give both one domain.`,
    );
  }
  return { warnings: boundaryWarnings(name, job, open), unknownWavelet: await waveletOfRun(name, job, open) };
}

/** Headers may hold map coordinates, and give a depth of 0 where they know none. */
function headerDiffers(open: OpenJob): Differs {
  const [{ domain }, { map }, withDepths] = [open, open.opened, checksDepths(open)];
  return (theirs, ours) => {
    const places = [theirs, ...(map && !map.geographic ? [fromMap(map, theirs.x, theirs.y ?? 0)] : [])];
    const isThere = places.some(
      ({ x, y = 0 }) => Math.hypot(x - ours.x, domain.y ? y - (ours.y ?? 0) : 0) <= SAME_PLACE.header,
    );
    return !isThere || (withDepths && theirs.z !== 0 && Math.abs(theirs.z - ours.z) > SAME_PLACE.header);
  };
}

const isPoints = (value: unknown): value is Xyz[] =>
  Array.isArray(value) && value.every((point) => Number.isFinite(point?.x) && Number.isFinite(point?.z));

/** Refuses data whose points are not the job's. Whatever a description lacks goes unchecked. */
export async function checkDescription(name: string, about: Description, open: OpenJob): Promise<Findings> {
  const { job, shots, sources, receivers } = about;
  if (job && shots && isPoints(job.sources)) return checkRun(name, job, shots, open);
  const differs = headerDiffers(open);
  const ours = open.shots.map(([first]) => open.spreads.listed.sources[first]);
  if (isPoints(sources)) checkPlaces(name, 'source', [sources, ours], differs, open);
  if (isPoints(receivers)) {
    const listed = { sources: isPoints(sources) ? sources : ours.map(({ x, y, z }) => ({ x, y, z })), receivers };
    checkSpreads(
      name,
      new Spreads(
        listed,
        ours.map((_, shot) => [shot]),
      ),
      differs,
      open,
    );
  }
  const applied = { weights: about.weights, gates: about.gates };
  return { warnings: [], applied, unknownWavelet: isPoints(sources) ? waveletOfGathers(name, open) : undefined };
}
