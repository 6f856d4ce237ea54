import { nodeCount } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { realBytes } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatBytes, formatHertz, roundTo } from '../../../engine/format.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import { mediumSize } from '../../../engine/grid/medium.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import type { Property } from '../../../engine/grid/property.ts';
import { ForcingStore } from '../../../engine/inversion/field-memory.ts';
import { sampleShape } from '../../../engine/inversion/parameterisation.ts';
import { needsStoredMatrix } from '../../../engine/physics/second-order/variants.ts';
import { type ShotData, sweepFrequency } from '../../../engine/session/adjoint-state.ts';
import type { ShotResult } from '../../../engine/session/protocol.ts';
import { BARE_PROCESS_BYTES } from '../../jobs/plan/host-memory.ts';
import { chooseLayout, type Layout } from '../../jobs/plan/layout.ts';
import type { PlanOptions } from '../../jobs/plan/resources.ts';
import { type Resources, resourcesOf } from '../../jobs/plan/resources.ts';
import { toXyz } from '../../jobs/problem/geometry.ts';
import { gridAt, type OpenJob, setUp, shotAt } from '../../jobs/problem/open.ts';
import { describeOutcome, nameSolve } from '../../jobs/results/describe.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import { SessionPool } from '../../jobs/runner/runner.ts';

/** One shot at one frequency, by their indices in the job. */
export type Task = readonly [frequencyIndex: number, shot: number];

export const tasksOf = (frequencyIndices: number[], shots: number[]): Task[] =>
  frequencyIndices.flatMap((frequencyIndex) => shots.map((shot): Task => [frequencyIndex, shot]));

export const allTasks = ({ frequencies, shots }: OpenJob): Task[] =>
  tasksOf([...frequencies.keys()], [...shots.keys()]);

export interface Pass {
  vp: Property;
  /** What the grids are chosen from. They stay as they are for as long as it does. */
  summary: ModelSummary;
  tasks: Task[];
  change?: FloatArray;
  /** `position` is the task's place in `tasks`. */
  respond(position: number, data: ShotData): Float64Array | undefined;
  image?: Float64Array;
  illumination?: Float64Array;
  onShot?(): void;
}

/** A solve missed its tolerance, so there is no result to give. */
export class UnconvergedError extends Error {
  override name = 'UnconvergedError';
}

export function refuseMisses(solves: SolveRecord[]): void {
  const missed = solves.find(({ converged }) => !converged);
  if (!missed) return;
  throw new UnconvergedError(
    `A solve missed its tolerance (${nameSolve(missed, false)}: ${describeOutcome(missed)}). Raise ` +
      'solver.maxIterations; below 1e-6, set solver.precision to "double".',
  );
}

/** The incident and the adjoint field, and a right-hand side. */
const FIELDS_PER_SHOT = 3;

/** A job's survey with its solver's threads, to be run on any number of velocity models. */
export class Experiment {
  readonly open: OpenJob;
  readonly resources: Resources;
  /** The back end that the latest solve ran on. */
  backend = 'none';
  readonly #pool: SessionPool;
  readonly #forcings: ForcingStore;
  readonly #signal?: AbortSignal;

  constructor(open: OpenJob, options: PlanOptions) {
    if (open.receivers.length === 0) {
      throw new InputError('The job has no receivers, so there are no data to fit. Give some in "receivers".');
    }
    if (needsStoredMatrix(open.job.grid) || open.job.grid?.dirichlet) {
      throw new InputError(
        'Gradients are not available with grid.stencil, grid.radiation or grid.dirichlet. Leave those out.',
      );
    }
    this.open = open;
    this.resources = resourcesOf(options, open.settings);
    this.#pool = new SessionPool(this.resources);
    this.#forcings = new ForcingStore(open.settings.precision);
    this.#signal = options.signal;
  }

  gridAt(summary: ModelSummary, frequencyIndex: number): Grid {
    return gridAt({ ...this.open, summary }, this.open.frequencies[frequencyIndex]);
  }

  /** Refuses a frequency that cannot fit, before any work is done. Gives the grids' warnings. */
  check(summary: ModelSummary, frequencyIndices: number[], modelBytes: number): string[] {
    const warnings = frequencyIndices.flatMap((frequencyIndex) => {
      const grid = this.gridAt(summary, frequencyIndex);
      this.#layOut(grid, frequencyIndex, 1, modelBytes);
      return grid.warnings;
    });
    return [...new Set(warnings)];
  }

