import { InputError } from '../../../engine/errors.ts';
import type { ExportFormat } from '../../../models/export/formats.ts';
import type { Job } from '../schema/job.ts';
import type { SurveySpec } from '../schema/survey.ts';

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

/** Whether to solve from the receivers. This depends on the job alone, so that every shard decides alike. */
export function usesReciprocity(job: Job, shots: number, receivers: number): boolean {
  const choice = job.survey?.reciprocity ?? 'auto';
  const { stencil = 'standard', radiation = 'first-order', dirichlet = 0 } = job.grid ?? {};
  const isSymmetric = stencil === 'standard' && radiation === 'first-order' && dirichlet === 0;
  if (choice === true && !isSymmetric) {
    throw new InputError(
      'Reciprocity does not hold with grid.stencil, grid.radiation or grid.dirichlet. Leave out survey.reciprocity.',
    );
  }
  const possible = isSymmetric && wavefieldFormats(job).length === 0 && receivers > 0;
  if (choice === 'auto') return possible && receivers < shots;
  if (choice && !possible) {
    throw new InputError(
      'survey.reciprocity gives receiver values only. Give receivers and set output.wavefield to [], or leave it out.',
    );
  }
  return choice;
}
