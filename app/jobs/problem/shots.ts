import { InputError } from '../../../engine/errors.ts';
import type { ExportFormat } from '../../../models/export/formats.ts';
import type { Job } from '../schema/job.ts';
import type { SurveySpec } from '../schema/survey.ts';
import type { Spreads } from './spreads.ts';
import { type Stations, stationsOf } from './stations.ts';

export function groupShots(simultaneous: SurveySpec['simultaneous'], sources: number): number[][] {
  const all = Array.from({ length: sources }, (_, index) => index);
  if (!Array.isArray(simultaneous)) return simultaneous ? [all] : all.map((index) => [index]);
  for (const [shot, members] of simultaneous.entries()) {
    const unknown = members.find((index) => index >= sources);
    if (unknown !== undefined) {
      throw new InputError(
        `survey.simultaneous[${shot}] names source ${unknown}, but the sources run from 0 to ${sources - 1}. Correct the index.`,
      );
    }
    if (new Set(members).size < members.length) {
      throw new InputError(`survey.simultaneous[${shot}] names a source twice. Name it once, and give it a weight.`);
    }
  }
  return simultaneous;
}

/** A sweep for gathers keeps no wavefield unless asked. Snapshots are made from the NPY files. */
export function wavefieldFormats({ output, time }: Pick<Job, 'output' | 'time'>): ExportFormat[] {
  const asked = output?.wavefield ?? (time ? [] : ['npy']);
  return [...new Set<ExportFormat>(time?.snapshots?.length ? ['npy', ...asked] : asked)];
}

/**
 * The stations to solve from in place of some shots, or of all, if reciprocity is to be used. This depends on the job
 * alone, so that every shard decides alike.
 */
export function reciprocalStations(job: Job, spreads: Spreads, shots?: number[]): Stations | undefined {
  const choice = job.survey?.reciprocity ?? 'auto';
  const { stencil = 'standard', radiation = 'first-order', dirichlet = 0 } = job.grid ?? {};
  const isSymmetric = stencil === 'standard' && radiation === 'first-order' && dirichlet === 0;
  if (choice === true && !isSymmetric) {
    throw new InputError(
      'Reciprocity does not hold with grid.stencil, grid.radiation or grid.dirichlet. Leave out survey.reciprocity.',
    );
  }
  if (!choice || !isSymmetric || spreads.traces === 0) return undefined;
  const tooMany = choice === 'auto' ? (shots?.length ?? spreads.shots) : Infinity;
  const stations = stationsOf(spreads, shots, tooMany);
  return stations.receivers.length < tooMany ? stations : undefined;
}

/** As `reciprocalStations`, for a run that may have to keep the wavefield of each shot. */
export function stationsToSolve({ job, spreads }: { job: Job; spreads: Spreads }): Stations | undefined {
  const isForced = job.survey?.reciprocity === true;
  const keepsFields = wavefieldFormats(job).length > 0;
  const stations = keepsFields && !isForced ? undefined : reciprocalStations(job, spreads);
  if (!isForced || (stations && !keepsFields)) return stations;
  throw new InputError(
    'survey.reciprocity gives receiver values only. Give receivers and set output.wavefield to [], or leave it out.',
  );
}
