import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { OpenJob } from '../problem/open.ts';
import { stationsToSolve, wavefieldFormats } from '../problem/shots.ts';
import type { Receiver } from '../problem/spreads.ts';
import type { WaveletSpec } from '../schema/wavelet.ts';
import type { Identity } from './folder.ts';

function sortKeys(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The same for equal values, whatever the order of their keys. */
export const digestOf = (value: unknown): string =>
  createHash('sha256')
    .update(JSON.stringify(value ?? null, sortKeys))
    .digest('hex');

const withContent = async (wavelet?: WaveletSpec): Promise<unknown> =>
  wavelet?.type === 'file' ? { ...wavelet, file: await readFile(wavelet.file, 'base64') } : wavelet;

const placesOf = (spread: Receiver[]): unknown[] =>
  spread.map(({ x, y, z, component = 'p' }) => (component === 'p' ? [x, y, z] : [x, y, z, component]));

/** All that decides a run's numbers. Paths, names and limits on memory or iterations do not. */
export async function identityOf(open: OpenJob): Promise<Identity> {
  const { job, shots, spreads } = open;
  const parts = {
    domain: open.domain,
    boundaries: open.boundaries,
    frequencies: open.frequencies,
    damping: open.damping,
    sources: open.sources.map(({ position, weight }) => [
      position.x,
      position.y,
      position.z,
      weight.re,
      weight.im,
      ...(position.direction ? [position.direction] : []),
    ]),
    receivers: spreads.fixed ? placesOf(spreads.fixed) : shots.map((_, shot) => digestOf(placesOf(spreads.of(shot)))),
    wavelet: await withContent(job.wavelet),
    survey: { shots, reciprocity: job.survey?.reciprocity === true || stationsToSolve(open) !== undefined },
    grid: job.grid ?? {},
    solver: { ...open.settings, maxIterations: undefined, maxMemoryBytes: undefined },
    output: wavefieldFormats(job).sort(),
  };
  const digests = Object.entries(parts).map(([name, part]) => [name, digestOf(part)]);
  return { model: open.modelDigest, ...Object.fromEntries(digests) };
}
