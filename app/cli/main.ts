#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import module from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '../../engine/errors.ts';
import { packagePath } from '../../engine/package-root.ts';
import { COMMANDS } from './commands/index.ts';
import { EXIT, wasInterrupted } from './terminal/print.ts';

async function buildProgram(asked: string | undefined): Promise<Command> {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('helmwave').description(description).version(version).exitOverride();
  program.configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'Error:')) });
  const wanted = asked && Object.hasOwn(COMMANDS, asked) ? [COMMANDS[asked]] : Object.values(COMMANDS);
  for (const { register } of await Promise.all(wanted.map((load) => load()))) register(program);
  return program;
}

function exitCodeFor(cause: unknown): number {
  if (cause instanceof CommanderError) return cause.exitCode === 0 ? 0 : EXIT.badInput;
  if (wasInterrupted()) {
    console.error('Interrupted. What was finished is kept: run the same command to go on.');
    return EXIT.interrupted;
  }
  if (cause instanceof InputError) {
    console.error(`Error: ${cause.message}`);
    return EXIT.badInput;
  }
  console.error('Helmwave met a fault of its own. Please report it, with the job and the lines below.\n', cause);
  return EXIT.fault;
}

// A reader that has had enough, such as `head`, must not end a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (cause: NodeJS.ErrnoException) => {
    if (!['EPIPE', 'EIO', 'ENOSPC', 'EFBIG'].includes(cause.code ?? '')) throw cause;
    if (stream === process.stdout && cause.code !== 'EPIPE') process.exitCode ||= EXIT.fault;
  });
}

// A limit on file size then shows as a failed write, which is reported like a full disk.
if (process.platform !== 'win32') process.on('SIGXFSZ', () => {});

// From Node 22 on, this spares later runs the compiling of what they load.
(module as { enableCompileCache?: () => void }).enableCompileCache?.();

try {
  await (await buildProgram(process.argv[2])).parseAsync();
} catch (cause) {
  process.exitCode = exitCodeFor(cause);
}
