import type { Command } from 'commander';
import { countOf, roundTo } from '../../../engine/format.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { refuseOverwrite } from '../../../models/io/output-file.ts';
import type { LinsolveOptions, LinsolveRecord } from '../../workflows/matrices/linsolve.ts';
import { positiveNumber, wholeNumber } from '../options/common.ts';
import { EXIT, printJson, warn } from '../terminal/print.ts';

interface Flags extends LinsolveOptions {
  rhs?: string;
  out?: string;
  json?: boolean;
}

function describe({
  method,
  krylov,
  converged,
  iterations,
  residual,
  normalResidual,
  setupSeconds,
  solveSeconds,
}: LinsolveRecord): string {
  const outcome = !converged
    ? 'MISSED the tolerance'
    : normalResidual === undefined
      ? 'solved the system'
      : 'found the least-squares fit';
  const normal = normalResidual === undefined ? '' : `, normal residual ${normalResidual.toExponential(1)}`;
  return [
    `${method} (${krylov.toUpperCase()}) ${outcome} in ${countOf(iterations, 'iteration')}.`,
    `Relative residual ${residual.toExponential(1)}${normal}. Set-up ${roundTo(setupSeconds, 2)} s, solve ${roundTo(solveSeconds, 2)} s.`,
  ].join('\n');
}

async function run(matrix: string, { out, json, ...options }: Flags): Promise<void> {
  const inputs = options.rhs === undefined ? [matrix] : [matrix, options.rhs];
  refuseOverwrite(out === undefined ? [] : [out], true, inputs);
  const { linsolve } = await import('../../workflows/matrices/linsolve.ts');
  const { solution, ...record } = await linsolve(matrix, options);
  if (solution && out !== undefined) await writeNpy(out, solution);
  if (json) printJson({ formatVersion: 1, ...record });
  else console.log(describe(record) + (solution && out !== undefined ? `\nWrote ${out}` : ''));
  for (const note of record.notes) warn(note);
  if (!solution && out !== undefined) warn(`There is no solution, so ${out} was not written.`);
  if (!solution) process.exitCode = EXIT.unconverged;
}

export function register(program: Command): void {
  program
    .command('linsolve')
    .description('solve a sparse linear system, or fit it by least squares')
    .argument('<matrix>', 'a Matrix Market file, plain or gzipped')
    .option('--rhs <file>', 'NPY or Matrix Market, with a column for each right-hand side (default: all ones)')
    .option('--method <name>', 'such as amg-greedy or gemslr:rank=20; a wrong name lists them all (default: auto)')
    .option('--tolerance <value>', 'the true relative residual to reach (default: 1e-8)', positiveNumber)
    .option('--max-iterations <count>', 'when to give up (default: 20000)', wholeNumber)
    .option('--out <file>', 'an NPY file for the solution, which is replaced if it exists')
    .option('--json', 'print the outcome as JSON')
    .action(run);
}
