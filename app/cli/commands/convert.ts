import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { EXPORT_FORMATS } from '../../../models/export/formats.ts';
import { BUILTIN_NAMES } from '../../../models/generated/index.ts';
import type { ConvertOptions } from '../../workflows/files/convert.ts';
import { keyed, type LayoutFlags, layoutOf, withLayout } from '../options/layout.ts';
import { printJson, warn } from '../terminal/print.ts';

interface Flags extends LayoutFlags {
  to?: ConvertOptions['format'];
  crop?: ConvertOptions['domain'];
  overwrite?: boolean;
  json?: boolean;
}

const cropOption = (text: string): unknown =>
  keyed(text, ['x', 'y', 'z'], 'x=1000:5000,z=0:3000', (range) => {
    const ends = range.split(':').map((end) => (end ? Number(end) : Number.NaN));
    return ends.length === 2 && ends[0] <= ends[1] ? ends : undefined;
  });

async function run(
  input: string,
  out: string,
  { to, crop, overwrite, json, quantity, ...flags }: Flags,
): Promise<void> {
  const { convertModel } = await import('../../workflows/files/convert.ts');
  const builtin = existsSync(input) ? undefined : BUILTIN_NAMES.find((name) => name === input);
  const spec = builtin ? { builtin } : { file: input, ...layoutOf(flags) };
  const converted = await convertModel(spec, out, { format: to, quantity, domain: crop, overwrite });
  if (json) return printJson(converted);
  for (const assumption of converted.assumptions) console.log(`Assumed: ${assumption}`);
  for (const warning of converted.warnings) warn(warning);
  console.log(`Wrote ${converted.files.join(' and ')}.`);
}

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('write a model in another format, in SI units')
    .argument('<input>', `a model file, or a generated model: ${BUILTIN_NAMES.join(', ')}`)
    .argument('<output>', 'ending in .npy, .sgy, .rsf, .vti, .h5 or .tif')
    .addOption(
      new Option('--to <format>', 'the format to write (default: by the extension)').choices(
        EXPORT_FORMATS.filter((format) => format !== 'segy-polar'),
      ),
    )
    .option('--crop <ranges>', 'in metres, such as x=1000:5000,z=0:3000', cropOption)
    .option('--overwrite', 'replace the output');
  withLayout(command).option('--json', 'print the files and notes as JSON').action(run);
}
