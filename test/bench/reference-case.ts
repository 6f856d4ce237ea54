import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readNpy } from '../../models/formats/npy/read.ts';
import { relativeError } from '../support/engine.ts';
import { scratchFolder, sharedPath, timeCommand } from './command.ts';

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

export function referenceOf(name: string) {
  const { values, limit } = readJson(sharedPath('cases', `${name}.expected.json`));
  return { values: values.flat() as number[], limit: limit as number };
}

/** Runs the whole command on a reference case, with any changes to its job. */
export async function runCase(name: string, flags: string[] = [], changes: object = {}) {
  const job = readJson(sharedPath('cases', `${name}.job.json`));
  const folder = scratchFolder();
  const [path, out] = [join(folder, 'job.json'), join(folder, 'run')];
  const vp = { ...job.model.vp, file: sharedPath('cases', job.model.vp.file) };
  writeFileSync(path, JSON.stringify({ ...job, model: { vp }, ...changes }));
  const { seconds, peakBytes } = timeCommand('solve', path, '--out', out, '--threads', '2', ...flags);
  const { solves } = readJson(join(out, 'run.json'));
  const { values } = referenceOf(name);
  // The reference's own frequency comes last.
  const receivers = (await readNpy(join(out, 'receivers.npy'))).values.slice(-values.length);
  return { seconds, peakBytes, solve: solves.at(-1), error: relativeError(receivers, values) };
}

/** The median run of each setting. They take turns, so that a slow spell of the machine falls on all of them. */
export async function medians<T extends { seconds: number }>(runs: (() => Promise<T> | T)[], rounds = 5) {
  const results = runs.map((): T[] => []);
  for (let round = 0; round < rounds; round++) for (const [i, run] of runs.entries()) results[i].push(await run());
  return results.map((list) => list.sort((a, b) => a.seconds - b.seconds)[rounds >> 1]);
}
