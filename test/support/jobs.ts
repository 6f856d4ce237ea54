import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import type { Job, RunRecord } from '../../app/index.ts';
import { packagePath } from '../../engine/package-root.ts';

const root = mkdtempSync(join(tmpdir(), 'helmwave-jobs-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

export const scratch = () => mkdtempSync(join(root, 'case-'));

export const ONE_THREAD = { threads: 1 };

/** A small 2D survey with a density jump: 2 frequencies, 3 sources and 4 receivers. */
export const survey = (changes: Partial<Job> = {}): Job => ({
  model: {
    vp: {
      layers: [
        { top: 0, value: 1500 },
        { top: 210, value: 2400 },
      ],
    },
    density: {
      layers: [
        { top: 0, value: 1000 },
        { top: 210, value: 2200 },
      ],
    },
  },
  domain: { x: [0, 800], z: [0, 500] },
  boundaries: { top: 'free' },
  frequencies: [6, 9],
  sources: [133, 400, 655].map((x) => ({ x, z: 37 })),
  receivers: [90, 310, 520, 730].map((x) => ({ x, z: 331 })),
  grid: { accuracy: false },
  solver: { tolerance: 1e-5 },
  output: { wavefield: [] },
  ...changes,
});

export function saveJob(job: unknown, dir = scratch()) {
  const path = join(dir, 'job.json');
  writeFileSync(path, JSON.stringify(job));
  return path;
}

export const recordIn = (dir: string): RunRecord => JSON.parse(readFileSync(join(dir, 'run.json'), 'utf8'));

/** Reads receivers.npy without the product's reader. */
export function receiversIn(dir: string) {
  const bytes = readFileSync(join(dir, 'receivers.npy'));
  return new Float64Array(new Uint8Array(bytes.subarray(10 + bytes.readUInt16LE(8))).buffer);
}

export { relativeError as misfit } from './engine.ts';

export interface Ended {
  status: number | null;
  stdout: string;
  stderr: string;
}

export const COMMAND = [process.execPath, packagePath('app/cli/main.ts')];

export function start([program, ...args]: string[], env = {}): { child: ChildProcess; ended: Promise<Ended> } {
  // The cache spares each process the stripping of types.
  const cache = { NODE_COMPILE_CACHE: packagePath('node_modules', '.cache', 'compiled') };
  const child = spawn(program, args, { env: { ...process.env, ...cache, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (text) => {
      output[name] += text;
    });
  }
  return { child, ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output }))) };
}

export const helmwave = (...args: string[]) => start([...COMMAND, ...args]).ended;
