import { type ChildProcess, fork } from 'node:child_process';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decode, encode } from './wire.ts';

/**
 * Starts one of the server's entry points as a process of its own. Under Electron, HELMWAVE_NODE may name a plain Node,
 * which has no cap on the size of its arrays.
 */
export function startChild(entry: 'reader/main' | 'tasks/main'): ChildProcess {
  const path = fileURLToPath(new URL(`../${entry}${extname(import.meta.url)}`, import.meta.url));
  return fork(path, [], {
    execPath: process.env.HELMWAVE_NODE || process.execPath,
    execArgv: [],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
}

/** Messages cross as text. V8's own format differs between Electron and Node, and a newer one kills the receiver. */
export function pack<T>(message: T): string {
  return Buffer.from(encode(message).buffer).toString('base64');
}

export const unpack = <T>(text: unknown): T => decode(Buffer.from(String(text), 'base64')) as T;

export function describeExit(code: number | null, signal: NodeJS.Signals | null): string {
  if (signal === 'SIGKILL') return 'was killed, which usually means that the machine ran out of memory';
  return signal ? `crashed (${signal})` : `stopped unexpectedly (status ${code})`;
}
