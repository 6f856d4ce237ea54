import { join } from 'node:path';
import type { Command } from 'commander';
import { perAxis } from '../../../engine/axes.ts';
import { roundTo } from '../../../engine/format.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { refuseOverwrite } from '../../../models/io/output-file.ts';
import { writingTo } from '../../jobs/store/files.ts';
import { canDraw, NO_PICTURES } from '../../pictures/available.ts';
import type { Resolution, ResolutionOptions } from '../../workflows/inversion/resolution.ts';
import { RESOLUTION_FILES, writeResolution } from '../../workflows/inversion/resolution-folder.ts';
import { positiveNumber, wholeNumber, withResources } from '../options/common.ts';
import { interruptSignal, printJson, warn } from '../terminal/print.ts';
import { ProgressDisplay } from '../terminal/progress.ts';

interface Flags extends ResolutionOptions {
  out: string;
  overwrite?: boolean;
  json?: boolean;
}

async function pictureOf({ lattice, map: { values }, parameter }: Resolution): Promise<Uint8Array> {
  const [{ figurePng }, { slicesThrough }] = await Promise.all([
    import('../../pictures/figure.ts'),
    import('../../pictures/slices.ts'),
  ]);
  const { shape, spacing, origin } = lattice;
  const middle = perAxis((axis) => origin[axis] + (spacing[axis] * (shape[axis] - 1)) / 2);
  const max = values.reduce((most, value) => Math.max(most, value), 0) || 1;
  const scale = { map: 'sequential', min: 0, max, label: 'share recovered' } as const;
  const slices = slicesThrough(lattice, [middle], parameter, (x, y, z) => values[(z * shape.y + y) * shape.x + x]);
  return figurePng({ title: 'What the data resolve', rows: [slices.map((slice) => ({ ...slice, scale, marks: [] }))] });
}

async function run(job: string, { out, overwrite, json, ...options }: Flags): Promise<void> {
  const [array, text, picture] = [RESOLUTION_FILES.values, RESOLUTION_FILES.record, 'resolution.png'].map((name) =>
    join(out, name),
  );
  refuseOverwrite([array, text, picture], overwrite);
  const { resolution } = await import('../../workflows/inversion/resolution.ts');
  const display = new ProgressDisplay();
  const onProgress: Flags['onProgress'] = ({ done, total }) =>
    display.update(`${done}/${total} products`, done / total);
  const result = await resolution(job, { ...options, signal: interruptSignal(), onProgress }).finally(() =>
    display.close(),
  );
  const { map: _, ...record } = result;
  await writeResolution(out, result);
  if (await canDraw()) await writingTo(out, async () => writeAtomically(picture, await pictureOf(result)));
  else warn(NO_PICTURES);
  if (json) printJson(record);
  else
    console.log(`The data resolve at least ${roundTo(record.resolved)} numbers of ${record.parameter}. Map: ${array}`);
  for (const warning of record.warnings) warn(warning);
}

export function register(program: Command): void {
  const command = program
    .command('resolution')
    .description("map what a job's survey resolves of its model")
    .argument('<job>', 'the job file, JSON or YAML')
    .requiredOption('--out <dir>', 'the folder for resolution.npy, .json and .png')
    .option('--rank <count>', 'how many Hessian products to take (default: 50)', wholeNumber)
    .option('--damping <share>', "as a share of the Hessian's largest eigenvalue (default: 0.01)", positiveNumber)
    .option('--overwrite', 'replace those files');
  withResources(command).option('--json', 'print the record as JSON').action(run);
}
