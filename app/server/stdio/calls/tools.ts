import { InputError } from '../../../../engine/errors.ts';
import { startThread } from '../../../../engine/worker-entry.ts';
import { type ResolutionOptions, resolution } from '../../../workflows/inversion/resolution.ts';
import type { Call, CallContext, JobParams } from './call.ts';
import { gridOf } from './labels.ts';
import type { FromWorker, Work } from './tools-worker.ts';

async function onWorker<Name extends keyof Work>(
  name: Name,
  params: unknown,
  { signal, progress }: CallContext,
): Promise<Awaited<ReturnType<Work[Name]>>> {
  signal.throwIfAborted();
  const worker = startThread('../app/server/stdio/calls/tools-worker', { name, params });
  try {
    return await new Promise<never>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      worker.on('error', reject);
      worker.on('message', (message: FromWorker) => {
        if ('label' in message) progress(message);
        else if ('refusal' in message) reject(new InputError(message.refusal));
        else resolve(message.result as never);
      });
    });
  } finally {
    await worker.terminate();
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
