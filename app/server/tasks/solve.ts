import { countOf, formatHertz, formatSeconds, roundTo } from '../../../engine/format.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { type ProgressEvent, STAGES } from '../../workflows/solve/progress.ts';
import { solve } from '../../workflows/solve/solve.ts';
import { checkJob } from '../reader/open-models.ts';
import type { TaskContext, TaskOutcome, TaskProgress } from './task.ts';

const CURVES_SHOWN = 4;

/** Folds the solver's events into what the queue shows. */
function progressTracker(tolerance: number): (event: ProgressEvent) => TaskProgress {
  const curves = new Map<string, number[]>();
  const nameOf = (solve: { frequency: number; source: number }): string =>
    `${formatHertz(roundTo(solve.frequency, 4))}, source ${solve.source + 1}`;
  let activity = STAGES.reading;
  return (event) => {
    if (event.type === 'stage') {
      activity = STAGES[event.stage] + (event.frequency ? ` ${formatHertz(roundTo(event.frequency, 4))}` : '');
    } else if (event.type === 'iteration') {
      activity = `${STAGES.solving} ${formatHertz(roundTo(event.frequency, 4))}`;
      const values = event.iteration <= 1 ? [1] : (curves.get(nameOf(event)) ?? [1]);
      values[event.iteration] = event.residual;
      curves.set(nameOf(event), values);
    } else if (event.type === 'solved' && !curves.has(nameOf(event.solve))) {
      curves.set(nameOf(event.solve), [1, event.solve.residual ?? 1]);
    }
    for (const name of [...curves.keys()].slice(0, -CURVES_SHOWN)) curves.delete(name);
    return {
      label: event.total > 1 ? `${activity}, ${event.done} of ${event.total} done` : activity,
      fraction: event.fraction,
      secondsLeft: event.secondsLeft ?? undefined,
      curves: [...curves].map(([name, values]) => ({ name, values })),
      target: tolerance,
      stored: event.done,
    };
  };
}

function outcomeOf({ solves }: RunRecord, seconds: number): TaskOutcome {
  const missed = solves.filter((record) => !record.converged).length;
  if (missed === 0) return { message: `${countOf(solves.length, 'solve')} in ${formatSeconds(seconds)}` };
  return {
    message: `${missed} of ${countOf(solves.length, 'solve')} missed the tolerance and cannot be trusted. Allow more iterations in the solver settings.`,
    warning: true,
  };
}

export async function solveTask(job: Job, { access, folder, signal, report }: TaskContext): Promise<TaskOutcome> {
  const started = performance.now();
  report({ label: STAGES.reading });
  const track = progressTracker(job.solver?.tolerance ?? 1e-4);
  const run = await solve(await checkJob(job, access), {
    out: folder,
    signal,
    onProgress: (event) => report(track(event)),
  });
  return outcomeOf(run.record, (performance.now() - started) / 1000);
}
