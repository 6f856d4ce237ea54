import type { Command } from 'commander';
import { countOf } from '../../../engine/format.ts';
import type { RunStatus } from '../../workflows/cluster/status.ts';
import { printJson, warn } from '../terminal/print.ts';

const MOST_LISTED = 10;

function describe({ status, total, converged, unconverged, missing, workers, tasks }: RunStatus): string {
  const lines = [
    `${converged} of ${countOf(total, 'solve')} converged, ${unconverged} missed the tolerance, ${missing} to do.`,
  ];
  const inState = (state: string): RunStatus['tasks'] => tasks.filter((task) => task.state === state);
  const counts = ['done', 'running', 'pending', 'stopped'].map((state) => `${inState(state).length} ${state}`);
  if (tasks.length > 0) lines.push(`Slurm tasks: ${counts.join(', ')}.`);
  for (const { jobId, index, slurmState, log } of inState('stopped').slice(0, MOST_LISTED)) {
    lines.push(`  ${jobId}_${index} ${slurmState ?? 'stopped'}: see ${log}`);
  }
  if (workers.length > 0) lines.push(`${countOf(workers.length, 'process is', 'processes are')} solving now.`);
  if (inState('stopped').length > 0) lines.push('Submit the job again to run what is missing.');
  else if (status === 'incomplete' && tasks.length + workers.length === 0)
    lines.push('Run the same command again to go on.');
  return lines.join('\n');
}

export function register(program: Command): void {
  program
    .command('status')
    .description('say how far a run has come, here or on Slurm')
    .argument('<folder>', 'the run folder')
    .option('--json', 'print the status as JSON')
    .action(async (dir: string, { json }: { json?: boolean }) => {
      const { runStatus } = await import('../../workflows/cluster/status.ts');
      const status = await runStatus(dir);
      for (const warning of status.warnings) warn(warning);
      if (json) printJson(status);
      else console.log(describe(status));
    });
}
