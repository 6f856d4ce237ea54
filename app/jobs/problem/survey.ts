// From a job's sources and receivers to points that lie in the domain.
import { ONE } from '../../../engine/complex.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Boundaries, Domain } from '../../../engine/grid/geometry.ts';
import type { Source } from '../../../engine/grid/points.ts';
import { lookUp } from '../../../engine/grid/property.ts';
import { LIMITS } from '../../../models/common/limits.ts';
import { type Notes, whole } from '../../../models/common/notes.ts';
import type { Job } from '../schema/job.ts';
import { dimensionsOf, freeSurfaceWarnings, keepInside, refuseSourcesOnFreeSurface } from './geometry.ts';
import { nearestOffset } from './near-field.ts';
import type { OpenedModel } from './open-model.ts';
import { expandPoints, type SurveyPoint } from './points.ts';
import { groupShots } from './shots.ts';
import { type ListedReceiver, Spreads, towedBy } from './spreads.ts';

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
  for (const [first, ...others] of shots) {
    const own = JSON.stringify(others.length > 0 && sources[first].receivers);
    const rival = others.find((index) => sources[index].receivers && JSON.stringify(sources[index].receivers) !== own);
    if (rival === undefined) continue;
    throw new InputError(
      `Sources ${first} and ${rival} fire together, but have different receivers. Give the shot's spread to source ${first} alone.`,
    );
  }
}

function refuseTooManyTraces({ traces, fixed }: Spreads): void {
  if (fixed || traces <= LIMITS.traces) return;
  throw new InputError(
    `The survey has ${whole(traces)} traces, more than the limit of ${whole(LIMITS.traces)}. Split its shots between jobs.`,
  );
}

function spreadsInside(sources: SurveyPoint[], receivers: SurveyPoint[], shots: number[][], domain: Domain): Spreads {
  const inside = (spread: ListedReceiver[], source: number): ListedReceiver[] =>
    keepInside(
      spread.map((receiver) => towedBy(receiver, sources[source])),
      'Receiver',
      domain,
      ` of source ${source}`,
    );
  const moves = receivers.some(({ relativeTo }) => relativeTo);
  const listed = {
    sources: sources.map(({ x, y, z, receivers: own }, index) => ({ x, y, z, receivers: own && inside(own, index) })),
    receivers: moves ? receivers : keepInside(receivers, 'Receiver', domain),
  };
  const spreads = new Spreads(listed, shots);
  refuseTooManyTraces(spreads);
  if (moves) for (const [first] of shots) if (!sources[first].receivers) inside(receivers, first);
  return spreads;
}

export async function openSurvey(
  job: Job,
  opened: OpenedModel,
  domain: Domain,
  boundaries: Boundaries,
): Promise<Survey> {
  const frame = { baseDir: '.', dimensions: dimensionsOf(domain), map: opened.map };
  const givenSources = await expandPoints(job.sources, { ...frame, role: 'sources' });
  const givenReceivers = await expandPoints(job.receivers, { ...frame, role: 'receivers' });
  const points = keepInside(givenSources.points, 'Source', domain);
  if (points.length === 0) throw new InputError('The job has no source. Give at least one point in "sources".');
  refuseSourcesOnFreeSurface(points, domain, boundaries);
  const shots = groupShots(job.survey?.simultaneous, points.length);
  refuseRivalSpreads(shots, points);
  const spreads = spreadsInside(points, givenReceivers.points, shots, domain);

  const { density } = opened.model;
  const densityAt = density && (await lookUp(density, points));
  const sources = points.map(({ x, y, z, name, weight = ONE }) => {
    const position = { x, y, z };
    return { position, weight, density: densityAt?.(position) ?? 1, name };
  });
  const notes = [givenSources, givenReceivers];
  return {
    sources,
    shots,
    spreads,
    nearestOffset: shots.reduce((least, members, shot) => {
      const fired = members.map((index) => points[index]);
      return Math.min(least, nearestOffset(fired, spreads.of(shot)));
    }, Infinity),
    warnings: [
      ...notes.flatMap(({ warnings }) => warnings),
      ...freeSurfaceWarnings(spreads.receivers(), domain, boundaries),
    ],
    assumptions: notes.flatMap(({ assumptions }) => assumptions),
  };
}
