import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../engine/package-root.ts';

const scratchRoot = mkdtempSync(join(tmpdir(), 'helmwave-bench-'));
process.on('exit', () => rmSync(scratchRoot, { recursive: true, force: true }));

export const scratchFolder = () => mkdtempSync(join(scratchRoot, 'run-'));

/** Thrown by a suite that lacks its data or its tool; the benchmark says so and goes on. */
export class Unavailable extends Error {}

export function sharedPath(...parts: string[]) {
  const path = packagePath('..', 'shared', ...parts);
  if (!existsSync(path)) throw new Unavailable(`needs ${join('..', 'shared', ...parts)}`);
  return path;
}

// On Linux a child's maxRSS starts from its parent's, and VmHWM does not.
const reportPeak = `data:text/javascript,${encodeURIComponent(`
  import { readFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  const peak = () => process.platform === 'linux'
    ? /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS;
  if (isMainThread) process.on('exit', () => console.error('peak', peak()));`)}`;

/** Runs the built command, and gives its wall time and peak resident memory. */
export function timeCommand(...args: string[]) {
  const start = performance.now();
  const run = spawnSync(process.execPath, ['--import', reportPeak, packagePath('dist/app/cli/main.js'), ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== 0) throw new Error(`helmwave ${args.join(' ')} ended with ${run.status}:\n${run.stderr}`);
  return { seconds, peakBytes: 1024 * Number(/peak (\d+)\s*$/.exec(run.stderr)?.[1]), stdout: run.stdout };
}
