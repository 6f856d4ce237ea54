import { countOf, formatHertz } from '../../../../engine/format.ts';
import { openRun } from '../../../jobs/results/open-run.ts';
import { describeMiss, type RunRecord } from '../../../jobs/results/record.ts';
import type { Run } from '../../../jobs/results/run.ts';
import { plan } from '../../../workflows/inversion/plan.ts';
import { STAGES } from '../../../workflows/solve/progress.ts';
import type { SolveOptions } from '../../../workflows/solve/run-job.ts';
import { solve } from '../../../workflows/solve/solve.ts';
import type { Call, CallContext, JobParams } from './call.ts';
import { dataLabels } from './labels.ts';

/** Why a run's values cannot all be trusted. */
function shortfallOf(record: RunRecord): string | undefined {
  const made = record.reciprocalSolves ?? record.solves;
  const missed = made.filter(({ converged }) => !converged);
  if (missed.length > 0) {
    return `${missed.length} of ${countOf(made.length, 'solve')} missed the tolerance. ${describeMiss(missed[0], record)}`;
  }
  if (record.status === 'complete') return undefined;
  return 'The run is unfinished, and NaN stands for what it lacks. Solve the job again into its folder.';
}

async function holdRun(run: Run, context: CallContext): Promise<unknown> {
  const { dir, record } = run;
  const wavefield: Call = async (at: { frequencyIndex: number; source: number }, { warn }) => {
    const { data, solve } = await run.wavefield(at.frequencyIndex, at.source);
    if (!solve.converged) warn([describeMiss(solve, record)]);
    return { grid: solve.grid, values: data };
  };
  context.hold({ calls: { wavefield } });
  return { dir, record, receivers: await run.receivers(), labels: dataLabels(record), shortfall: shortfallOf(record) };
}

export const planCall: Call = async ({ job, ...options }: JobParams, { signal, warn }) => {
  const result = await plan(job, { ...options, signal });
  warn(result.warnings);
  return result;
};

export const solveCall: Call = async ({ job, ...options }: JobParams<SolveOptions>, context) => {
  const warned = new Set<string>();
  const warnOnce = (messages: string[]): void => {
    context.warn([...new Set(messages)].filter((message) => !warned.has(message)));
    for (const message of messages) warned.add(message);
  };
  let label = STAGES.reading;
  const run = await solve(job, {
    ...options,
    signal: context.signal,
    onProgress(event): void {
      if (event.type === 'warning') warnOnce([event.message]);
      if (event.type === 'stage')
        label = STAGES[event.stage] + (event.frequency ? ` ${formatHertz(event.frequency)}` : '');
      context.progress({ label, fraction: event.fraction, secondsLeft: event.secondsLeft });
    },
  });
  const { warnings, solves } = run.record;
  warnOnce([...warnings, ...solves.flatMap(({ converged, notes }) => (converged ? notes : []))]);
  return holdRun(run, context);
};

export const openRunCall: Call = async ({ dir }: { dir: string }, context) => holdRun(await openRun(dir), context);
