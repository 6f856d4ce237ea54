/** Runs several methods on one solve, one after another and each in a fresh session. */

import { perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatBytes } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { dimensionOf, type Grid } from '../../../engine/grid/grid.ts';
import { type Layout, layoutWith } from '../../jobs/plan/layout.ts';
import { type PlanOptions, type Resources, resourcesOf } from '../../jobs/plan/resources.ts';
import { type Runner, withRunner } from '../../jobs/runner/runner.ts';
import { type SolverSpec, solverSettings } from '../../jobs/schema/solver.ts';
import { eachPosition } from '../papers/model-problem.ts';
import { type Contender, parseContenders } from './contenders.ts';
import type { Subject } from './subject.ts';

export interface ComparedMethod {
  name: string;
  solver: SolverSpec;
  unknowns: number;
  converged: boolean;
  iterations: number;
  /** Stencil work on all levels, in applications of the finest one. */
  operatorApplications: number;
  setUpSeconds: number;
  solveSeconds: number;
  /** The planned peak of the solver. */
  memoryBytes: number;
  residual: number;
  /** Relative to the reference's field, in the L2 norm. Null while no method has converged. */
  difference: number | null;
  /** Against a model problem's exact solution. */
  error?: number;
  /** The residual after each iteration as the method knew it, and the time since the solve began. */
  history: { residual: number; seconds: number }[];
  notes: string[];
}

export interface Comparison {
  formatVersion: 1;
  title: string;
  threads: number;
  /** The first method that converged. */
  reference: string | null;
  methods: ComparedMethod[];
  /** Those of the usual methods that do not suit the job. */
  skipped: { name: string; reason: string }[];
}

interface CompareOptions extends PlanOptions {
  methods?: string[];
  onStart?(name: string): void;
}

interface Entry extends Contender {
  onGrid: Grid;
  layout: Layout;
}

/** The job's own settings first, where they name a method. */
function usualContenders({ solver }: Subject, grid: Grid): Contender[] {
  const names = ['deflation', 'madp', 'cslp', 'polynomial', ...(dimensionOf(grid) === 2 ? ['direct'] : [])];
  const own = (solver.method ?? 'auto') === 'auto' ? [] : [{ name: `job (${solver.method})`, solver, grid: {} }];
  return [...own, ...parseContenders(names)];
}

async function planEntry(subject: Subject, contender: Contender, resources: Resources): Promise<Entry> {
  const { tolerance, precision, maxIterations } = subject.solver;
  const solver = { tolerance, precision, maxIterations, ...contender.solver };
  const onGrid = await subject.gridWith(contender.grid);
  const given = solverSettings(solver);
  const budgetBytes = Math.min(resources.budgetBytes, given.maxMemoryBytes ?? Infinity);
  // The reference's field is held beside this method's.
  const fieldBytes = 2 * onGrid.unknowns * (given.precision === 'single' ? 8 : 16);
  const layout = layoutWith(onGrid, given, { ...resources, budgetBytes, shots: 1, fieldBytes }, 1);
  if (!layout.fits) {
    throw new InputError(
      `It needs ${formatBytes(Math.max(layout.memoryBytes, layout.solver.arenaBytes))} of memory, more than it can have here. Leave it out, or compare at a lower frequency.`,
    );
  }
  return { ...contender, solver, onGrid, layout };
}

const PROBES_ACROSS = { 2: 60, 3: 16 };

/** Where fields on different grids are compared: evenly spread, and a wavelength from any source. */
function probesOf(grid: Grid, sources: Point[]): Point[] {
  const extent = perAxis((axis) => grid.domain[axis] ?? [0, 0]);
  const shape = perAxis((axis) => (grid.domain[axis] ? PROBES_ACROSS[dimensionOf(grid)] : 1));
  const spacing = perAxis((axis) => (extent[axis][1] - extent[axis][0]) / shape[axis]);
  const probes: Point[] = [];
  eachPosition({ shape, spacing, origin: perAxis((axis) => extent[axis][0] + spacing[axis] / 2) }, (at) =>
    probes.push(at),
  );
  const wavelength = grid.step * grid.pointsPerWavelength;
  const far = probes.filter((at) =>
    sources.every(({ x, y, z }) => Math.hypot(at.x - x, at.y - y, at.z - z) > wavelength),
  );
  return far.length > 0 ? far : probes;
}

