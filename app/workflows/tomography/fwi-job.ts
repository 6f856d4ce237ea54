import { basename, extname } from 'node:path';
import { roundTo } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { distancesOf, rangeOf } from '../../../engine/tomography/picks.ts';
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

/** A job that starts FWI from the model, with the survey of the picks. It lacks only the observed data. */
export function fwiJob(tomography: Tomography): Job {
  const { record, fit } = tomography;
  const lowest = Math.min(CYCLES[0] / rangeOf(fit.observed)[1], 1 / (RESIDUALS_PER_PERIOD * record.rmsSeconds));
  const longest = rangeOf(distancesOf({ ...record, ...fit }))[1];
  const plain = ({ x, y, z }: Point): Xyz => (record.dimensions === 3 ? { x, y, z } : { x, z });
  // A spread that rolled along with the shots is kept so, and not widened to every station.
  const rolls = 2 * record.picks < record.sources.length * record.receivers.length;
  const spreads = record.sources.map((): Xyz[] => []);
  for (const [pick, source] of fit.source.entries()) spreads[source].push(plain(record.receivers[fit.receiver[pick]]));
  return {
    name: `${titleOf(tomography)} FWI`,
    model: { vp: { file: FILES.model } },
    frequencies: CYCLES.map((cycles) => roundTo((lowest * cycles) / CYCLES[0], 2)),
    sources: record.sources.map((source, index) => ({
      ...plain(source),
      receivers: rolls ? spreads[index] : undefined,
    })),
    receivers: rolls ? undefined : record.receivers.map(plain),
    inversion: { sourceEstimation: true, offsets: { min: roundTo(NEAR_SHARE * longest, 2) } },
  };
}
