import type { Backend } from './backends.ts';
import { Machine } from './machine.ts';

/** Only the pages in use are resident. */
const CAPACITY = 48 * 2 ** 20;

const machines = new Map<Backend, { machine: Machine; empty: number }>();

/**
 * Set-up needs double precision whatever the solver's, so each thread keeps a small machine for it. It comes emptied,
 * and is the caller's until the next call. One for more than the usual `bytes` is not kept.
 */
export function scratchMachine(backend: Backend, bytes = 0): Machine {
  if (2 * bytes > CAPACITY) return new Machine(backend, 'double', bytes + CAPACITY);
  const machine = machines.get(backend)?.machine ?? new Machine(backend, 'double', CAPACITY);
  const empty = machines.get(backend)?.empty ?? machine.used;
  machines.set(backend, { machine, empty });
  machine.release(empty);
  return machine;
}
