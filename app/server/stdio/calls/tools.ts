import { on } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { InputError } from '../../../../engine/errors.ts';
import { startThread } from '../../../../engine/worker-entry.ts';
import { type ResolutionOptions, resolution } from '../../../workflows/inversion/resolution.ts';
import type { Call, CallContext, JobParams } from './call.ts';
import { gridOf } from './labels.ts';
import type { FromWorker, Work } from './tools-worker.ts';

/** A thread takes longer to start than a small system to solve, so it waits a little for the next call of a loop. */
const IDLE_MILLISECONDS = 2000;

let idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;

function takeWorker(): Worker {
  const worker = idle?.worker ?? startThread('../app/server/stdio/calls/tools-worker', undefined);
  clearTimeout(idle?.timer);
  idle = undefined;
  worker.ref();
  return worker;
}

function keepWorker(worker: Worker): void {
  worker.unref();
  idle = { worker, timer: setTimeout(() => takeWorker().terminate(), IDLE_MILLISECONDS).unref() };
}

async function onWorker<Name extends keyof Work>(
  name: Name,
  params: unknown,
  { signal, progress }: CallContext,
): Promise<Awaited<ReturnType<Work[Name]>>> {
  signal.throwIfAborted();
  const worker = takeWorker();
  let answered = false;
  try {
    worker.postMessage({ name, params });
    for await (const [message] of on(worker, 'message', { signal }) as AsyncIterable<[FromWorker]>) {
      answered = !('label' in message);
      if ('label' in message) progress(message);
      else if ('refusal' in message) throw new InputError(message.refusal);
      else return message.result as never;
    }
    throw new Error('The thread gave no answer.');
  } catch (cause) {
    signal.throwIfAborted();
    throw cause;
  } finally {
    if (answered && !idle) keepWorker(worker);
    else await worker.terminate();
  }
}

export const linsolveCall: Call = (params, context) => onWorker('linsolve', params, context);

export const rankMethodsCall: Call = (params, context) => onWorker('rankMethods', params, context);

export const resonancesCall: Call = async (params, context) => {
  const { modes, ...record } = await onWorker('resonances', params, context);
  context.warn(record.warnings);
  return { record, grid: gridOf(record.lattice), modes: modes.values };
};

export const resolutionCall: Call = async (
  { job, ...options }: JobParams<ResolutionOptions>,
  { signal, warn, progress },
) => {
  const { map, ...record } = await resolution(job, {
    ...options,
    signal,
    onProgress: ({ done, total }) => progress({ label: 'Taking Hessian products', fraction: done / total }),
  });
  warn(record.warnings);
  return { record, grid: gridOf(record.lattice), map: map.values };
};
