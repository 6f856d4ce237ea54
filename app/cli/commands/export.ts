import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { EXPORT_FORMATS } from '../../../models/export/formats.ts';
import type { ExportOptions, RunFormat } from '../../workflows/files/export-run.ts';
import { index } from '../options/common.ts';
import { printJson, warn } from '../terminal/print.ts';

interface Flags extends Omit<ExportOptions, 'out' | 'formats'> {
  format: RunFormat[];
  out?: string;
  json?: boolean;
}

const FORMATS: readonly RunFormat[] = [...EXPORT_FORMATS, 'csv'];
const MOST_LISTED = 8;

function formatList(text: string, earlier: RunFormat[] = []): RunFormat[] {
  const formats = text.split(',').map((name) => FORMATS.find((format) => format === name.trim().toLowerCase()));
  if (formats.every((format) => format !== undefined)) return [...earlier, ...formats];
  throw new InvalidArgumentError(`Give one or more of ${FORMATS.join(', ')}, with commas between them.`);
}

async function run(dir: string, { json, format, ...flags }: Flags): Promise<void> {
  const { exportRun } = await import('../../workflows/files/export-run.ts');
  const out = flags.out ?? join(dir, 'exports');
  const { files, warnings } = await exportRun(dir, { ...flags, formats: format, out });
  if (json) return printJson({ files, warnings });
  console.log(
    files.length > MOST_LISTED
      ? `Wrote ${files.length} files to ${out}.`
      : files.map((file) => `Wrote ${file}`).join('\n'),
  );
  for (const warning of warnings) warn(warning);
}

export function register(program: Command): void {
  program
    .command('export')
    .description("write a run's wavefields or receivers for other tools")
    .argument('<run>', 'the run folder')
    .requiredOption('--format <list>', `${EXPORT_FORMATS.join(', ')} for wavefields; csv for receivers`, formatList)
    .option('--out <folder>', 'where to write (default: exports in the run folder)')
    .option('--frequency-index <index>', 'only this frequency, counted from 0', index)
    .option('--source <index>', 'only this source, counted from 0', index)
    .option('--model-grid', "resample wavefields onto the velocity model's own nodes")
    .option('--overwrite', 'replace earlier exports')
    .option('--json', 'print the files as JSON')
    .action(run);
}
