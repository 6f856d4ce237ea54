import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../../engine/errors.ts';
import { BACKENDS, type Shard } from '../../jobs/plan/resources.ts';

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

export const withThreads = (command: Command): Command =>
  command.option('--threads <count>', 'how many threads to use (default: every core)', wholeNumber);

export const withResources = (command: Command): Command => withThreads(command).addOption(backendOption());

export function refuseExisting(paths: string[], overwrite = false): void {
  const taken = overwrite ? undefined : paths.find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} exists already. Choose another name, or add --overwrite to replace it.`);
}

export function index(text: string): number {
  if (/^\d+$/.test(text.trim())) return Number(text);
  throw new InvalidArgumentError('Give a whole number, 0 or more.');
}

/** Gathers the values of an option that may be given more than once. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
