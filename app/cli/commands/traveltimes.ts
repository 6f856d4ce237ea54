import type { Command } from 'commander';
import { countOf } from '../../../engine/format.ts';
import type { TraveltimeOptions } from '../../workflows/tomography/traveltimes.ts';
import { positiveNumber, withThreads } from '../options/common.ts';
import { interruptSignal, printJson, warn } from '../terminal/print.ts';
import { ProgressDisplay } from '../terminal/progress.ts';

async function run(path: string, { json, ...options }: TraveltimeOptions & { json?: boolean }): Promise<void> {
  const { traveltimes } = await import('../../workflows/tomography/traveltimes.ts');
  const display = new ProgressDisplay();
  const { data: _, ...about } = await traveltimes(path, {
    ...options,
    signal: interruptSignal(),
    onProgress: (fraction) => display.update('traveltimes', fraction),
  }).finally(() => display.close());
  for (const warning of about.warnings) warn(warning);
  if (json) return printJson({ file: options.out, ...about });
  for (const assumption of about.assumptions) console.error(`Assumed: ${assumption}`);
  const [sources, receivers] = about.shape;
  console.log(`First arrivals from ${countOf(sources, 'source')} at ${countOf(receivers, 'receiver')}: ${options.out}`);
}

export function register(program: Command): void {
  const command = program
    .command('traveltimes')
    .description("first-arrival times from a job's sources to its receivers")
    .argument('<job>', 'the job file')
    .requiredOption('--out <file>', 'an .npy file, indexed [source, receiver], or an .sgt file of picks')
    .option(
      '--spacing <metres>',
      "the widest spacing of the nodes (default: no coarser than the model's)",
      positiveNumber,
    );
  withThreads(command)
    .option('--overwrite', 'replace the file if it exists')
    .option('--json', 'print the shape and the lattice as JSON')
    .action(run);
}
