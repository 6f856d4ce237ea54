// From a job's sources and receivers to points that lie in the domain.

import { ONE } from '../../../engine/complex.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Boundaries, Domain } from '../../../engine/grid/geometry.ts';
import type { DirectedPoint, Source } from '../../../engine/grid/points.ts';
import { lookUp } from '../../../engine/grid/property.ts';
import { LIMITS } from '../../../models/common/limits.ts';
import { type Notes, whole } from '../../../models/common/notes.ts';
import { TRAITS } from '../../../models/common/quantities.ts';
import type { Job } from '../schema/job.ts';
import { Datums } from './datums.ts';
import { dimensionsOf, freeSurfaceWarnings, refuseSourcesOnFreeSurface } from './geometry.ts';
import { nearestOffset } from './near-field.ts';
import type { OpenedModel } from './open-model.ts';
import { handOutSpreads } from './own-spreads.ts';
import { expandPoints, type SurveyPoint } from './points.ts';
import { groupShots } from './shots.ts';
import { type ListedSurvey, type Receiver, Spreads, sensorOf, towedBy } from './spreads.ts';
import { stationKey } from './stations.ts';

export interface Survey extends Pick<Notes, 'warnings' | 'assumptions'> {
  /** A force has its `direction` in its position. */
  sources: (Source & { name?: string })[];
  /** For each shot, the sources that fire. */
  shots: number[][];
  spreads: Spreads;
  /** The least distance from a source to a receiver that records it. */
  nearestOffset: number;
}

function refuseRivalSpreads(shots: number[][], sources: SurveyPoint[]): void {
  const spreadOf = (index: number): string | undefined =>
    sources[index].receivers
      ?.map((receiver) => `${stationKey(receiver)} ${receiver.datum} ${receiver.relativeTo}`)
      .join();
  for (const [first, ...others] of shots) {
    const rival = others.find((index) => sources[index].receivers && spreadOf(index) !== spreadOf(first));
    if (rival === undefined) continue;
    throw new InputError(
      `Sources ${first} and ${rival} fire together, but have different receivers. Give the shot's spread to source ${first} alone.`,
    );
  }
}

function refuseTooManyTraces(sources: SurveyPoint[], receivers: SurveyPoint[], hasTerrain: boolean): void {
  const own = sources.reduce((sum, source) => sum + (source.receivers?.length ?? 0), 0);
  const towed = receivers.filter(({ relativeTo }) => relativeTo).length ? sources.length * receivers.length : 0;
  const isHung = receivers.some(
    ({ relativeTo, datum }) => relativeTo && (datum === 'seafloor' || (datum && hasTerrain)),
  );
  const [traces, limit] = isHung || own > LIMITS.points ? [own + towed, LIMITS.points] : [towed, LIMITS.traces];
  if (traces <= limit) return;
  throw new InputError(
    `The shots' spreads make ${whole(traces)} traces, more than the limit of ${whole(limit)}. Split the shots between jobs.`,
  );
}

/** A spread that moves stays one list for as long as its depths are the same for every shot. */
async function listSurvey(
  sources: SurveyPoint[],
  receivers: SurveyPoint[],
  shots: number[][],
  datums: Datums,
): Promise<ListedSurvey> {
  const placed = async (spread: SurveyPoint[], source?: number): Promise<Receiver[]> => {
    const whose = source === undefined ? '' : ` of source ${source}`;
    const towed = spread.map((receiver) => towedBy(receiver, sources[source ?? 0]));
    return datums.place(towed, 'Receiver', whose);
  };
  const listed: ListedSurvey = { sources: sources.map(({ x, y, z }) => ({ x, y, z })), receivers: [] };
  const moves = receivers.some(({ relativeTo }) => relativeTo);
  let common = moves ? undefined : await placed(receivers);
  for (const [first] of shots) {
    const own = sources[first].receivers;
    if (!own && !moves) continue;
    const spread = await placed(own ?? receivers, first);
    if (!own) common ??= spread;
    if (own || spread.some(({ z }, index) => z !== common?.[index].z)) listed.sources[first].receivers = spread;
  }
  listed.receivers = (common ?? []).map((receiver, index) => {
    const { x, y, relativeTo } = receivers[index];
    return relativeTo ? { ...receiver, x, y, relativeTo } : receiver;
  });
  return listed;
}

function* sensorsOf(spreads: Spreads): Generator<DirectedPoint> {
  for (const receiver of spreads.receivers()) yield sensorOf(receiver);
}

export async function openSurvey(
  job: Job,
  opened: OpenedModel,
  domain: Domain,
  boundaries: Boundaries,
  raysOnly = false,
): Promise<Survey> {
  const frame = { baseDir: '.', dimensions: dimensionsOf(domain), map: opened.map, datum: opened.surface?.datum };
  const givenSources = await expandPoints(job.sources, { ...frame, role: 'sources' });
  const givenReceivers = await expandPoints(job.receivers, { ...frame, role: 'receivers' });
  const warnings = [...givenSources.warnings, ...givenReceivers.warnings];
  const assumptions = [...givenSources.assumptions, ...givenReceivers.assumptions];
  if (givenSources.points.length === 0)
    throw new InputError('The job has no source. Give at least one point in "sources".');
  const terrain = opened.surface?.terrain;
  const datums = new Datums(opened, domain);
  const settled = await datums.place(givenSources.points, 'Source');
  refuseSourcesOnFreeSurface(settled, { domain, boundaries, terrain });
  const { sources: points, receivers } = handOutSpreads(settled, givenReceivers.points, warnings);
  const shots = groupShots(job.survey?.simultaneous, points.length);
  refuseRivalSpreads(shots, points);
  refuseTooManyTraces(points, receivers, terrain !== undefined);
  const spreads = new Spreads(await listSurvey(points, receivers, shots, datums), shots);

  const { density } = opened.model;
  const densityAt = density && (await lookUp(density, points));
  const sources = points.map(({ x, y, z, direction, name, weight = ONE }) => {
    const position = { x, y, z, ...(direction && { direction }) };
    return { position, weight, density: densityAt?.(position) ?? 1, name };
  });
  const anyReceiver = (test: (receiver: SurveyPoint) => boolean): boolean =>
    receivers.some(test) || points.some((source) => source.receivers?.some(test));
  const isBelowSurface = ({ datum }: SurveyPoint): boolean => datum === 'surface';
  if (
    boundaries.top !== 'free' &&
    !terrain &&
    (givenSources.points.some(isBelowSurface) || anyReceiver(isBelowSurface))
  )
    warnings.push(
      'The top is not a free surface, so belowSurface is measured from the top of the domain. Set boundaries.top to "free" for one.',
    );
  if (!raysOnly && !density && spreads.hasVelocities)
    warnings.push(
      `The model has no density, so particle velocities are those of ${TRAITS.density.water} kg/m3. Give model.density for another.`,
    );
  return {
    sources,
    shots,
    spreads,
    nearestOffset: shots.reduce((least, members, shot) => {
      const fired = members.map((index) => points[index]);
      return Math.min(least, nearestOffset(fired, spreads.of(shot)));
    }, Infinity),
    warnings: [...new Set(warnings), ...freeSurfaceWarnings(sensorsOf(spreads), { domain, boundaries, terrain })],
    assumptions: [...new Set(assumptions)],
  };
}
