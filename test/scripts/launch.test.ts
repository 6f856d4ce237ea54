import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../engine/package-root.ts';
import { scratchFolder } from '../support/app/app.ts';

test('without a desktop, the launcher says so and serves the built interface until it is stopped', async (context) => {
  context.skip(!existsSync(packagePath('dist', 'app', 'ui', 'index.html')), 'needs "npm run build"');
  context.skip(process.platform !== 'linux', 'would open a browser here');
  const home = scratchFolder();
  const env = { PATH: process.env.PATH, HELMWAVE_HOME: home };
  const child = spawn(process.execPath, [packagePath('scripts', 'launch.ts')], { env });
  context.onTestFinished(() => {
    child.kill();
    rmSync(home, { recursive: true });
  });
  const [[reason], [address]] = await Promise.all([once(child.stderr, 'data'), once(child.stdout, 'data')]);
  expect(String(reason)).toMatch(/Serving the same interface to a browser/);
  const [url] = /http:\/\/127\.0\.0\.1\S+/.exec(address);
  expect(await (await fetch(url)).text()).toContain('<title>Helmwave</title>');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  await expect(fetch(url)).rejects.toThrow();
});

test.each([
  ['--port', '99999'],
  ['--allow', 'no-such-folder'],
])('app %s %s is refused in one line', (option, value) => {
  const { status, stderr } = spawnSync(
    process.execPath,
    [packagePath('app', 'cli', 'main.ts'), 'app', '--no-open', option, value],
    { encoding: 'utf8' },
  );
  expect([status, stderr.trim().split('\n').length]).toEqual([2, 1]);
  expect(stderr).toContain(value);
});
