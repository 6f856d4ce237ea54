import { join } from 'node:path';
import { countOf, formatBytes, formatHertz } from '../../../engine/format.ts';
import { describeAccuracy } from '../../jobs/accuracy/describe.ts';
import type { Plan } from '../../jobs/plan/describe.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import { describeOutcome, nameSolve, type RunRecord, type SolveRecord } from '../../jobs/results/record.ts';
import { type ProgressEvent, STAGES } from '../../workflows/solve/progress.ts';
import { EXIT } from './print.ts';
import type { ProgressDisplay } from './progress.ts';

/** In a longer run only the solves that need attention get a line. */
const MOST_LISTED_SOLVES = 32;
const MOST_LISTED_MISSES = 10;

export const formatShape = (shape: Xyz): string => Object.values(shape).join(' x ');

function headline(plan: Plan, done: number): string {
  const largest = plan.grids.reduce((a, b) => (b.unknowns > a.unknowns ? b : a));
  const what = `${countOf(plan.solves, 'solve')}${plan.reciprocity ? ' from the receivers' : ''}`;
  const where = plan.grids.length === 1 ? 'on' : `at ${plan.grids.length} frequencies, on up to`;
  const resumed = done ? ` ${done} done already.` : '';
  return `${what} ${where} ${formatShape(largest.shape)} nodes, with ${formatBytes(plan.peakMemoryBytes)} and ${countOf(plan.threads, 'thread')}.${resumed}`;
}

/** Turns the events of a solve into the bar and the lines above it. A quiet run keeps warnings and misses. */
export function solveReporter(display: ProgressDisplay, quiet: boolean): (event: ProgressEvent) => void {
  const told = new Set<string>();
  let [activity, reciprocal, misses] = [STAGES.reading, false, 0];
  const reportSolve = (solve: SolveRecord, total: number): void => {
    const name = nameSolve(solve, reciprocal);
    const isListed = solve.converged ? !quiet && total <= MOST_LISTED_SOLVES : ++misses <= MOST_LISTED_MISSES;
    if (isListed) display.line(`${name}: ${describeOutcome(solve)}`);
    for (const note of solve.notes) {
      const kind = note.replace(/[\d.e+-]+/g, '');
      if (!told.has(kind)) display.line(`Note (${name}): ${note}`);
      told.add(kind);
    }
  };
  return (event) => {
    if (event.type === 'warning') display.line(`Warning: ${event.message}`);
    if (event.type === 'solved') reportSolve(event.solve, event.total);
    if (event.type === 'planned') reciprocal = event.plan.reciprocity;
    if (quiet) return;
    if (event.type === 'planned') {
      for (const assumption of event.plan.assumptions) display.line(`Assumed: ${assumption}`);
      if (event.plan.solves > 0) display.line(headline(event.plan, event.done));
    } else if (event.type === 'stage') {
      activity = STAGES[event.stage] + (event.frequency ? ` ${formatHertz(event.frequency)}` : '');
    } else if (event.type === 'iteration') {
      activity = `${nameSolve(event, reciprocal)}: residual ${event.residual.toExponential(1)}`;
    }
    const count = event.total > 1 ? `${event.done}/${event.total}  ` : '';
    display.update(count + activity, event.fraction, event.secondsLeft);
  };
}

/** Says that solves missed the tolerance, and sets the exit status. */
export function reportMisses(solves: SolveRecord[], record: RunRecord, dir: string): void {
  const missed = solves.filter(({ converged }) => !converged).length;
  if (missed === 0) return;
  console.error(
    `${missed} of ${countOf(solves.length, 'solve')} missed the tolerance of ${record.job.solver?.tolerance}: do not ` +
      `trust ${missed === 1 ? 'it' : 'them'}. See ${join(dir, 'UNCONVERGED.txt')}. To try again, raise ` +
      'solver.maxIterations and run the same command; below 1e-6, set solver.precision to "double".',
  );
  process.exitCode = EXIT.unconverged;
}

export function describeProducts(record: RunRecord, dir: string): string {
  const fields = record.solves.filter(({ files }) => Object.keys(files).length > 0);
  const picture = record.solves.find(({ files }) => files.png)?.files.png;
  const products = [
    ...Object.values(record.files),
    ...(fields.length ? [countOf(fields.length, 'wavefield')] : []),
    ...(record.snapshots?.length ? [countOf(record.snapshots.length, 'snapshot')] : []),
  ];
  const lines = [`Results in ${dir}: ${['run.json', ...products].join(', ')}.`];
  if (record.accuracy) lines.push(`Estimated error: ${describeAccuracy(record.accuracy)}.`);
  if (picture) lines.push(`Picture: ${join(dir, picture)}`);
  else if (fields.length === 0 && record.solves.length === 1) {
    lines.push(
      'output.wavefield is [], so there is no wavefield or picture. For both, add --wavefield npy --overwrite.',
    );
  }
  return lines.join('\n');
}
