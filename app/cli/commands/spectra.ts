import { type Command, Option } from 'commander';
import { InputError } from '../../../engine/errors.ts';
import type { TransformOptions } from '../../workflows/gathers/from-gathers.ts';
import { numberList, refuseExisting } from '../options/common.ts';
import { interruptSignal, printJson, warn } from '../terminal/print.ts';

interface Flags {
  out: string;
  job?: string;
  frequencies?: number[];
  damping?: number;
  overwrite?: boolean;
  json?: boolean;
}

async function requestOf({ job, frequencies, damping }: Flags): Promise<TransformOptions> {
  if (frequencies) return { frequencies, damping };
  if (!job) throw new InputError('Say which frequencies to take, with --frequencies or --job.');
  const { withJob } = await import('../../jobs/problem/open.ts');
  const { transformOptionsOf } = await import('../../workflows/gathers/from-gathers.ts');
  return withJob(job, {}, transformOptionsOf);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { out } = flags;
  const sidecar = `${out}.json`;
  refuseExisting([out, sidecar], flags.overwrite);
  const { gathersToFrequencies } = await import('../../workflows/gathers/from-gathers.ts');
  const { writeNpy } = await import('../../../models/formats/npy/write.ts');
  const { writeText } = await import('../../../models/io/output-file.ts');
  const request = await requestOf(flags);
  const { data, ...found } = await gathersToFrequencies(path, { ...request, signal: interruptSignal() });
  const about = { formatVersion: 1, frequencies: request.frequencies, damping: request.damping ?? 0, ...found };
  await writeNpy(out, { shape: found.shape, complex: true, values: data });
  await writeText(sidecar, `${JSON.stringify(about)}\n`);
  for (const warning of found.warnings) warn(warning);
  if (flags.json) return printJson(about);
  console.log(
    `Wrote ${found.shape.join(' x ')} values [frequency, source, receiver] to ${out}, and their geometry to ${sidecar}.`,
  );
}

export function register(program: Command): void {
  program
    .command('spectra')
    .description('turn SEG-Y shot gathers into frequency data, laid out like receivers.npy')
    .argument('<gathers>', 'a SEG-Y or SU file with positions in its trace headers')
    .requiredOption('--out <file>', 'the NPY file')
    .addOption(
      new Option('--job <file>', 'take the frequencies, damping, sources and receivers from a job').conflicts([
        'frequencies',
        'damping',
      ]),
    )
    .option('--frequencies <list>', 'in Hz, such as 3,4.5,6', numberList)
    .option('--damping <rate>', 'Laplace damping in 1/s', (text) => numberList(text)[0])
    .option('--overwrite', 'replace the files')
    .option('--json', 'print the geometry as JSON')
    .action(run);
}
