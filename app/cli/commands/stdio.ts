import type { Command } from 'commander';
import { InputError } from '../../../engine/errors.ts';

export function register(program: Command): void {
  program
    .command('stdio')
    .description('answer calls on the standard streams, as the engine of the Python package')
    .action(async () => {
      if (process.stdin.isTTY) {
        throw new InputError('This command talks to a program, and Python starts it by itself. See docs/python.md.');
      }
      const { serveOnStdio } = await import('../../server/stdio/serve.ts');
      await serveOnStdio();
    });
}
