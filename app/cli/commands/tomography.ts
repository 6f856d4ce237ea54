import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { countOf, roundTo } from '../../../engine/format.ts';
import type { TomographyIteration } from '../../../engine/tomography/gauss-newton.ts';
import { DEFAULTS, STEP_METHODS } from '../../../engine/tomography/settings.ts';
import { FILES } from '../../workflows/tomography/record.ts';
import type { TomographyOptions } from '../../workflows/tomography/tomography.ts';
import { positiveNumber, wholeNumber, withThreads } from '../options/common.ts';
import { interruptSignal, printJson, warn } from '../terminal/print.ts';

interface Flags extends TomographyOptions {
  out: string;
  json?: boolean;
  quiet?: boolean;
}

function describeIteration({ iteration, rmsSeconds, chiSquared, smoothing }: TomographyIteration): string {
  const fit = `${String(iteration).padStart(4)}  RMS ${roundTo(1000 * rmsSeconds)} ms  chi-squared ${roundTo(chiSquared)}`;
  return iteration > 0 ? `${fit}  smoothing ${roundTo(smoothing)}` : fit;
}

async function run(path: string, { json, quiet, ...options }: Flags): Promise<void> {
  const { tomography } = await import('../../workflows/tomography/tomography.ts');
  const { record } = await tomography(path, {
    ...options,
    signal: interruptSignal(),
    onProgress: (iteration) => quiet || console.error(describeIteration(iteration)),
  });
  for (const warning of record.warnings) warn(warning);
  if (json) return printJson(record);
  if (quiet) return;
  for (const assumption of record.assumptions) console.error(`Assumed: ${assumption}`);
  const within = (name: string): string => join(options.out, name);
  console.log(
    `${countOf(record.picks, 'pick')}, to an RMS of ${roundTo(1000 * record.rmsSeconds)} ms. Model: ${within(FILES.model)}`,
  );
  if (existsSync(within(FILES.modelPicture)))
    console.log(`Pictures: ${within(FILES.modelPicture)} and ${within(FILES.fitPicture)}`);
  console.log(`For FWI from it: helmwave invert ${within(FILES.job)} --observed DATA --out DIR`);
}

export function register(program: Command): void {
  const command = program
    .command('tomography')
    .description('a velocity model from first-arrival picks')
    .argument('<picks>', 'an .sgt file, or a table of picks')
    .requiredOption('--out <dir>', 'the folder to write')
    .option('--sources <file>', "a table's file of source stations (default: shots.geo beside it)")
    .option('--receivers <file>', "a table's file of receiver stations (default: receivers.geo beside it)")
    .addOption(
      new Option('--time-unit <unit>', "of the file's times (default: its own word, or s)").choices(['s', 'ms', 'us']),
    )
    .addOption(new Option('--decimal <mark>', 'where the files leave it in doubt').choices(['.', ',']))
    .option('--dimensions <count>', '2 or 3 (default: 2 for stations along a line)', wholeNumber)
    .option('--error <seconds>', "of every pick (default: the file's own, or 0.001)", positiveNumber)
    .option('--spacing <metres>', "of the model's nodes along x and y; along z it is half", positiveNumber)
    .option('--depth <metres>', "of the model's base below the lowest ground", positiveNumber)
    .option(
      '--smoothing <weight>',
      'a fixed weight of the roughness (default: lowered until the picks fit)',
      positiveNumber,
    )
    .option(
      '--vertical-weight <share>',
      `of vertical against horizontal smoothing (default: ${DEFAULTS.verticalWeight})`,
      positiveNumber,
    )
    .option('--iterations <count>', `the most to make (default: ${DEFAULTS.iterations})`, wholeNumber)
    .addOption(
      new Option('--method <name>', `the preconditioner of each step (default: ${STEP_METHODS[0]})`).choices(
        STEP_METHODS,
      ),
    );
  withThreads(command)
    .option('--overwrite', 'replace an earlier result in the folder')
    .option('--json', 'print tomography.json')
    .option('--quiet', 'print only warnings and errors')
    .action(run);
}
