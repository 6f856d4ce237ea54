import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { EXIT, interruptSignal, printJson } from '../terminal/print.ts';
import { ProgressDisplay } from '../terminal/progress.ts';
import { describeProducts, reportMisses } from '../terminal/solve-report.ts';

interface Flags {
  from?: string[];
  partial?: boolean;
  wait?: boolean;
  json?: boolean;
}

/** Each look asks Slurm's controller, so a long wait looks less often. */
const POLL = { firstMs: 500, growth: 1.2, longestMs: 30_000 };

async function waitForTasks(dir: string, signal: AbortSignal): Promise<void> {
  const { runStatus } = await import('../../workflows/cluster/status.ts');
  const display = new ProgressDisplay();
  try {
    for (let pause = POLL.firstMs; ; pause = Math.min(POLL.longestMs, pause * POLL.growth)) {
      const { tasks, workers, total, missing } = await runStatus(dir);
      if (workers.length === 0 && !tasks.some(({ state }) => state === 'pending' || state === 'running')) return;
      display.update(`${total - missing}/${total} solves`, 1 - missing / total);
      await sleep(pause, undefined, { signal });
    }
  } finally {
    display.close();
  }
}

async function run(dir: string, { wait, json, ...options }: Flags): Promise<void> {
  const signal = interruptSignal();
  const { collect } = await import('../../workflows/cluster/status.ts');
  if (wait && existsSync(dir)) await waitForTasks(dir, signal);
  const { record } = await collect(dir, { ...options, signal });
  reportMisses(record.reciprocalSolves ?? record.solves, record, dir);
  if (json) printJson(record);
  else if (record.files.receivers) console.log(describeProducts(record, dir));
  if (record.status !== 'incomplete') return;
  const values = record.files.receivers ? 'their receiver values are NaN' : 'add --partial for the values there are';
  console.error(`Solves are still missing: wait for them or submit the job again; ${values}.`);
  process.exitCode = EXIT.incomplete;
}

export function register(program: Command): void {
  program
    .command('collect')
    .description('write the results of a sharded or submitted run from its stored solves')
    .argument('<folder>', 'the run folder')
    .option('--wait', 'wait until no task is queued or running')
    .option('--partial', 'write the receiver values although solves are missing, with NaN for those')
    .option('--from <folders...>', 'first copy in the solves of other run folders of the same job')
    .option('--json', 'print the run record')
    .action(run);
}
