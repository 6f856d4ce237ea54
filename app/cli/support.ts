import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../engine/errors.ts';
import { BACKENDS } from '../jobs/plan/resources.ts';
import type { Shard } from '../jobs/plan/shard.ts';

export const EXIT = { fault: 1, badInput: 2, unconverged: 3, incomplete: 4, interrupted: 130 } as const;

export function wholeNumber(text: string): number {
  if (/^\d+$/.test(text.trim()) && Number(text) >= 1) return Number(text);
  throw new InvalidArgumentError('Give a whole number, 1 or more.');
}

export function positiveNumber(text: string): number {
  if (Number.isFinite(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a positive number.');
}

export function numberList(text: string): number[] {
  const numbers = text.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (numbers.every(Number.isFinite)) return numbers;
  throw new InvalidArgumentError('Give numbers with commas between them, such as 3,4.5,6.');
}

export function shardOption(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give I/N, with I from 1 to N, such as 2/8.');
}

export const backendOption = (): Option =>
  new Option('--backend <name>', 'the kernels to run (default: native where it is built)').choices(BACKENDS);

export const withResources = (command: Command): Command =>
  command
    .option('--threads <count>', 'how many threads to use (default: every core)', wholeNumber)
    .addOption(backendOption());

let interruption: AbortController | undefined;

/** Raised by Ctrl-C or a request to end. A second Ctrl-C ends the process at once. */
export function interruptSignal(): AbortSignal {
  if (interruption) return interruption.signal;
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    let firstAt: number | undefined;
    process.on(name, () => {
      firstAt ??= performance.now();
      // A wrapper such as npx passes on the signal that the terminal has just sent too.
      if (performance.now() - firstAt > 500) process.exit(EXIT.interrupted);
      controller.abort();
    });
  }
  interruption = controller;
  return controller.signal;
}

export const wasInterrupted = (): boolean => interruption?.signal.aborted ?? false;

export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

export const warn = (message: string): void => console.error(`Warning: ${message}`);

/** Columns, each as wide as its longest cell. */
export function formatTable(rows: string[][]): string {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join('  '));
  return lines.map((line) => line.trimEnd()).join('\n');
}

export function refuseExisting(paths: string[], overwrite = false): void {
  const taken = overwrite ? undefined : paths.find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} exists already. Choose another name, or add --overwrite to replace it.`);
}
