import { join } from 'node:path';
import type { Command } from 'commander';
import { describeAccuracy } from '../../jobs/accuracy/describe.ts';
import type { GradientOptions } from '../../workflows/inversion/gradient.ts';
import { loadPlugIn, withFitOptions } from '../options/fit.ts';
import { interruptSignal, printJson } from '../terminal/print.ts';
import { ProgressDisplay } from '../terminal/progress.ts';
import { reportMisses } from '../terminal/solve-report.ts';

interface Flags extends Omit<GradientOptions, 'misfit'> {
  misfit?: string;
  json?: boolean;
  quiet?: boolean;
}

async function run(path: string, { json, quiet, misfit, ...options }: Flags): Promise<void> {
  const { gradient } = await import('../../workflows/inversion/gradient.ts');
  const display = new ProgressDisplay();
  const record = await gradient(path, {
    ...options,
    misfit: await loadPlugIn(misfit),
    signal: interruptSignal(),
    onProgress(event) {
      if (event.type === 'warning') display.line(`Warning: ${event.message}`);
      else if (!quiet) display.update(`${event.done}/${event.total} shots`, event.done / event.total);
    },
  }).finally(() => display.close());
  const { out } = options;
  reportMisses(record.solves, record, out);
  if (json) return printJson(record);
  if (quiet) return;
  for (const assumption of record.assumptions) console.error(`Assumed: ${assumption}`);
  if (record.misfit === undefined) {
    return console.log(`Other shards are still to do; the last to end writes the gradient in ${out}.`);
  }
  const files = Object.values(record.files).flatMap((name) => (name.startsWith('gradient') ? [join(out, name)] : []));
  console.log(`Misfit ${record.misfit.toExponential(6)}. Gradient: ${files.join(', ')}`);
  if (record.accuracy) console.log(`Estimated error of the modelled data: ${describeAccuracy(record.accuracy)}.`);
}

export function register(program: Command): void {
  const command = program
    .command('gradient')
    .description('the misfit to observed data, and its derivative by vp, density or Q');
  withFitOptions(command).option('--illumination', 'write illumination.npy too').action(run);
}
