import { execFile } from 'node:child_process';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../../../engine/errors.ts';
import { errorCode } from '../../jobs/store/files.ts';
import { LOG_FOLDER } from './script.ts';

interface QueueEntry {
  jobId: string;
  index: number;
  state: string;
}

const ENDED = /^(COMPLETED|CANCELLED|FAILED|TIMEOUT|NODE_FAIL|PREEMPTED|BOOT_FAIL|DEADLINE|OUT_OF_MEMORY|REVOKED)/;

export const hasEnded = (state: string): boolean => ENDED.test(state);

async function runSlurm(program: string, args: string[], cwd?: string): Promise<string> {
  // These variables would filter or reformat what squeue prints.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SQUEUE_')));
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 28 })).stdout;
  } catch (cause) {
    if (errorCode(cause) === 'ENOENT') {
      throw new InputError(`Slurm's ${program} is not on the PATH. Run this on a cluster, or use solve --shard.`);
    }
    const said = (cause as { stderr?: string }).stderr?.trim().replace(/\s*\n\s*/g, '; ') || String(cause);
    throw new InputError(`${program} failed: ${said}. Check the request against the cluster's partitions and limits.`);
  }
}

/** Rising indices in Slurm's notation, such as 1-4,7. */
function arrayRanges(indices: number[]): string {
  const runs: number[][] = [];
  for (const index of indices) {
    const last = runs.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else runs.push([index, index]);
  }
  return runs.map(([from, to]) => (from === to ? String(from) : `${from}-${to}`)).join(',');
}

/** A job's id means something only on its cluster, which is named where it was chosen with --clusters. */
export interface SlurmJob {
  jobId: string;
  cluster?: string;
}

/** Slurm refuses two kinds of request for memory, so the user's, on the line or in the environment, replaces ours. */
export const asksForMemory = (args: string[] = []): boolean =>
  args.some((arg) => /^--mem(-per-[cg]pu)?(=|$)/.test(arg)) ||
  ['NODE', 'CPU', 'GPU'].some((unit) => process.env[`SBATCH_MEM_PER_${unit}`]);

/** Queues some tasks of an array script. No shell sees the arguments. */
export async function sbatch(
  scriptPath: string,
  indices: number[],
  extraArgs: string[],
  maxRunning?: number,
): Promise<SlurmJob> {
  // Slurm expands its % patterns in the whole path, the working directory's part included.
  const logs = join(dirname(scriptPath), LOG_FOLDER).replaceAll('%', '%%');
  const args = [
    '--parsable',
    `--output=${logs}/%A_%a.log`,
    ...extraArgs,
    `--array=${arrayRanges(indices)}${maxRunning ? `%${maxRunning}` : ''}`,
    `./${basename(scriptPath)}`,
  ];
  const output = await runSlurm('sbatch', args, dirname(scriptPath));
  const [, jobId, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(output) ?? [];
  if (jobId) return { jobId, cluster };
  throw new InputError(`sbatch gave no job id, but ${JSON.stringify(output.trim())}. Check its options.`);
}

/** The tasks of some array jobs, as far as Slurm remembers them. It needs no accounting database. */
export async function squeue(jobIds: string[], cluster?: string): Promise<QueueEntry[]> {
  const args = ['--noheader', '--array', '--all', '--states=all', `--jobs=${jobIds.join(',')}`, '--format=%F %K %T'];
  if (cluster) args.push(`--clusters=${cluster}`);
  const output = await runSlurm('squeue', args).catch((cause: Error) => {
    if (/Invalid job id/i.test(cause.message)) return '';
    throw cause;
  });
  return [...output.matchAll(/^(\d+) (\d+) (\S+)/gm)].map(([, jobId, index, state]) => ({
    jobId,
    index: Number(index),
    state,
  }));
}
