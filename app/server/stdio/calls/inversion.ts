import { formatHertz } from '../../../../engine/format.ts';
import { type InvertOptions, invert } from '../../../workflows/inversion/invert.ts';
import { openInversion } from '../../../workflows/inversion/open-inversion.ts';
import type { InversionGroup } from '../../../workflows/inversion/record.ts';
import type { Call, JobParams } from './call.ts';
import { gridOf } from './labels.ts';

interface Step {
  dir: string;
  step?: number;
}

export const invertCall: Call = async ({ job, ...options }: JobParams<InvertOptions>, { signal, warn, progress }) => {
  let [label, groups]: [string, InversionGroup[]] = ['Reading the model and the data', []];
  progress({ label });
  const { dir, record } = await invert(job, {
    ...options,
    signal,
    onProgress(event): void {
      if (event.type === 'warning') warn([event.message]);
      else if (event.type === 'started') groups = event.record.groups;
      else if (event.type === 'shots') {
        label = `${groups[event.group].frequencies.map(formatHertz).join(', ')}, iteration ${event.iteration}`;
      }
      progress({ label, fraction: event.fraction, secondsLeft: event.secondsLeft });
    },
  });
  return { dir, record };
};

export const openInversionCall: Call = async (params: Step) => {
  const { dir, record } = await openInversion(params.dir);
  return { dir, record };
};

export const inversionVolumeCall: Call = async ({ dir, step, what }: Step & { what: 'model' | 'gradient' }) => {
  const { lattice, values } = await (await openInversion(dir))[what](step);
  return { grid: gridOf(lattice), values };
};

export const inversionDataFitCall: Call = async ({ dir, step }: Step) => (await openInversion(dir)).dataFit(step);
