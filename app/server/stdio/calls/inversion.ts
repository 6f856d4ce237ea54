import { formatHertz } from '../../../../engine/format.ts';
import type { ParameterName } from '../../../../engine/inversion/parameterisation.ts';
import { type InvertOptions, invert } from '../../../workflows/inversion/invert.ts';
import { type Inversion, openInversion, storedProperties } from '../../../workflows/inversion/open-inversion.ts';
import type { InversionGroup } from '../../../workflows/inversion/record.ts';
import type { Call, CallContext, JobParams } from './call.ts';
import { gridOf } from './labels.ts';

interface Step {
  dir: string;
  step?: number;
}

function describe({ dir, record }: Inversion, warn: CallContext['warn']): unknown {
  if (record.verdict && record.verdict.grade !== 'good') warn([record.verdict.text]);
  return { dir, record, properties: storedProperties(record) };
}

export const invertCall: Call = async ({ job, ...options }: JobParams<InvertOptions>, { signal, warn, progress }) => {
  let [label, groups]: [string, InversionGroup[]] = ['Reading the model and the data', []];
  progress({ label });
  const inversion = await invert(job, {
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
  return describe(inversion, warn);
};

export const openInversionCall: Call = async ({ dir }: Step, { warn }) => describe(await openInversion(dir), warn);

type VolumeParams = Step & { what: 'model' | 'gradient'; parameter?: ParameterName };

export const inversionVolumeCall: Call = async ({ dir, step, what, parameter }: VolumeParams) => {
  const { lattice, values } = await (await openInversion(dir))[what](step, parameter);
  return { grid: gridOf(lattice), values };
};

export const inversionDataFitCall: Call = async ({ dir, step }: Step) => {
  const { observed, predicted } = await (await openInversion(dir)).dataFit(step);
  return { observed, predicted };
};
