import { countOf, formatHertz } from '../../../engine/format.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { invert } from '../../workflows/inversion/invert.ts';
import { modelObserved } from '../../workflows/inversion/model-observed.ts';
import type { InversionRecord } from '../../workflows/inversion/record.ts';
import { checkInversionJob } from '../reader/inversion-job.ts';
import type { TaskContext, TaskOutcome } from './task.ts';

export async function observeTask(job: Job, { access, folder, signal, report }: TaskContext): Promise<TaskOutcome> {
  const label = 'Modelling the observed data';
  report({ label });
  const { record } = await modelObserved(await checkInversionJob(job, access), {
    out: folder,
    signal,
    onProgress: ({ fraction, secondsLeft }) => report({ label, fraction, secondsLeft: secondsLeft ?? undefined }),
  });
  if (record.status === 'complete') return { message: `Modelled ${countOf(record.solves.length, 'shot record')}.` };
  return {
    message:
      'Some solves missed the tolerance, so the data were not taken. Allow more iterations in the solver settings.',
    warning: true,
  };
}

function outcomeOf({ status, error, steps, verdict }: InversionRecord): TaskOutcome {
  if (status === 'unconverged') return { message: error ?? 'A solve missed its tolerance.', warning: true };
  const made = countOf(steps.filter(({ iteration }) => iteration > 0).length, 'iteration');
  if (verdict?.grade === 'good') return { message: `Finished after ${made}, with a good fit.` };
  return { message: `Ended after ${made}, with a ${verdict?.grade ?? 'doubtful'} fit.`, warning: true };
}

export async function invertTask(job: Job, { access, folder, signal, report }: TaskContext): Promise<TaskOutcome> {
  let label = 'Reading the model and the data';
  let [groups, stored]: [InversionRecord['groups'], number | undefined] = [[], undefined];
  report({ label });
  const { record } = await invert(await checkInversionJob(job, access), {
    out: folder,
    signal,
    onProgress(event): void {
      if (event.type === 'started') [groups, stored] = [event.record.groups, event.record.steps.length];
      else if (event.type === 'step') stored = event.step.index + 1;
      else if (event.type === 'shots') {
        label = `${groups[event.group].frequencies.map(formatHertz).join(', ')}, iteration ${event.iteration}`;
      }
      report({ label, stored, fraction: event.fraction, secondsLeft: event.secondsLeft ?? undefined });
    },
  });
  return outcomeOf(record);
}
