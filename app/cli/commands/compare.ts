import { mkdir } from 'node:fs/promises';
import { basename, join, parse } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatBytes, roundTo } from '../../../engine/format.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import type { PlanOptions } from '../../jobs/plan/resources.ts';
import { writeJson, writingTo } from '../../jobs/store/files.ts';
import type { Comparison } from '../../workflows/compare/compare.ts';
import type { JobChoice, ProblemChoice, Subject } from '../../workflows/compare/subject.ts';
import { MATRIX_FILE } from '../../workflows/matrices/files.ts';
import { positiveNumber, refuseExisting, repeated, wholeNumber, withResources } from '../options/common.ts';
import { EXIT, formatTable, interruptSignal, printJson, warn } from '../terminal/print.ts';
import { describeRanking } from '../terminal/ranking.ts';

interface Options extends PlanOptions, JobChoice, ProblemChoice {
  methods?: string[];
  problem?: string;
  rhs?: string;
  tolerance?: number;
  maxIterations?: number;
  out?: string;
  overwrite?: boolean;
  json?: boolean;
}

const index = (text: string): number => {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number, counting from 0.');
};

function describe({ title, threads, reference, methods }: Comparison): string {
  const hasError = methods.some(({ error }) => error !== undefined);
  const heading = [
    'method',
    'unknowns',
    'iterations',
    'applications',
    'set-up',
    'solve',
    'memory',
    'residual',
    'difference',
  ];
  const rows = methods.map((method, i) => [
    method.name,
    method.unknowns.toLocaleString('en-US'),
    `${method.iterations}${method.converged ? '' : ' (missed)'}`,
    Math.round(method.operatorApplications).toLocaleString('en-US'),
    `${roundTo(method.setUpSeconds, 2)} s`,
    `${roundTo(method.solveSeconds, 2)} s`,
    formatBytes(method.memoryBytes),
    method.residual.toExponential(1),
    reference && i === methods.findIndex(({ converged }) => converged)
      ? 'reference'
      : (method.difference?.toExponential(1) ?? '-'),
    ...(hasError ? [method.error?.toExponential(2) ?? '-'] : []),
  ]);
  return `${title}, ${countOf(threads, 'thread')}\n\n${formatTable([hasError ? [...heading, 'error'] : heading, ...rows])}`;
}

async function subjectOf(job: string | undefined, options: Options): Promise<Subject> {
  const { jobSubject, problemSubject } = await import('../../workflows/compare/subject.ts');
  const { problem, wavenumber, cells, source } = options;
  if (job !== undefined && [problem, wavenumber, cells].every((value) => value === undefined))
    return jobSubject(job, options);
  if (job === undefined && problem !== undefined && source === undefined) return problemSubject(problem, options);
  throw new InputError(
    'Give either a job file (with --source if you like), or --problem (with --wavenumber and --cells).',
  );
}

const MOST_CURVES = 10;

async function runOnMatrix(matrix: string, options: Options): Promise<void> {
  const {
    problem,
    wavenumber,
    cells,
    source,
    frequency,
    out = `${basename(matrix).replace(MATRIX_FILE, '')}-comparison`,
  } = options;
  if ([problem, wavenumber, cells, source, frequency].some((value) => value !== undefined)) {
    throw new InputError('A matrix has no frequency, source or model problem. Give --rhs for its right-hand side.');
  }
  const [record, plot] = [join(out, 'comparison.json'), join(out, 'convergence.png')];
  await writingTo(out, async () => {
    refuseExisting([record, plot], options.overwrite);
    const { rankMethods } = await import('../../workflows/matrices/rank-methods.ts');
    const ranking = await rankMethods(matrix, { ...options, onStart: (name) => console.error(`Running ${name}.`) });
    if (options.json) printJson(ranking);
    else console.log(describeRanking(ranking));
    const { convergencePng } = await import('../../workflows/compare/plot.ts');
    const methods = ranking.methods.map((method) => ({
      ...method,
      setUpSeconds: method.setupSeconds,
      solver: ranking,
    }));
    await mkdir(out, { recursive: true });
    await writeJson(record, ranking);
    await writeAtomically(plot, await convergencePng({ title: ranking.title, methods: methods.slice(0, MOST_CURVES) }));
    if (!options.json) console.log(`\nWritten: ${record}, ${plot}`);
    // Of all the methods, some are bound to miss. Only one that the user named is a failure.
    const wanted = options.methods ? methods : methods.slice(0, 1);
    if (wanted.length === 0 || !wanted.every(({ converged }) => converged)) process.exitCode = EXIT.unconverged;
  });
}

async function run(job: string | undefined, options: Options): Promise<void> {
  if (job !== undefined && MATRIX_FILE.test(job)) return runOnMatrix(job, options);
  if ([options.rhs, options.tolerance, options.maxIterations].some((value) => value !== undefined)) {
    throw new InputError(
      '--rhs, --tolerance and --max-iterations are for a matrix (.mtx). A job has its own solver settings.',
    );
  }
  const signal = interruptSignal();
  const subject = await subjectOf(job, { ...options, signal });
  const { out = `${options.problem ?? parse(job ?? '').name.replace(/\.job$/, '')}-comparison` } = options;
  const [record, plot] = [join(out, 'comparison.json'), join(out, 'convergence.png')];
  await writingTo(out, async () => {
    refuseExisting([record, plot], options.overwrite);
    const [{ compare }, { convergencePng }] = await Promise.all([
      import('../../workflows/compare/compare.ts'),
      import('../../workflows/compare/plot.ts'),
    ]);
    const comparison = await compare(subject, {
      ...options,
      signal,
      onStart: (name) => console.error(`Running ${name}.`),
    });
    if (options.json) printJson(comparison);
    else console.log(describe(comparison));
    for (const { name, reason } of comparison.skipped) warn(`${name} was left out. ${reason}`);
    for (const { name, notes } of comparison.methods) for (const note of notes) warn(`${name}: ${note}`);
    await mkdir(out, { recursive: true });
    await writeJson(record, comparison);
    await writeAtomically(plot, await convergencePng(comparison));
    if (!options.json) console.log(`\nWritten: ${record}, ${plot}`);
    if (!comparison.methods.every(({ converged }) => converged)) process.exitCode = EXIT.unconverged;
  }).finally(subject.close);
}

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('run several methods on one solve of a job or on a matrix, and give a table and a convergence plot')
    .argument('[job]', 'the job file, JSON or YAML, or a Matrix Market file (.mtx, .mtx.gz)')
    .option('--methods <list>', 'such as deflation,madp,cslp:krylov=idr; a wrong name lists them all', repeated)
    .option('--frequency <hz>', "the frequency (default: the job's highest)", positiveNumber)
    .option('--source <index>', 'the source, counting from 0 (default: 0)', index)
    .option('--problem <name>', "one of the papers' model problems in place of a job, such as constant-2d or wedge-3d")
    .option('--wavenumber <k>', "the model problem's wavenumber", positiveNumber)
    .option('--cells <count>', 'cells across the model problem', wholeNumber)
    .option('--rhs <file>', "a matrix's right-hand side (default: all ones)")
    .option('--tolerance <value>', 'for a matrix (default: 1e-8)', positiveNumber)
    .option('--max-iterations <count>', 'for a matrix (default: 3000)', wholeNumber)
    .option('--out <dir>', 'the folder for comparison.json and convergence.png (default: NAME-comparison)')
    .option('--overwrite', 'replace those files');
  withResources(command).option('--json', 'print the comparison as JSON').action(run);
}
