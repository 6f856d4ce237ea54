// Installs and builds whatever is missing, then runs the given script on Node 24. Plain JavaScript, so Node 20 can start it.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

const inPackage = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const node = inPackage(`node_modules/node/bin/node${process.platform === 'win32' ? '.exe' : ''}`);
const env = { ...process.env, PATH: `${dirname(node)}${delimiter}${process.env.PATH}` };

function run(program, ...args) {
  const { status } = spawnSync(program, args, { cwd: inPackage(''), stdio: 'inherit', env });
  if (status !== 0) process.exit(status ?? 1);
}

const npm = (...args) => run(process.execPath, process.env.npm_execpath, ...args);
const changedAt = (path) => statSync(inPackage(path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (!existsSync(node) || changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json') - 5000) {
  // Only Node's own package needs its install script.
  npm('ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error');
  npm('rebuild', 'node', '--ignore-scripts=false', '--loglevel=error');
}
run(node, inPackage('scripts/build.ts'));

const [script, ...args] = process.argv.slice(2);
const child = spawn(node, [inPackage(script), ...args], { stdio: 'inherit', env });
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('close', (status) => process.exit(status ?? 1));
