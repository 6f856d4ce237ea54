import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cp, rename, rm } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { step } from './steps.js';

/** What only tests, checks and packaging need. The first start goes without. */
const NOT_FOR_STARTING =
  /^(@biomejs\/|@types\/(?!node$)|electron-builder$|fast-check$|playwright-core$|pngjs$|vitest$|yazl$)/;
const QUIET = ['--no-audit', '--no-fund', '--no-update-notifier', '--loglevel=error'];
const WANTED_NODE = 24;

/** npm puts our own Node first on the PATH, and an install may replace it under this very script. */
const systemNode = process.env.npm_node_execpath ?? process.execPath;

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

function npm(title, cwd, ...args) {
  if (!process.env.npm_execpath) throw new Error('Run this through npm, as "npm start" or "npm test".');
  return step(title, systemNode, [process.env.npm_execpath, ...args, ...QUIET], { cwd });
}

function manifestFor(root, starting) {
  const manifest = readJson(root, 'package.json');
  const tools = Object.entries(manifest.devDependencies).filter(([name]) => !(starting && NOT_FOR_STARTING.test(name)));
  return { ...manifest, devDependencies: Object.fromEntries(tools) };
}

/** Versions are compared, since the times of files say nothing after a pull or a copy. */
function isInstalled(root, { dependencies, devDependencies }) {
  const needed = Object.keys({ ...dependencies, ...devDependencies }).map((name) => `node_modules/${name}`);
  const isAsLocked = ([path, { version }]) =>
    existsSync(join(root, path, 'package.json'))
      ? readJson(root, path, 'package.json').version === version
      : !needed.includes(path);
  return (
    existsSync(join(root, 'node_modules', '.package-lock.json')) &&
    Object.entries(readJson(root, 'package-lock.json').packages).every(isAsLocked)
  );
}

/** npm installs all of a package.json, so it is shown a shorter one, with the same lock, in a folder apart. */
async function installPart(root, manifest, flags) {
  const stage = join(root, 'build', 'install');
  mkdirSync(stage, { recursive: true });
  writeFileSync(join(stage, 'package.json'), JSON.stringify(manifest));
  copyFileSync(join(root, 'package-lock.json'), join(stage, 'package-lock.json'));
  await npm('Installing packages', root, 'ci', '--prefix', stage, ...flags);
  const [from, to] = [stage, root].map((folder) => join(folder, 'node_modules'));
  // Windows does not move a folder while a virus scanner reads in it.
  await rename(from, to).catch(() => cp(from, to, { recursive: true, verbatimSymlinks: true }));
  await rm(stage, { recursive: true, maxRetries: 10 });
}

export async function installPackages(root, starting) {
  const manifest = manifestFor(root, starting);
  if (isInstalled(root, manifest)) return;
  const flags = ['--ignore-scripts', '--include=dev'];
  try {
    // "npm ci" would first delete the running Node, and Electron's binary.
    if (existsSync(join(root, 'node_modules'))) await npm('Updating packages', root, 'install', '--no-save', ...flags);
    else await installPart(root, manifest, flags);
  } catch (error) {
    throw new Error(`${error.message} Check the network. If it fails again, delete node_modules and try once more.`);
  }
}

function versionOf(node) {
  const { stdout } = spawnSync(node, ['--version'], { encoding: 'utf8' });
  return Number(/^v(\d+)/.exec(stdout ?? '')?.[1] ?? 0);
}

/** Node 24 from its package, or the system's where that is as new, or where the package has none for this system. */
export async function chooseNode(root) {
  const own = join(root, 'node_modules', 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
  const on = (path, more) => ({
    path,
    env: { ...process.env, PATH: `${dirname(path)}${delimiter}${process.env.PATH}`, ...more },
  });
  if (versionOf(own)) return on(own);
  const version = versionOf(systemNode);
  if (version >= WANTED_NODE) return on(systemNode);
  // The failure is told below, in a line in place of npm's pages.
  await npm(`Fetching Node ${WANTED_NODE}`, root, 'rebuild', 'node', '--ignore-scripts=false').catch(() => {});
  if (versionOf(own)) return on(own);
  console.error(
    `Node ${WANTED_NODE} could not be fetched for ${process.platform}-${process.arch}, so this system's Node ${version} is used. ` +
      `For the largest jobs, install Node ${WANTED_NODE} yourself.`,
  );
  const hook = new URL('typescript.js', import.meta.url);
  return on(systemNode, { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --import=${hook}` });
}
