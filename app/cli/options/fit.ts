import { readFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Command } from 'commander';
import { InputError } from '../../../engine/errors.ts';
import { shardOption, withResources } from './common.ts';

/** The arguments that gradient and invert share. */
export function withFitOptions(command: Command): Command {
  command
    .argument('<job>', 'the job file, JSON or YAML')
    .option(
      '--observed <data>',
      'an NPY array [frequency, source, receiver], a run folder, or SEG-Y, SU or SEG-2 gathers',
    )
    .requiredOption('--out <folder>', 'the folder for the results')
    .option('--misfit <module>', 'a JavaScript module whose default export is your own misfit');
  return withResources(command)
    .option('--overwrite', 'replace the results that the folder holds')
    .option('--shard <I/N>', 'be process I of N, counted from 1, that share the folder and the work', shardOption)
    .option('--json', 'print the record of the run')
    .option('--quiet', 'print warnings and errors only');
}

/** The user's own function. Only the command line can name one, so opening a job file never runs code. */
export async function loadPlugIn<F>(path: string | undefined): Promise<F | undefined> {
  if (path === undefined) return undefined;
  const { default: plugIn } = await import(pathToFileURL(resolve(path)).href).catch((cause) => {
    const reason =
      cause?.code === 'ERR_MODULE_NOT_FOUND' ? 'it, or a module that it imports, is missing' : cause?.message;
    throw new InputError(`Cannot load ${path}: ${reason}. Give a JavaScript module, such as mine.mjs.`, { cause });
  });
  if (typeof plugIn !== 'function') {
    throw new InputError(`${path} has no function as its default export. Write "export default function ...".`);
  }
  const guarded = (...args: unknown[]): unknown => {
    try {
      return plugIn(...args);
    } catch (cause) {
      const line = /^:\d+/.exec((cause as Error)?.stack?.split(basename(path))[1] ?? '')?.[0] ?? '';
      throw new InputError(`Your function failed at ${path}${line}: ${cause}. Correct it.`, { cause });
    }
  };
  // A folder knows a function by its text, and here that is the whole module, constants included.
  const text = await readFile(path, 'utf8');
  return Object.assign(guarded, { toString: () => text }) as F;
}
