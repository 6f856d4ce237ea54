import { Argument, type Command } from 'commander';
import { formatBytes } from '../../../engine/format.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { PRESET_NAMES, type PresetName } from '../../../models/common/layout.ts';
import { BUILTIN_MODELS } from '../../../models/generated/index.ts';
import { PRESETS } from '../../../models/presets/index.ts';
import { interruptSignal, printJson } from '../terminal/print.ts';
import { ProgressDisplay } from '../terminal/progress.ts';

function list({ json }: { json?: boolean }): void {
  const presets = PRESET_NAMES.map((name) => {
    const { title, description, credit, page, url, editions } = PRESETS[name];
    const example = packagePath('assets', 'examples', `${name}.job.json`);
    return { name, title, description, credit, page, url, files: editions.map(({ label }) => label), example };
  });
  const generated = Object.entries(BUILTIN_MODELS).map(([name, { title, description }]) => ({
    name,
    title,
    description,
  }));
  const lines = [
    'Benchmarks. Download one with "helmwave models fetch NAME"; a job names it with "preset". All four links are unconfirmed.',
    ...presets.flatMap(({ name, title, description, credit, page, files, example }) => [
      `\n  ${name}: ${title}`,
      ...[
        description,
        `Credit:  ${credit}`,
        `From:    ${page}`,
        `Opens:   ${files.join('; ')}`,
        `Example: ${example}`,
      ].map((line) => `    ${line}`),
    ]),
    '\nGenerated models, which need no file and are not the benchmarks. A job names one with "builtin".\n',
    ...generated.map(({ name, description }) => `  ${name}: ${description}`),
  ];
  if (json) printJson({ presets, generated });
  else console.log(lines.join('\n'));
}

async function fetchOne(name: PresetName, _: unknown, command: Command): Promise<void> {
  const { out, url, json } = command.optsWithGlobals<{ out?: string; url?: string; json?: boolean }>();
  const { fetchModel } = await import('../../workflows/files/fetch-model.ts');
  const display = new ProgressDisplay();
  const onProgress = (received: number, total?: number): void =>
    display.update(`${formatBytes(received)}${total ? ` of ${formatBytes(total)}` : ''}`, total ? received / total : 0);
  display.line(`Fetching ${url ?? PRESETS[name].url}`);
  const fetched = await fetchModel(name, { out, url, onProgress, signal: interruptSignal() }).finally(() =>
    display.close(),
  );
  if (json) return printJson({ ...fetched, credit: PRESETS[name].credit });
  console.log(`${fetched.file} ${fetched.downloaded ? 'is downloaded' : 'was there already'} and has the right size.`);
  if (fetched.checksumVerified) console.log('It has the checksum that its host publishes.');
  else if (fetched.downloaded) console.log('Its host gave no checksum to check it against.');
  console.log(`Please cite: ${PRESETS[name].credit}.\nAn example job is ${fetched.job}`);
}

export function register(program: Command): void {
  const models = program
    .command('models')
    .description('list the benchmark and generated models, or download a benchmark')
    .option('--json', 'print as JSON')
    .action(list);
  models
    .command('fetch')
    .description('download a benchmark model and its example job; the same command resumes')
    .addArgument(new Argument('<name>', 'the model').choices(PRESET_NAMES))
    .option('--out <folder>', 'where to put it (default: here)')
    .option('--url <address>', 'download from a mirror')
    .action(fetchOne);
}
