import { nodeCount } from '../../../engine/axes.ts';
import { type Complex, mul } from '../../../engine/complex.ts';
import { floatArray } from '../../../engine/compute/precision.ts';
import { roundTo } from '../../../engine/format.ts';
import type { Prepared, Problem, ShotResult } from '../../../engine/session/protocol.ts';
import type { Step } from '../../jobs/plan/schedule.ts';
import { indicesBetween } from '../../jobs/plan/shard.ts';
import type { GridRecord } from '../../jobs/problem/geometry.ts';
import { gridRecord } from '../../jobs/problem/geometry.ts';
import { type OpenJob, setUp, strengthAt } from '../../jobs/problem/open.ts';
import { wavefieldFormats } from '../../jobs/problem/shots.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import type { BatchWork, SessionPool } from '../../jobs/runner/runner.ts';
import { type Acquisition, multiplyInPlace } from './firing.ts';
import type { Progress } from './progress.ts';
import type { RunStore } from './run-store.ts';

export interface RunContext {
  open: OpenJob;
  acquisition: Acquisition;
  solvesPerFrequency: number;
  store: RunStore;
  progress: Progress;
  signal: AbortSignal;
  /** Ends the whole run: for faults of the disk and of the caller, as against those of one solve. */
  halt(cause: unknown): void;
}

/** Solves what is missing of one frequency. A solve that throws is marked, and the others go on. */
export class StepRunner {
  readonly #context: RunContext;
  readonly #step: Step;
  readonly #pending: Set<number>;
  readonly #keepsField: boolean;
  readonly #window: GridRecord;
  readonly #strength: Complex;
  #prepared?: Prepared;

  constructor(context: RunContext, step: Step) {
    this.#context = context;
    this.#step = step;
    this.#window = gridRecord(step.grid.window, step.grid.domain);
    this.#strength = strengthAt(context.open, step.frequency);
    this.#keepsField = wavefieldFormats(context.open.job).length > 0;
    const isMissing = (index: number): boolean => !context.store.isDone(this.#taskOf(index));
    this.#pending = new Set(indicesBetween(step.first, step.end).filter(isMissing));
  }

  get hasWork(): boolean {
    return this.#pending.size > 0;
  }

  async run(pool: SessionPool): Promise<void> {
    const { open, acquisition, progress, signal } = this.#context;
    const { frequency, grid, layout, first, end } = this.#step;
    progress.emit({ type: 'stage', stage: 'preparing', frequency });
    const problem = await setUp(open, grid, frequency, end - first);
    for (const index of [...this.#pending].filter((index) => !acquisition.fire(index).shot)) {
      await this.#keep(problem, index, this.#silence());
    }
    if (!this.hasWork) return;
    const onPrepared = (prepared: Prepared): void => {
      if (!this.#prepared) progress.emit({ type: 'stage', stage: 'solving', frequency });
      this.#prepared = prepared;
    };
    try {
      await pool.run(problem, layout, [...this.#pending], this.#batchWork(problem), { signal, onPrepared });
    } catch (cause) {
      signal.throwIfAborted();
      for (const index of this.#pending) await this.#keep(problem, index, failure(cause));
    }
  }

  #batchWork(problem: Problem): BatchWork<number> {
    const { acquisition, progress, signal, open } = this.#context;
    const { frequency } = this.#step;
    const work: BatchWork<number> = async (session, batch, again) => {
      let results: ShotResult[];
      try {
        results = await session.solve(
          batch.flatMap((index) => acquisition.fire(index).shot ?? []),
          {
            receivers: acquisition.sampled,
            field: this.#keepsField ? 'window' : undefined,
            signal,
            onIteration: ({ shot, iteration, residual }) => {
              progress.advance(this.#taskOf(batch[shot]), residual, open.settings.tolerance);
              progress.emit({ type: 'iteration', frequency, source: batch[shot], iteration, residual });
            },
          },
        );
      } catch (cause) {
        signal.throwIfAborted();
        if (batch.length === 1) await this.#keep(problem, batch[0], failure(cause));
        await again();
        if (batch.length > 1) for (const index of batch) await work(session, [index], again);
        return;
      }
      for (const [position, index] of batch.entries()) await this.#keep(problem, index, results[position]);
    };
    return work;
  }

  async #keep(problem: Problem, index: number, result: ShotResult & { error?: string }): Promise<void> {
    const { acquisition, store, progress, halt } = this.#context;
    const factor = mul(acquisition.fire(index).factor, this.#strength);
    const values = result.error ? new Float64Array() : acquisition.combine(result.receivers);
    multiplyInPlace(values, factor);
    if (result.field) multiplyInPlace(result.field, factor);
    const record = this.#recordOf(index, result, values.every(Number.isFinite));
    const task = this.#taskOf(index);
    try {
      await store.keep({ task, record, values, problem, field: result.field });
    } catch (cause) {
      halt(cause);
      throw cause;
    }
    this.#pending.delete(index);
    progress.finish(task);
    progress.emit({ type: 'solved', solve: record });
  }

  #recordOf(source: number, result: ShotResult & { error?: string }, hasValues: boolean): SolveRecord {
    const { frequency, frequencyIndex, grid, layout } = this.#step;
    return {
      frequency,
      frequencyIndex,
      source,
      converged: result.converged && hasValues,
      iterations: result.iterations,
      residual: Number.isFinite(result.residual) ? result.residual : null,
      seconds: roundTo(result.seconds, 4),
      grid: this.#window,
      files: {},
      method: layout.solver.method,
      backend: this.#prepared?.backend,
      unknowns: grid.unknowns,
      levels: this.#prepared?.levels ?? 0,
      sweeps: roundTo(result.sweeps, 4),
      history: result.history.filter(Number.isFinite).map((residual) => roundTo(residual)),
      notes: (this.#prepared?.notes ?? []).concat(result.notes),
      ...(result.error && { error: result.error }),
    };
  }

  #silence(): ShotResult {
    const { acquisition, open } = this.#context;
    const length = 2 * nodeCount(this.#step.grid.window.shape);
    const field = this.#keepsField ? floatArray(open.settings.precision, length) : undefined;
    return {
      ...NO_WORK,
      converged: true,
      residual: 0,
      receivers: new Float64Array(2 * acquisition.sampled.length),
      field,
    };
  }

  #taskOf(index: number): number {
    return this.#step.frequencyIndex * this.#context.solvesPerFrequency + index;
  }
}

const NO_WORK = { iterations: 0, seconds: 0, sweeps: 0, history: [], notes: [] };

function failure(cause: unknown): ShotResult & { error: string } {
  const error = (cause instanceof Error && cause.message) || String(cause);
  return { ...NO_WORK, converged: false, residual: Number.NaN, receivers: new Float64Array(), error };
}
