import { basename, extname } from 'node:path';
import { roundTo } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { distancesOf, rangeOf } from '../../../engine/tomography/picks.ts';
import { surfaceThrough } from '../../../engine/tomography/surface.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { FILES, type Tomography } from './record.ts';

/** The cycles that each frequency makes on its way to the farthest receiver. */
const CYCLES = [2, 3, 4.5];
/** The first period is at least this many RMS residuals long, so that no arrival is half a cycle off. */
const RESIDUALS_PER_PERIOD = 6;
/** Offsets below this share of the longest are left out, since no grid gets the field next to a source right. */
const NEAR_SHARE = 0.05;

export const titleOf = ({ record: { file } }: Tomography): string => basename(file, extname(file));

type Placed = Omit<Xyz, 'z'> & { z?: number; belowSurface?: number };

interface Setting {
  surface?: Job['model']['surface'];
  sourceAt(point: Point): Placed & { force?: { z: number } };
  receiverAt(point: Point): Placed & { component?: 'vz' };
}

/** Uneven ground is a free surface, with no pressure on it. So its sources are forces, and the receivers geophones. */
function settingOf({ record, surface: depths }: Tomography): Setting {
  const { lattice, dimensions, sources, receivers } = record;
  const across = ({ x, y }: Point): Omit<Xyz, 'z'> => (dimensions === 3 ? { x, y } : { x });
  const plain = (point: Point): Placed => ({ ...across(point), z: point.z });
  if (depths.every((depth) => depth === depths[0])) return { sourceAt: plain, receiverAt: plain };
  const ground = surfaceThrough([...sources, ...receivers], dimensions);
  const hung = (point: Point): Placed => ({
    ...across(point),
    belowSurface: Math.max(0, roundTo(point.z - ground(point.x, point.y), 6)),
  });
  const isBuried = (point: Point): boolean => point.z - ground(point.x, point.y) > lattice.spacing.z;
  return {
    surface: { file: FILES.surface, spacing: across(lattice.spacing), origin: across(lattice.origin) },
    sourceAt: (point) => (isBuried(point) ? hung(point) : { ...hung(point), force: { z: 1 } }),
    receiverAt: (point) => ({ ...hung(point), component: 'vz' }),
  };
}

/** A job that starts FWI from the model, with the survey of the picks. It lacks only the observed data. */
export function fwiJob(tomography: Tomography): Job {
  const { record, fit } = tomography;
  const lowest = Math.min(CYCLES[0] / rangeOf(fit.observed)[1], 1 / (RESIDUALS_PER_PERIOD * record.rmsSeconds));
  const longest = rangeOf(distancesOf({ ...record, ...fit }))[1];
  const { surface, sourceAt, receiverAt } = settingOf(tomography);
  // A spread that rolled along with the shots is kept so, and not widened to every station.
  const rolls = 2 * record.picks < record.sources.length * record.receivers.length;
  const spreads = record.sources.map((): Placed[] => []);
  for (const [pick, source] of fit.source.entries())
    spreads[source].push(receiverAt(record.receivers[fit.receiver[pick]]));
  return {
    name: `${titleOf(tomography)} FWI`,
    model: { vp: { file: FILES.model }, ...(surface && { surface }) },
    ...(surface && { boundaries: { top: 'free' } }),
    frequencies: CYCLES.map((cycles) => roundTo((lowest * cycles) / CYCLES[0], 2)),
    sources: record.sources.map((source, index) => ({
      ...sourceAt(source),
      receivers: rolls ? spreads[index] : undefined,
    })),
    receivers: rolls ? undefined : record.receivers.map(receiverAt),
    inversion: { sourceEstimation: true, offsets: { min: roundTo(NEAR_SHARE * longest, 2) } },
  };
}
