import type { Command } from 'commander';
import { countOf, formatHertz } from '../../../engine/format.ts';
import type { ExportMatrixOptions } from '../../workflows/matrices/export-matrix.ts';
import { index, withResources } from '../options/common.ts';
import { interruptSignal, printJson, warn } from '../terminal/print.ts';

async function run(job: string, { json, ...options }: ExportMatrixOptions & { json?: boolean }): Promise<void> {
  const { exportMatrix } = await import('../../workflows/matrices/export-matrix.ts');
  const exported = await exportMatrix(job, { ...options, signal: interruptSignal() });
  if (json) return printJson(exported);
  const { frequency, unknowns, entries, files, warnings } = exported;
  console.log(`${formatHertz(frequency)}: ${countOf(unknowns, 'unknown')}, ${countOf(entries, 'entry', 'entries')}.`);
  for (const file of files) console.log(`Wrote ${file}`);
  for (const warning of warnings) warn(warning);
}

export function register(program: Command): void {
  const command = program
    .command('matrix')
    .description("write a job's matrix, and a shot's right-hand side, as Matrix Market")
    .argument('<job>', 'the job file, JSON or YAML')
    .requiredOption('--out <file>', 'the file for the matrix')
    .option('--rhs <file>', 'a file for the right-hand side: .npy, or else Matrix Market')
    .option('--frequency-index <index>', 'which frequency, counted from 0, if the job has several', index)
    .option('--source <index>', 'which shot, counted from 0 (default: 0)', index)
    .option('--overwrite', 'replace those files');
  withResources(command).option('--json', 'print the files and sizes as JSON').action(run);
}