  /** Gives a record of each task, which is that of the worst of its solves. */
  async run(pass: Pass): Promise<SolveRecord[]> {
    const { vp, summary, tasks, change, image, illumination } = pass;
    const signal = this.#signal;
    const open = { ...this.open, model: { ...this.open.model, vp } };
    const records = new Array<SolveRecord>(tasks.length);
    for (const frequencyIndex of new Set(tasks.map(([index]) => index))) {
      const frequency = open.frequencies[frequencyIndex];
      const positions = new Map(tasks.flatMap(([index, shot], at) => (index === frequencyIndex ? [[shot, at]] : [])));
      const positionOf = (shot: number): number => positions.get(shot) as number;
      const grid = this.gridAt(summary, frequencyIndex);
      const layout = this.#layOut(grid, frequencyIndex, positions.size, 16 * nodeCount(sampleShape(vp)));
      const problem = await setUp(open, grid, frequency, positions.size);
      let solver = { method: '', levels: 0 };
      await sweepFrequency(
        {
          ...{ model: open.model, problem, receivers: open.receivers, change, image, illumination },
          forcings: this.#forcings,
          shotAt: (shot) => shotAt(open, frequency, shot),
          respond: (data) => pass.respond(positionOf(data.shot), data),
          onShot: (source, results) => {
            records[positionOf(source)] = { frequency, frequencyIndex, source, ...worstOf(results, grid), ...solver };
            pass.onShot?.();
          },
        },
        (work) =>
          this.#pool.run(
            problem,
            layout,
            [...positions.keys()],
            (session, batch) => work(batch, (shots, sampling) => session.solve(shots, { ...sampling, signal })),
            {
              signal,
              onPrepared: ({ backend, method, levels }) => {
                this.backend = backend;
                solver = { method, levels };
              },
            },
          ),
      );
    }
    return records;
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  #layOut(grid: Grid, frequencyIndex: number, shots: number, modelBytes: number): Layout {
    const { settings, frequencies, receivers } = this.open;
    const fieldBytes = 2 * realBytes(settings.precision) * grid.unknowns;
    const sumBytes = 24 * (grid.unknowns + mediumSize(grid)) + fieldBytes;
    const dataBytes = 32 * frequencies.length * this.open.shots.length * receivers.length;
    const hostBytes = BARE_PROCESS_BYTES + sumBytes + dataBytes + modelBytes;
    const demand = { ...this.resources, shots, fieldBytes: FIELDS_PER_SHOT * fieldBytes, hostBytes };
    const layout = chooseLayout(grid, settings, demand);
    if (layout.fits) return layout;
    const { budgetBytes } = this.resources;
    const limit = layout.memoryBytes > budgetBytes ? budgetBytes : layout.solver.ceilingBytes;
    throw new InputError(
      `At ${formatHertz(frequencies[frequencyIndex])} a gradient needs ${formatBytes(layout.memoryBytes)} of memory, but ` +
        `${formatBytes(limit)} is available. Lower the frequency, crop the domain, or allow more memory.`,
    );
  }
}

function worstOf(
  results: ShotResult[],
  { window, domain, unknowns }: Grid,
): Omit<SolveRecord, 'frequency' | 'frequencyIndex' | 'source' | 'method' | 'levels'> {
  const badness = ({ converged, residual }: ShotResult): number => (converged ? residual : Infinity);
  const { converged, iterations, residual } = results.reduce((a, b) => (badness(b) > badness(a) ? b : a));
  const total = (key: 'seconds' | 'sweeps'): number => roundTo(results.reduce((sum, one) => sum + one[key], 0));
  return {
    converged,
    iterations,
    residual: Number.isFinite(residual) ? residual : null,
    seconds: total('seconds'),
    grid: {
      shape: toXyz(window.shape, domain),
      spacing: toXyz(window.spacing, domain),
      origin: toXyz(window.origin, domain),
    },
    files: {},
    unknowns,
    sweeps: total('sweeps'),
    history: [],
    notes: [...new Set(results.flatMap(({ notes }) => notes))],
  };
}
