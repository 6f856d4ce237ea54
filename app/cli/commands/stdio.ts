import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('stdio')
    .description('answer calls on the standard streams, as the engine of the Python package')
    .action(async () => {
      const { serveOnStdio } = await import('../../server/stdio/serve.ts');
      await serveOnStdio();
    });
}
