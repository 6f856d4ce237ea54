import { type Command, Option } from 'commander';
import { InputError } from '../../../engine/errors.ts';
import { COMPONENTS, type Component } from '../../../models/stations/station.ts';
import type { TransformOptions } from '../../workflows/gathers/from-gathers.ts';
import { numberList, refuseExisting } from '../options/common.ts';
import { interruptSignal, printJson, warn } from '../terminal/print.ts';

interface Flags {
  out: string;
  job?: string;
  frequencies?: number[];
  damping?: number;
  perShot?: boolean;
  component?: Component;
  start?: number;
  overwrite?: boolean;
  json?: boolean;
}

async function requestOf({ job, frequencies, damping, perShot, component, start }: Flags): Promise<TransformOptions> {
  if (frequencies) return { frequencies, damping, perShot, component, traces: { start } };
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
  const about = { formatVersion: 1, ...found };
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
    .description('turn shot gathers into frequency data, laid out like receivers.npy')
    .argument('<gathers>', 'a SEG-Y, SU or SEG-2 file with positions in its trace headers, or a folder of them')
    .requiredOption('--out <file>', 'the NPY file')
    .addOption(
      new Option('--job <file>', 'take the frequencies, damping, sources, receivers and mutes from a job').conflicts([
        'frequencies',
        'damping',
        'perShot',
        'component',
        'start',
      ]),
    )
    .option('--frequencies <list>', 'in Hz, such as 3,4.5,6', numberList)
    .option('--damping <rate>', 'Laplace damping in 1/s', (text) => numberList(text)[0])
    .option('--per-shot', 'give each source the receivers of its own traces, as for a streamer')
    .addOption(new Option('--component <name>', 'keep to the traces of one component').choices(COMPONENTS))
    .option(
      '--start <seconds>',
      'the time of the first sample, in place of the delay in the headers',
      (text) => numberList(text)[0],
    )
    .option('--overwrite', 'replace the files')
    .option('--json', 'print the geometry as JSON')
    .action(run);
}
