import type { Complex } from '../../../engine/complex.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { IterationEvent, ShotResult } from '../../../engine/session/protocol.ts';
import { indicesBetween } from '../../jobs/plan/resources.ts';
import type { ScheduledFrequency } from '../../jobs/plan/schedule.ts';
import type { Acquisition, Experiment } from '../../jobs/problem/acquisition.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { wavefieldFormats } from '../../jobs/problem/shots.ts';
import type { FrequencyRun, Runner } from '../../jobs/runner/runner.ts';
import type { BatchWork } from '../../jobs/runner/session-pool.ts';
import { solveRecord } from '../../jobs/runner/solve-record.ts';
import type { Progress } from './progress.ts';
import type { RunStore } from './run-store.ts';

export interface RunContext {
  open: OpenJob;
  acquisition: Acquisition;
  solvesPerFrequency: number;
  store: RunStore;
  progress: Progress;
  runner: Runner;
}

export function missingSolves({ store, solvesPerFrequency }: RunContext, plan: ScheduledFrequency): number[] {
  const firstTask = plan.frequencyIndex * solvesPerFrequency;
  return indicesBetween(plan.first, plan.end).filter((index) => !store.isDone(firstTask + index));
}

/** Solves and stores what is missing of one frequency. A solve that throws is marked, and the others go on. */
export async function solveFrequency(context: RunContext, run: FrequencyRun<ScheduledFrequency>): Promise<void> {
  const { open, acquisition, store, progress, runner } = context;
  const { frequency, frequencyIndex } = run.plan;
  const firstTask = frequencyIndex * context.solvesPerFrequency;
  const keepsField = wavefieldFormats(open.job).length > 0;
  const pending = new Set(missingSolves(context, run.plan));

  const keep = async (
    index: number,
    result: ShotResult & { error?: string },
    { factor, recorder }: Experiment = acquisition(frequency, index),
  ): Promise<void> => {
    const { error, field } = result;
    const values = error ? new Float64Array() : recorder.apply(result.receivers);
    multiplyInPlace(values, factor);
    if (field) multiplyInPlace(field, factor);
    const converged = result.converged && values.every(Number.isFinite);
    const record = { ...solveRecord(run, index, result), converged, ...(error && { error }) };
    try {
      await store.keep({ task: firstTask + index, record, values, problem: run.problem, field });
    } catch (cause) {
      runner.halt(cause);
      throw cause;
    }
    pending.delete(index);
    progress.finish(firstTask + index);
    progress.emit({ type: 'solved', solve: record });
  };

  const solveBatch: BatchWork = async (batch, solve, reset) => {
    const onIteration = ({ shot, iteration, residual }: IterationEvent): void => {
      progress.advance(firstTask + batch[shot], residual, open.settings.tolerance);
      progress.emit({ type: 'iteration', frequency, source: batch[shot], iteration, residual });
    };
    const experiments = batch.map((index) => acquisition(frequency, index));
    const shots = experiments.map(({ sources, receivers }) => ({ sources, receivers }));
    let results: ShotResult[];
    try {
      results = await solve(shots, {
        receivers: [],
        field: keepsField ? 'window' : undefined,
        onIteration,
      });
    } catch (cause) {
      runner.signal.throwIfAborted();
      if (batch.length === 1) await keep(batch[0], failure(cause));
      await reset();
      if (batch.length > 1) for (const index of batch) await solveBatch([index], solve, reset);
      return;
    }
    for (const [position, index] of batch.entries()) await keep(index, results[position], experiments[position]);
  };

  try {
    await run.deal([...pending], solveBatch);
  } catch (cause) {
    runner.signal.throwIfAborted();
    for (const index of pending) await keep(index, failure(cause));
  }
}

function multiplyInPlace(values: FloatArray, { re, im }: Complex): void {
  if (re === 1 && im === 0) return;
  for (let i = 0; i < values.length; i += 2) {
    const real = values[i];
    values[i] = real * re - values[i + 1] * im;
    values[i + 1] = real * im + values[i + 1] * re;
  }
}

const NO_WORK = { iterations: 0, seconds: 0, sweeps: 0, history: [], notes: [] };

function failure(cause: unknown): ShotResult & { error: string } {
  const error = (cause instanceof Error && cause.message) || String(cause);
  return { ...NO_WORK, converged: false, residual: Number.NaN, receivers: new Float64Array(), error };
}