function relativeDifference(values: ArrayLike<number>, reference: ArrayLike<number>): number {
  let [difference, size] = [0, 0];
  for (let i = 0; i < reference.length; i++) {
    difference += (values[i] - reference[i]) ** 2;
    size += reference[i] ** 2;
  }
  return difference === 0 ? 0 : Math.sqrt(difference / size);
}

async function runEntry(
  runner: Runner,
  subject: Subject,
  { name, solver, onGrid, layout }: Entry,
  probes?: Point[],
): Promise<{ row: ComparedMethod; values: ArrayLike<number> }> {
  const [problem, shot] = [await subject.setUp(onGrid, layout.settings), await subject.shot(onGrid)];
  const [history, notes]: [ComparedMethod['history'], string[]] = [[], [...onGrid.warnings]];
  const began = performance.now();
  let ready = began;
  const result = await runner.solveOne(problem, layout.solver, shot, {
    receivers: probes ?? [],
    field: 'window',
    onPrepared(prepared) {
      ready = performance.now();
      notes.push(...prepared.notes);
    },
    onIteration: ({ residual }) => history.push({ residual, seconds: (performance.now() - ready) / 1000 }),
  });
  const { converged, iterations, residual, field = [] } = result;
  const row: ComparedMethod = {
    ...{ name, solver, unknowns: onGrid.unknowns, converged, iterations, operatorApplications: result.sweeps },
    setUpSeconds: (ready - began) / 1000,
    solveSeconds: result.seconds,
    memoryBytes: layout.solver.memoryBytes,
    residual,
    difference: null,
    error: subject.errorOf?.(onGrid, field),
    history,
    notes: [...notes, ...result.notes],
  };
  return { row, values: probes ? result.receivers : field };
}

/** A method that is asked for by name and cannot run is refused before any other has started. */
export async function compare(subject: Subject, options: CompareOptions = {}): Promise<Comparison> {
  const resources = resourcesOf(options, solverSettings(subject.solver));
  const contenders = options.methods
    ? parseContenders(options.methods)
    : usualContenders(subject, await subject.gridWith({}));
  const entries: Entry[] = [];
  const skipped: Comparison['skipped'] = [];
  for (const contender of contenders) {
    try {
      entries.push(await planEntry(subject, contender, resources));
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      if (options.methods) throw new InputError(`${contender.name} cannot run. ${cause.message}`);
      skipped.push({ name: contender.name, reason: cause.message });
    }
  }
  if (entries.length === 0) throw new InputError(`No method can run. ${skipped[0]?.reason ?? 'Name at least one.'}`);

  const windows = new Set(entries.map(({ onGrid }) => JSON.stringify(onGrid.window)));
  const probes = windows.size > 1 ? probesOf(entries[0].onGrid, subject.sources) : undefined;
  const methods: ComparedMethod[] = [];
  let reference: { name: string; values: ArrayLike<number> } | undefined;
  for (const entry of entries) {
    options.onStart?.(entry.name);
    const { row, values } = await withRunner(resources, options.signal, (runner) =>
      runEntry(runner, subject, entry, probes),
    );
    if (row.converged) reference ??= { name: row.name, values };
    methods.push({ ...row, difference: reference ? relativeDifference(values, reference.values) : null });
  }
  return {
    formatVersion: 1,
    title: subject.title,
    threads: resources.threads,
    reference: reference?.name ?? null,
    methods,
    skipped,
  };
}
