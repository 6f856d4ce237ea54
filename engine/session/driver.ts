// The first thread of a session: it runs the solver's logic, and its share of every kernel.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Machine, startHelpers } from '../compute/machine.ts';
import { InputError } from '../errors.ts';
import { PreparedProblem } from './prepared-problem.ts';
import type { Prepared, Reply, Request } from './protocol.ts';

const port = parentPort as MessagePort;
const helpers = startHelpers(workerData.threads);
const reply = (message: Reply, transfer: ArrayBuffer[] = []): void => port.postMessage(message, transfer);

let memory: { machine: Machine; empty: number } | undefined;
let current: PreparedProblem | undefined;

function prepare({ problem, plan, capacity }: Extract<Request, { kind: 'prepare' }>): Prepared {
  const { backend, method, batchSize, memoryBytes } = plan;
  if (!memory) {
    const machine = new Machine(backend, problem.settings.precision, capacity, helpers);
    memory = { machine, empty: machine.used };
  }
  const { machine, empty } = memory;
  current = undefined;
  machine.release(empty);
  current = new PreparedProblem(machine, problem, method);
  const { threads } = machine;
  const { levels, notes } = current.solver;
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
  const results = current.solve(request.shots, request.sampling, (event) => reply({ kind: 'iteration', event }));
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
