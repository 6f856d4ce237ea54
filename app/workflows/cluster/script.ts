import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

interface ArrayJob {
  name: string;
  cpus: number;
  /** Absent where the user asks for memory. */
  memoryBytes?: number;
  maxRunning?: number;
  /** The arguments of helmwave. Each task adds its own `--shard`. */
  args: string[];
  count: number;
}

/** Beside the script, from whose folder it is submitted. */
export const LOG_FOLDER = 'logs';

/** One word for a POSIX shell, whatever it holds. */
export const quote = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** Slurm parses its own lines by rules of its own, so only plain characters go there. */
export const plainName = (name: string): string => name.replace(/[^\w.-]+/g, '_').slice(0, 60);

export const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)}M`;

export function arrayScript({ name, cpus, memoryBytes, maxRunning, args, count }: ArrayJob): string {
  const main = fileURLToPath(new URL(`../../cli/main${extname(import.meta.url)}`, import.meta.url));
  const words = [process.execPath, main, ...args].map(quote).join(' ');
  return `#!/bin/sh
#SBATCH --job-name=${plainName(name)}
#SBATCH --array=1-${count}${maxRunning ? `%${maxRunning}` : ''}
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=${cpus}
${memoryBytes ? `#SBATCH --mem=${mebibytes(memoryBytes)}\n` : ''}#SBATCH --output=${LOG_FOLDER}/%A_%a.log

exec ${words} --shard "$SLURM_ARRAY_TASK_ID/${count}"
`;
}
