/** Runs work that never yields, a piece at a time, so that the engine can answer other calls meanwhile, and end this one. */
import { parentPort } from 'node:worker_threads';
import { InputError } from '../../../../engine/errors.ts';
import type { Job } from '../../../jobs/schema/job.ts';
import type { MatrixInput } from '../../../workflows/matrices/inputs.ts';
import { type LinsolveOptions, linsolve } from '../../../workflows/matrices/linsolve.ts';
import { type RankOptions, rankMethods } from '../../../workflows/matrices/rank-methods.ts';
import { type ResonanceOptions, resonances } from '../../../workflows/resonances/resonances.ts';

export type FromWorker = { label: string } | { result: unknown } | { refusal: string };

const send = (message: FromWorker): void => parentPort?.postMessage(message);

const WORK = {
  linsolve: ({ matrix, ...options }: LinsolveOptions & { matrix: MatrixInput }) => linsolve(matrix, options),
  rankMethods: ({ matrix, ...options }: RankOptions & { matrix: MatrixInput }) =>
    rankMethods(matrix, { ...options, onStart: (name) => send({ label: `Running ${name}` }) }),
  resonances: ({ job, ...options }: ResonanceOptions & { job: Job | string }) => resonances(job, options),
};

export type Work = typeof WORK;

parentPort?.on('message', async ({ name, params }: { name: keyof Work; params: never }) => {
  try {
    send({ result: await WORK[name](params) });
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    send({ refusal: cause.message });
  }
});
