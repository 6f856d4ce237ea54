// The first thread of a session: it runs the solver's logic, and its share of every kernel.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { limitGarbage } from '../compute/garbage.ts';
import { Machine, startHelpers } from '../compute/machine.ts';
import { InputError } from '../errors.ts';
import { once } from '../once.ts';
import { PreparedProblem } from './prepared-problem.ts';
import type { IterationEvent, Prepared, Reply, Request } from './protocol.ts';
import { RawSystem } from './raw-system.ts';

const port = parentPort as MessagePort;
const helpers = startHelpers(workerData.threads);
const reply = (message: Reply, transfer: ArrayBuffer[] = []): void => port.postMessage(message, transfer);

let memory: { machine: Machine; empty: number } | undefined;
let current: { prepared: PreparedProblem; raw: () => RawSystem; mediumBytes: number } | undefined;

function prepare({ problem, plan, capacity }: Extract<Request, { kind: 'prepare' }>): Prepared {
  const { backend, method, batchSize, memoryBytes } = plan;
  if (!memory) {
    const machine = new Machine(backend, problem.settings.precision, capacity, helpers);
    memory = { machine, empty: machine.used };
  }
  const { machine, empty } = memory;
  const dropped = current?.mediumBytes;
  current = undefined;
  limitGarbage(dropped);
  machine.release(empty);
  const prepared = new PreparedProblem(machine, problem, method);
  current = { prepared, raw: once(() => new RawSystem(prepared, problem)), mediumBytes: plan.mediumBytes };
  const { threads } = machine;
  const { levels, notes } = prepared.solver;
  return {
    backend,
    instructions: machine.runtime.instructions,
    threads,
    method,
    levels,
    batchSize,
    memoryBytes,
    notes,
  };
}

function serve(request: Request): void {
  if (request.kind === 'prepare') {
    reply({ kind: 'done', value: prepare(request) });
    return;
  }
  if (!current) throw new Error('The solver session has no problem: prepare it first.');
  const onIteration = (event: IterationEvent): void => reply({ kind: 'iteration', event });
  if (request.kind === 'raw') {
    const value = current.raw().serve(request.call, onIteration);
    const buffers = Object.values(value).flatMap((part) => (ArrayBuffer.isView(part) ? [part.buffer] : []));
    reply({ kind: 'done', value }, buffers as ArrayBuffer[]);
    return;
  }
  const results = current.prepared.solve(request.shots, request.sampling, onIteration);
  const fields = results.flatMap(({ field }) => (field ? [field.buffer as ArrayBuffer] : []));
  reply({ kind: 'done', value: results }, fields);
}

port.on('message', (request: Request) => {
  try {
    serve(request);
  } catch (cause) {
    const { message, stack } = cause instanceof Error ? cause : new Error(String(cause));
    reply({ kind: 'failed', message, stack, badInput: cause instanceof InputError });
  }
});
