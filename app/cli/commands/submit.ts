import type { Command } from 'commander';
import { countOf, formatBytes } from '../../../engine/format.ts';
import type { SubmitOptions, Submitted } from '../../workflows/cluster/submit.ts';
import { backendOption, repeated, wholeNumber } from '../options/common.ts';
import { printJson, warn } from '../terminal/print.ts';

interface Flags extends SubmitOptions {
  partition?: string;
  account?: string;
  time?: string;
  sbatch?: string[];
  json?: boolean;
}

function describe({ script, tasks, finished, queued, arrays }: Submitted, { out, dryRun }: Flags): string {
  const lines = [`${countOf(tasks, 'task')}: ${finished} finished, ${queued} in the queue already.`];
  for (const { jobId, cluster, indices, memoryBytes } of arrays) {
    const what = `${countOf(indices.length, 'task')} needing ${formatBytes(memoryBytes)} each`;
    lines.push(jobId ? `Submitted job ${jobId}${cluster ? ` on ${cluster}` : ''}: ${what}.` : `Would submit ${what}.`);
  }
  if (dryRun) lines.push(`The script is ${script}.`);
  else lines.push(finished === tasks ? 'Nothing is missing.' : `Follow the run with the status command on ${out}.`);
  return lines.join('\n');
}

async function run(path: string, flags: Flags): Promise<void> {
  const { submit } = await import('../../workflows/cluster/submit.ts');
  const named = (['partition', 'account', 'time'] as const).flatMap((name) =>
    flags[name] ? `--${name}=${flags[name]}` : [],
  );
  const submitted = await submit(path, { ...flags, sbatchArgs: [...named, ...(flags.sbatch ?? [])] });
  for (const warning of submitted.warnings) warn(warning);
  if (flags.json) printJson(submitted);
  else console.log(describe(submitted, flags));
}

export function register(program: Command): void {
  program
    .command('submit')
    .description('queue a job on Slurm; the same command queues only what is missing')
    .argument('<job>', 'the job file, JSON or YAML')
    .requiredOption('--out <folder>', 'the run folder, on a disk that the nodes share')
    .option('--threads <count>', 'cores for each task (default: 1)', wholeNumber)
    .option('--sources-per-task <count>', 'the size of a source group (default: some ten minutes of work)', wholeNumber)
    .option('--max-running <count>', 'the most tasks that may run at once', wholeNumber)
    .addOption(backendOption())
    .option('--partition <name>', 'passed to sbatch')
    .option('--account <name>', 'passed to sbatch')
    .option('--time <limit>', 'passed to sbatch')
    .option('--sbatch <argument>', 'any other, as in --sbatch=--qos=long; may be repeated', repeated)
    .option('--dry-run', 'write the script and queue nothing')
    .option('--overwrite', 'replace the results that the folder holds')
    .option('--json', 'print what was queued as JSON')
    .action(run);
}
