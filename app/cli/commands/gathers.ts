import { resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { countOf } from '../../../engine/format.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import type { GatherOptions } from '../../workflows/gathers/gather.ts';
import { numberList, positiveNumber, refuseExisting } from '../options/common.ts';
import { interruptSignal, printJson, warn } from '../terminal/print.ts';
import { reportMisses } from '../terminal/solve-report.ts';

interface Flags extends GatherOptions {
  out: string;
  overwrite?: boolean;
  json?: boolean;
}

function waveletOption(text: string): WaveletSpec {
  const [, type, numbers] = /^(ricker|ormsby)(?::(.*))?$/i.exec(text) ?? [];
  if (!type) return { type: 'file', file: resolve(text) };
  const values = numbers ? numberList(numbers) : [];
  if (/ricker/i.test(type) && values.length === 1) return { type: 'ricker', peakFrequency: values[0] };
  const [a, b, c, d] = values;
  if (/ormsby/i.test(type) && values.length === 4) return { type: 'ormsby', corners: [a, b, c, d] };
  throw new InvalidArgumentError('Give ricker:PEAK or ormsby:F1,F2,F3,F4 in Hz, or a file of times and amplitudes.');
}

async function run(dir: string, { out, overwrite, json, ...options }: Flags): Promise<void> {
  refuseExisting([out], overwrite);
  const { openRun } = await import('../../jobs/results/open-run.ts');
  const { writeGathers } = await import('../../workflows/gathers/write-gathers.ts');
  const sweep = await openRun(dir);
  const written = await writeGathers(sweep, out, { ...options, signal: interruptSignal() });
  for (const warning of written.warnings) warn(warning);
  reportMisses(sweep.record.solves, sweep.record, dir);
  if (json) return printJson(written);
  console.log(
    `Wrote ${countOf(written.traces, 'trace')} of ${written.samples} samples at ${written.sampleInterval} s to ${out}.`,
  );
}

export function register(program: Command): void {
  program
    .command('gathers')
    .description('make SEG-Y shot gathers from the run of a frequency sweep')
    .argument('<folder>', 'the run folder')
    .requiredOption('--out <file>', 'the SEG-Y file')
    .option('--wavelet <wavelet>', "ricker:PEAK, ormsby:F1,F2,F3,F4 or a file (default: the job's)", waveletOption)
    .option('--sample-interval <seconds>', 'between the samples of a trace', positiveNumber)
    .option('--length <seconds>', 'the record length', positiveNumber)
    .option('--overwrite', 'replace the file')
    .option('--json', 'print what was written as JSON')
    .action(run);
}
