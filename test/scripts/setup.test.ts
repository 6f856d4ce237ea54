import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../engine/package-root.ts';
import { scratch } from '../support/jobs.ts';

/** Installs empty packages at their locked versions, and deletes our own Node as a real install may. */
const NPM = `
  const fs = require('node:fs');
  const [command, ...args] = process.argv.slice(2);
  fs.appendFileSync('asked', command + ' ');
  if (command === 'rebuild' || process.env.OFFLINE) { console.error('npm error ENOTFOUND'); process.exit(1); }
  if (args[0] === '--prefix') process.chdir(args[1]);
  fs.rmSync('node_modules/node/bin', { recursive: true, force: true });
  const { packages } = JSON.parse(fs.readFileSync('package-lock.json'));
  for (const name in JSON.parse(fs.readFileSync('package.json')).devDependencies) {
    fs.mkdirSync('node_modules/' + name, { recursive: true });
    fs.writeFileSync('node_modules/' + name + '/package.json', JSON.stringify(packages['node_modules/' + name]));
  }
  fs.writeFileSync('node_modules/.package-lock.json', '{}');`;

function checkout() {
  const root = scratch();
  const write = (path, text, mode) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text, { mode });
  };
  const lock = (version) =>
    write(
      'package-lock.json',
      JSON.stringify({ packages: { 'node_modules/vite': { version }, 'node_modules/vitest': { version } } }),
    );
  for (const name of ['setup.js', 'setup', 'install-native.js'])
    cpSync(packagePath('scripts', name), join(root, 'scripts', name), { recursive: true });
  write('package.json', JSON.stringify({ type: 'module', devDependencies: { vite: '*', vitest: '*' } }));
  write('npm.cjs', NPM);
  write('scripts/build.ts', '');
  for (const name of ['launch', 'test']) write(`scripts/${name}.ts`, `const said: string = 'ran'; console.log(said);`);
  lock('1.0.0');
  function run(name, { node = process.execPath, ...more } = {}) {
    write('asked', '');
    const env = {
      PATH: process.env.PATH,
      npm_execpath: join(root, 'npm.cjs'),
      npm_node_execpath: process.execPath,
      ...more,
    };
    const ended = spawnSync(node, ['scripts/setup.js', `scripts/${name}.ts`], { cwd: root, env, encoding: 'utf8' });
    return { ...ended, asked: readFileSync(join(root, 'asked'), 'utf8').trim() };
  }
  return { root, write, lock, run };
}

describe.runIf(process.platform !== 'win32' && Number.parseInt(process.versions.node, 10) >= 24)('the set-up', () => {
  test('installs what starting needs once, and the rest for the tests', () => {
    const { root, run } = checkout();
    const installed = () => ['vite', 'vitest'].filter((name) => existsSync(join(root, 'node_modules', name)));
    expect(run('launch')).toMatchObject({ asked: 'ci', stdout: 'ran\n' });
    expect([installed(), run('launch').asked]).toEqual([['vite'], '']);
    expect([run('test').asked, installed()]).toEqual(['install', ['vite', 'vitest']]);
  });

  test('follows a changed lock although that deletes the Node that runs it, and says why if it cannot', () => {
    const { root, lock, run } = checkout();
    run('launch');
    lock('2.0.0');
    expect(run('launch', { OFFLINE: '1' })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/ENOTFOUND\nUpdating packages failed.*Check the network/),
    });
    const own = join(root, 'node_modules/node/bin/node');
    cpSync(process.execPath, own);
    expect(run('launch', { node: own })).toMatchObject({ asked: 'install', stdout: 'ran\n' });
    expect(existsSync(own)).toBe(false);
  });

  test("runs TypeScript on the system's older Node where Node 24 cannot be had", () => {
    const { root, write, run } = checkout();
    run('launch');
    symlinkSync(packagePath('node_modules', 'rolldown'), join(root, 'node_modules', 'rolldown'));
    const script = `#!/bin/sh\n[ "$1" = --version ] && echo v20.20.0 || exec "${process.execPath}" --no-strip-types "$@"\n`;
    write('old/node', script, 0o755);
    expect(run('launch', { npm_node_execpath: join(root, 'old/node') })).toMatchObject({
      asked: 'rebuild',
      stdout: 'ran\n',
      stderr: expect.stringMatching(/this system's Node 20 is used/),
    });
  });
});
