/** The one solve on which methods are compared: a job's, or a model problem's. */
import { totalmem } from 'node:os';
import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatHertz, roundTo } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import type { SolverSettings } from '../../../engine/methods/settings.ts';
import type { Problem, Shot } from '../../../engine/session/protocol.ts';
import { MODEL_PROBLEMS } from '../../../models/problems/catalogue.ts';
import { gridAt, openJob, setUp, shotAt } from '../../jobs/problem/open.ts';
import type { GridSpec } from '../../jobs/schema/grid.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { SolverSpec } from '../../jobs/schema/solver.ts';
import { errorOf, gridOf, setUpOf, shotOf } from '../papers/model-problem.ts';

export interface Subject {
  title: string;
  solver: SolverSpec;
  sources: Point[];
  gridWith(changes: GridSpec): Promise<Grid>;
  setUp(grid: Grid, settings: SolverSettings): Promise<Problem>;
  shot(grid: Grid): Promise<Shot>;
  /** Against the exact solution, where there is one. */
  errorOf?(grid: Grid, field: ArrayLike<number>): number | undefined;
  close(): void;
}

export interface JobChoice {
  baseDir?: string;
  /** In Hz; the job's highest unless given. */
  frequency?: number;
  /** Counted from 0. */
  source?: number;
  signal?: AbortSignal;
}

/** A sampling that is given replaces a spacing, and the other way round. */
const resampled = (changes: GridSpec): GridSpec =>
  changes.spacing || changes.pointsPerWavelength
    ? { spacing: undefined, pointsPerWavelength: undefined, ...changes }
    : changes;

export async function jobSubject(job: Job | string, choice: JobChoice): Promise<Subject> {
  const open = await openJob(job, choice);
  const { frequency = Math.max(...open.frequencies), source = 0 } = choice;
  if (!open.shots[source]) {
    open.close();
    throw new InputError(`There is no source ${source}. Choose one from 0 to ${open.shots.length - 1}.`);
  }
  const shot = shotAt(open, frequency, source);
  return {
    title: `${formatHertz(frequency)}, source ${source}`,
    solver: open.job.solver ?? {},
    sources: shot.sources.map(({ position }) => position),
    gridWith: async (changes) =>
      gridAt({ ...open, job: { ...open.job, grid: { ...open.job.grid, ...resampled(changes) } } }, frequency),
    setUp: (grid, settings) => setUp({ ...open, settings }, grid, frequency, 1),
    shot: async () => shot,
    close: open.close,
  };
}

export interface ProblemChoice {
  frequency?: number;
  wavenumber?: number;
  /** Across the domain; unless given, as many for each wavelength as in the usual setting. */
  cells?: number;
}

const FEWEST_CELLS = 4;
/** Planning reads the whole model, so a hopeless size is refused before that. */
const LEAST_BYTES_PER_NODE = 40;

export function problemSubject(name: string, choice: ProblemChoice): Subject {
  if (!Object.hasOwn(MODEL_PROBLEMS, name)) {
    throw new InputError(
      `There is no model problem ${JSON.stringify(name)}. Choose from: ${Object.keys(MODEL_PROBLEMS).join(', ')}.`,
    );
  }
  const { create, usual, takes = 'wavenumber' } = MODEL_PROBLEMS[name];
  const other = takes === 'wavenumber' ? 'frequency' : 'wavenumber';
  if (choice[other] !== undefined)
    throw new InputError(`"${name}" is set by its ${takes}. Give that in place of a ${other}.`);
  const value = choice[takes] ?? usual[0];
  const { cells = Math.max(FEWEST_CELLS, 2 * Math.ceil((usual[1] * value) / usual[0] / 2)) } = choice;
  if (cells < FEWEST_CELLS) throw new InputError(`A model problem needs ${FEWEST_CELLS} cells or more. Ask for more.`);
  const problem = create(value, cells);
  const nodes = nodeCount(problem.lattice.shape);
  if (nodes * LEAST_BYTES_PER_NODE > totalmem()) {
    throw new InputError(
      `${cells} cells across make ${nodes.toExponential(1)} nodes, too many for this machine. Lower the ${takes} or the cells.`,
    );
  }
  const isDistributed = typeof problem.source === 'function';
  return {
    title: `${name}, ${takes === 'frequency' ? formatHertz(value) : `k = ${roundTo(value, 6)}`}`,
    solver: { tolerance: 1e-6, precision: 'double' },
    sources: typeof problem.source === 'function' ? [] : [problem.source],
    gridWith(changes): Promise<Grid> {
      if (isDistributed && (changes.scheme === 'compact' || changes.stencil)) {
        throw new InputError(
          `"${name}" is defined for the standard second-order scheme. Leave out scheme and stencil.`,
        );
      }
      return gridOf(problem, resampled(changes));
    },
    setUp: (grid, settings) => setUpOf(problem, grid, settings),
    shot: (grid) => shotOf(problem, grid),
    errorOf: (grid, field) => errorOf(problem, grid, field),
    close: () => {},
  };
}
