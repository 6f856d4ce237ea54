// Joins the modules of the command and of the solver's threads into a few files, in place in dist. Loading them one by
// one takes longer than a small solve. The library's modules stay as they are.
import { copyFileSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import { build } from 'rolldown';
import { packagePath } from '../engine/package-root.ts';

/** A module that finds files from its own place must stay there, and InputError must be one class for everyone. */
function staysApart(path: string): boolean {
  if (path.includes('node_modules')) return false;
  return (
    path === packagePath('dist', 'engine', 'errors.js') ||
    /fileURLToPath\(|new URL\(.*import\.meta/.test(readFileSync(path, 'utf8'))
  );
}

const isOtherPackage = (name: string): boolean => !(name.startsWith('.') || isAbsolute(name) || name === 'zod');

/** A solve loads what starts its threads, and then the job layer. Each takes all that it imports. */
const GROUPS = [
  { name: 'start', test: /commands[\\/]solve\.js$/, priority: 2 },
  { name: 'run', test: /solve[\\/]run-job\.js$/, priority: 1 },
];

const THREADS = ['engine/session/driver.js', 'engine/session/set-up-thread.js', 'engine/compute/helper.js'];

for (const entry of ['app/cli/main.js', ...THREADS]) {
  const input = packagePath('dist', entry);
  await build({
    input,
    cwd: packagePath('dist'),
    platform: 'node',
    external: (id, _importer, isResolved) => (isResolved ? staysApart(id) : isOtherPackage(id)),
    output: {
      dir: dirname(input),
      format: 'esm',
      chunkFileNames: 'chunks/[name]-[hash].js',
      codeSplitting: { groups: GROUPS },
    },
  });
}
copyFileSync(packagePath('node_modules/zod/LICENSE'), packagePath('dist/app/cli/chunks/zod.LICENSE'));
