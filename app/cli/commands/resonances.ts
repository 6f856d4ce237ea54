import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import { refuseOverwrite } from '../../../models/io/output-file.ts';
import { RESONANCE_FILES, writeResonances } from '../../workflows/resonances/folder.ts';
import type { ResonanceOptions } from '../../workflows/resonances/resonances.ts';
import { positiveNumber } from '../options/common.ts';
import { EXIT, formatTable, printJson, warn } from '../terminal/print.ts';

interface Flags extends ResonanceOptions {
  out?: string;
  overwrite?: boolean;
  json?: boolean;
}

async function run(job: string, { out, overwrite, json, ...options }: Flags): Promise<void> {
  const files = out === undefined ? [] : Object.values(RESONANCE_FILES).map((name) => join(out, name));
  refuseOverwrite(files, overwrite);
  const { resonances } = await import('../../workflows/resonances/resonances.ts');
  const result = await resonances(job, options);
  if (out !== undefined) await writeResonances(out, result);
  const { modes: _, ...record } = result;
  const { frequencies, residuals, below, method, warnings, converged } = record;
  if (json) printJson(record);
  else {
    const rows = frequencies.map((frequency, i) => [`${i}`, `${roundTo(frequency, 6)}`, residuals[i].toExponential(1)]);
    console.log(`${countOf(rows.length, 'resonance')} below ${formatHertz(below)}, by ${method}.`);
    if (rows.length > 0) console.log(`\n${formatTable([['mode', 'Hz', 'residual'], ...rows])}`);
    for (const file of files) console.log(`Wrote ${file}`);
  }
  for (const warning of warnings) warn(warning);
  if (!converged) process.exitCode = EXIT.unconverged;
}

export function register(program: Command): void {
  program
    .command('resonances')
    .description('find the resonant frequencies and modes of a closed model')
    .argument('<job>', 'a job whose faces are all free or rigid')
    .option('--below <hz>', "the highest frequency to look at (default: the job's highest)", positiveNumber)
    .option('--points-per-wavelength <count>', 'of the slowest wave at that frequency (default: 12)', positiveNumber)
    .addOption(
      new Option('--method <name>', 'the eigensolver (default: shift-invert)').choices(['shift-invert', 'schur-cheb']),
    )
    .option('--out <dir>', 'a folder for resonances.json and modes.npy')
    .option('--overwrite', 'replace those files')
    .option('--json', 'print the resonances as JSON')
    .action(run);
}
