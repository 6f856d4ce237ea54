// Installs and builds whatever is missing, then runs the given script. Plain JavaScript, so that Node 20 can start it.
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { chooseNode, installPackages } from './setup/install.js';
import { step } from './setup/steps.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const [script, ...args] = process.argv.slice(2);
const starting = script === 'scripts/launch.ts';

/** The C compiler takes longer than all the rest, so the app starts on WebAssembly and does not wait for it. */
function compileMeanwhile({ path, env }) {
  const options = { cwd: root, env, detached: true, stdio: 'ignore' };
  const compiler = spawn(path, ['scripts/install-native.js'], options).on('error', () => {});
  compiler.unref();
}

try {
  await installPackages(root, starting);
  const node = await chooseNode(root);
  const options = { cwd: root, env: node.env };
  const build = ['scripts/build.ts', ...(starting ? ['--no-native'] : [])];
  process.stderr.write(await step('Building Helmwave', node.path, build, options));
  if (starting && process.platform !== 'win32') compileMeanwhile(node);
  const child = spawn(node.path, [script, ...args], { ...options, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  child.on('close', (status) => process.exit(status ?? 1));
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
