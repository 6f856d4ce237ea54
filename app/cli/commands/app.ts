import type { Command } from 'commander';
import type { AppOptions } from '../../server/serve.ts';
import { repeated } from '../options/common.ts';

export function register(program: Command): void {
  program
    .command('app')
    .description('serve the interface to a browser, on loopback')
    .option('--no-open', 'print the address without opening a browser')
    .option('--port <number>', 'the port to listen on (default: a free one)')
    .option(
      '--allow <folder>',
      'also let the app read and write here, besides the working folder and its own; may be repeated',
      repeated,
    )
    .action(async (options: AppOptions) => {
      const { serveToBrowser } = await import('../../server/serve.ts');
      await serveToBrowser(options);
    });
}
