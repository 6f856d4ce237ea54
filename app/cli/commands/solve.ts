import type { Command } from 'commander';
import { formatSeconds } from '../../../engine/format.ts';
import type { ExportFormat } from '../../../models/export/formats.ts';
import { type Shard, shardRange } from '../../jobs/plan/resources.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import { stationsOf } from '../../jobs/problem/stations.ts';
import type { RunRecord, SolveRecord } from '../../jobs/results/record.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { SolveOptions } from '../../workflows/solve/run-job.ts';
import { solve } from '../../workflows/solve/solve.ts';
import { shardOption, withResources } from '../options/common.ts';
import { interruptSignal, printJson } from '../terminal/print.ts';
import { ProgressDisplay } from '../terminal/progress.ts';
import { describeProducts, reportMisses, solveReporter } from '../terminal/solve-report.ts';

interface Flags extends SolveOptions {
  out: string;
  json?: boolean;
  quiet?: boolean;
  wavefield?: string[];
}

function solvesOf(record: RunRecord, shard?: Shard): SolveRecord[] {
  const perFrequency = record.reciprocalSolves ? stationsOf(spreadsOf(record)).receivers.length : record.shots.length;
  const [from, to] = shardRange(perFrequency * record.frequencies.length, shard);
  return (record.reciprocalSolves ?? record.solves).filter(({ frequencyIndex, source }) => {
    const task = frequencyIndex * perFrequency + source;
    return task >= from && task < to;
  });
}

async function withFormats(path: string, wavefield: string[]): Promise<Job> {
  const { takeJob } = await import('../../jobs/problem/load.ts');
  const job = await takeJob(path);
  return { ...job, output: { ...job.output, wavefield: wavefield as ExportFormat[] } };
}

async function run(path: string, { json, quiet = false, wavefield, ...options }: Flags): Promise<void> {
  const job = wavefield ? await withFormats(path, wavefield) : path;
  const display = new ProgressDisplay();
  const onProgress = solveReporter(display, quiet);
  const { record } = await solve(job, { ...options, onProgress, signal: interruptSignal() }).finally(() =>
    display.close(),
  );
  const { out, shard } = options;
  reportMisses(solvesOf(record, shard), record, out);
  if (json) return printJson(record);
  if (quiet) return;
  const ended = `${process.exitCode ? 'Ended' : 'Done'} in ${formatSeconds(process.uptime())}.`;
  if (record.status !== 'incomplete') return console.log(`${ended} ${describeProducts(record, out)}`);
  console.log(`${ended} Other shards are still to do; the last to end writes the results in ${out}.`);
}

export function register(program: Command): void {
  const command = program
    .command('solve')
    .description('solve a job; the same command resumes an interrupted run')
    .argument('<job>', 'the job file, JSON or YAML')
    .requiredOption('--out <folder>', 'the run folder');
  withResources(command)
    .option('--wavefield <formats>', 'in place of output.wavefield: such as npy,segy, or none', (text) =>
      text === 'none' ? [] : text.split(','),
    )
    .option('--overwrite', 'replace the results that the folder holds')
    .option('--shard <I/N>', 'do part I of N, counted from 1, in a folder that the parts share', shardOption)
    .option('--json', 'print the run record')
    .option('--quiet', 'print warnings and errors only')
    .action(run);
}
