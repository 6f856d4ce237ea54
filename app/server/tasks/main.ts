import { InputError } from '../../../engine/errors.ts';
import { Access } from '../access/access.ts';
import { pack, unpack } from '../transport/child.ts';
import { describeFailure } from '../transport/failure.ts';
import { TASK_KINDS, type TaskKind } from './kinds.ts';
import type { FromEngine, TaskProgress, ToEngine } from './task.ts';

const REPORT_MILLISECONDS = 150;
const cancellation = new AbortController();
let unsent: TaskProgress | undefined;
let lastSent = 0;

function flush(): void {
  if (unsent && process.connected) process.send?.(pack<FromEngine>({ progress: unsent }));
  unsent = undefined;
  lastSent = Date.now();
}

function report(progress: TaskProgress): void {
  unsent = progress;
  if (Date.now() - lastSent >= REPORT_MILLISECONDS) flush();
}

async function run({ kind, params, folder, allowed }: Exclude<ToEngine, 'cancel'>): Promise<FromEngine> {
  const { signal } = cancellation;
  try {
    if (!Object.hasOwn(TASK_KINDS, kind)) throw new InputError(`There is no task named ${kind}.`);
    const context = { access: new Access(allowed), folder, signal, report };
    const { message, warning } = await TASK_KINDS[kind as TaskKind](params as never, context);
    return { state: warning ? 'warning' : 'done', message };
  } catch (error) {
    return { state: 'failed', message: signal.aborted ? '' : describeFailure(error) };
  }
}

setInterval(flush, REPORT_MILLISECONDS);
process.on('disconnect', () => process.exit());
process.on('message', async (text) => {
  const message = unpack<ToEngine>(text);
  if (message === 'cancel') return cancellation.abort();
  const ending = await run(message);
  flush();
  process.send?.(pack(ending), () => process.exit());
});
