import type { FloatArray, Precision } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatCount } from '../../../engine/format.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { CompressedRows } from '../../../engine/linalg/assembled.ts';
import type { Problem, RawCall, RawResults, RawSolution, Shot } from '../../../engine/session/protocol.ts';
import { SolverSession } from '../../../engine/session/session.ts';
import { withSteeredJob } from '../../jobs/accuracy/steer.ts';
import { checkMatrixFits, planHelmholtz } from '../../jobs/plan/helmholtz.ts';
import { type PlanOptions, type Resources, resourcesOf } from '../../jobs/plan/resources.ts';
import type { FrequencyPlan } from '../../jobs/plan/schedule.ts';
import { setUp, shotAt } from '../../jobs/problem/open.ts';
import type { Job } from '../../jobs/schema/job.ts';

export interface HelmholtzOptions extends PlanOptions {
  /** May be left out where the job has one frequency. */
  frequencyIndex?: number;
}

export interface HelmholtzCall {
  /** Takes the conjugate transpose of A in its place. */
  adjoint?: boolean;
  /** Cancels this call alone. */
  signal?: AbortSignal;
  onIteration?: (event: { iteration: number; residual: number }) => void;
}

/**
 * The linear system A u = f of one of a job's frequencies, exactly as its solver has it. Vectors hold every unknown,
 * the absorbing layers' too: complex, interleaved and indexed [z, y, x]. Calls run one after another.
 */
export interface Helmholtz {
  frequency: number;
  /** The nodes of the unknowns. */
  lattice: Lattice;
  /** Those of them that lie inside the domain. */
  window: Lattice;
  /** Of the arithmetic and of every result. */
  precision: Precision;
  tolerance: number;
  /** How many shots `source` knows. */
  shots: number;
  warnings: string[];
  apply(u: FloatArray, options?: Omit<HelmholtzCall, 'onIteration'>): Promise<FloatArray>;
  /** A solve that misses its tolerance does not reject: see `converged`. */
  solve(f: FloatArray, options?: HelmholtzCall): Promise<RawSolution>;
  matrix(options?: Pick<HelmholtzCall, 'signal'>): Promise<CompressedRows>;
  /** The right-hand side of one of the job's shots. */
  source(shot: number): Promise<FloatArray>;
  /** The pressure on `window` that a solution stands for. */
  pressure(u: FloatArray): Promise<FloatArray>;
  close(): Promise<void>;
}

function checkedIndex(name: string, index: number | undefined, count: number): number {
  if (index === undefined && count === 1) return 0;
  if (index !== undefined && Number.isInteger(index) && index >= 0 && index < count) return index;
  throw new InputError(`Say which ${name} of the job is meant, by an index from 0 to ${count - 1}.`);
}

function checkedVector(values: FloatArray, unknowns: number): FloatArray {
  if (!(values instanceof Float64Array || values instanceof Float32Array) || values.length !== 2 * unknowns) {
    throw new InputError(
      `The operator has ${formatCount(unknowns)} unknowns. Give a Float64Array or a Float32Array of their real and imaginary parts, interleaved.`,
    );
  }
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += values[i] * values[i];
  if (Number.isFinite(squares)) return values;
  throw new InputError('The vector holds NaN, or a value that is infinite or too large. Give finite numbers.');
}

interface SetUp {
  problem: Problem;
  plan: FrequencyPlan;
  resources: Resources;
  shots: Shot[];
  warnings: string[];
}

function helmholtzOf({ problem, plan, resources, shots, warnings }: SetUp, lifetime?: AbortSignal): Helmholtz {
  const { grid, settings, frequency } = problem;
  const session = new SolverSession(resources);
  let [isPrepared, isClosed] = [false, false];
  let queue: Promise<unknown> = Promise.resolve();

  async function inTurn<C extends RawCall>(call: C, options: HelmholtzCall = {}): Promise<RawResults[C['name']]> {
    if (isClosed) throw new InputError('The operator has been closed. Open it again.');
    const signal = AbortSignal.any([lifetime, options.signal].filter((one) => one !== undefined));
    const result = queue.then(async () => {
      signal.throwIfAborted();
      const mustPrepare = !isPrepared;
      // A call that is cancelled, or fails, takes the solver's memory with it.
      isPrepared = false;
      if (mustPrepare) await session.prepare(problem, { signal, plan: plan.layout.solver });
      const value = await session.raw(call, {
        signal,
        onIteration: ({ iteration, residual }) => options.onIteration?.({ iteration, residual }),
      });
      isPrepared = true;
      return value;
    });
    queue = result.catch(() => {});
    return result;
  }
  const vector = (values: FloatArray): FloatArray => checkedVector(values, grid.unknowns);

  return {
    frequency,
    lattice: grid.lattice,
    window: grid.window,
    precision: settings.precision,
    tolerance: settings.tolerance,
    shots: shots.length,
    warnings,
    apply: async (u, { adjoint = false, signal } = {}) =>
      (await inTurn({ name: 'apply', values: vector(u), adjoint }, { signal })).values,
    solve: async (f, options) => inTurn({ name: 'solve', values: vector(f), adjoint: !!options?.adjoint }, options),
    async matrix(options): Promise<CompressedRows> {
      checkMatrixFits(plan, resources);
      return inTurn({ name: 'matrix' }, options);
    },
    source: async (shot) =>
      (await inTurn({ name: 'source', shot: shots[checkedIndex('shot', shot, shots.length)] })).values,
    pressure: async (u) => (await inTurn({ name: 'pressure', values: vector(u) })).values,
    async close(): Promise<void> {
      isClosed = true;
      await queue;
      await session.close();
    },
  };
}

/** Opens one frequency of a job as a linear system. Its solver is set up at the first call, and kept until `close`. */
export const openHelmholtz = (job: Job | string, options: HelmholtzOptions = {}): Promise<Helmholtz> =>
  withSteeredJob(job, options, async (open) => {
    const resources = resourcesOf(options, open.settings);
    const index = checkedIndex('frequency', options.frequencyIndex, open.frequencies.length);
    const plan = planHelmholtz(open, resources, index);
    const problem = { ...(await setUp(open, plan.grid, plan.frequency, plan.shots)), settings: plan.layout.settings };
    const shots = open.shots.map((_, shot) => shotAt(open, plan.frequency, shot));
    const warnings = [...open.warnings, ...plan.grid.warnings];
    return helmholtzOf({ problem, plan, resources, shots, warnings }, options.signal);
  });
