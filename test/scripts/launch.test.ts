import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ZipFile } from 'yazl';
import { packagePath } from '../../engine/package-root.ts';
import { fetchElectron } from '../../scripts/fetch-electron.ts';
import { scratch } from '../support/jobs.ts';

/** Electron's own package and installer, with a mirror on loopback whose "binary" is a shell script. */
async function standIn(script: string, respond = (response, zip) => response.end(zip)) {
  const root = scratch();
  const folder = join(root, 'electron');
  for (const name of ['package.json', 'install.js'])
    cpSync(packagePath('node_modules', 'electron', name), join(folder, name));
  symlinkSync(packagePath('node_modules'), join(folder, 'node_modules'));
  const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const archive = new ZipFile();
  archive.addBuffer(Buffer.from(`#!/bin/sh\n${script}\n`), 'electron', { mode: 0o100755 });
  archive.end();
  const zip = Buffer.concat(await archive.outputStream.toArray());
  const checksums = {
    [`electron-v${version}-linux-${process.arch}.zip`]: createHash('sha256').update(zip).digest('hex'),
  };
  writeFileSync(join(folder, 'checksums.json'), JSON.stringify(checksums));
  const mirror = createServer((_, response) => respond(response, zip)).listen(0, '127.0.0.1');
  await once(mirror, 'listening');
  onTestFinished(() => void mirror.close().closeAllConnections());
  const env = {
    ELECTRON_MIRROR: `http://127.0.0.1:${mirror.address().port}/`,
    electron_config_cache: join(root, 'cache'),
    HELMWAVE_ELECTRON_PACKAGE: folder,
  };
  return { folder, env, mirror };
}

/** Runs the launcher until it ends or serves. An empty PATH keeps it from opening a real browser. */
async function launch(env = {}) {
  const child = spawn(process.execPath, [packagePath('scripts', 'launch.ts')], {
    env: { PATH: '', BROWSER: '/bin/true', HELMWAVE_HOME: scratch(), ...env },
  });
  onTestFinished(() => void child.kill());
  const said = { stdout: '', stderr: '', child };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (text) => {
      said[name] += text;
    });
  }
  await Promise.race([
    once(child, 'close'),
    vi.waitUntil(() => /Ctrl-C/.test(said.stderr) || child.exitCode !== null, 60_000),
  ]);
  return said;
}

describe.runIf(process.platform === 'linux' && existsSync(packagePath('dist', 'app', 'ui')))('the launcher', () => {
  test('without a display, says so and serves the built interface until it is stopped', async () => {
    const { child, stdout, stderr } = await launch((await standIn('')).env);
    expect(stderr).toMatch(/^There is no display.\nServing the same interface to a browser/);
    const [url] = /http:\/\/127\.0\.0\.1\S+/.exec(stdout);
    expect(await (await fetch(url)).text()).toContain('<title>Helmwave</title>');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([0, null]);
    await expect(fetch(url)).rejects.toThrow();
  });

  test('fetches Electron once, and opens the app in it with the sandbox on', async () => {
    const { env, mirror } = await standIn('echo "$* on $HELMWAVE_NODE"');
    const opened = `${packagePath('dist', 'app', 'desktop', 'main.js')} on ${process.execPath}\n`;
    expect(await launch({ ...env, DISPLAY: 'none' })).toMatchObject({
      stdout: opened,
      stderr: expect.stringMatching(/Fetching Electron/),
    });
    mirror.close();
    expect(await launch({ ...env, DISPLAY: 'none' })).toMatchObject({ stdout: opened, stderr: '' });
  });

  test.each([
    ['is refused', (response) => response.writeHead(404).end(), /could not be fetched \(Response code 404/],
    ['is damaged', (response) => response.end('not the archive'), /could not be fetched \(.*checksum/],
    ['cannot make its sandbox', undefined, /sudo chown root:root '.*dist\/chrome-sandbox' && sudo chmod 4755/],
  ])('serves a browser, and says why, if Electron %s', async (_, respond, reason) => {
    const { env } = await standIn('echo "FATAL: The SUID sandbox helper binary was found" >&2; exit 133', respond);
    const { stdout, stderr } = await launch({ ...env, DISPLAY: 'none' });
    expect(stderr).toMatch(reason);
    expect(stdout).toMatch(/^Helmwave is at/);
  });

  test('reports the progress of a download, and gives up on a silent one', async () => {
    const { folder, env } = await standIn('', (response) =>
      response.writeHead(200, { 'content-length': 99 }).write('ab'),
    );
    for (const [name, value] of Object.entries({ ...env, HTTPS_PROXY: '', https_proxy: '' })) vi.stubEnv(name, value);
    onTestFinished(() => void vi.unstubAllEnvs());
    const onProgress = vi.fn();
    await expect(fetchElectron(folder, { onProgress, patienceSeconds: 1 })).rejects.toThrow(/nothing came/);
    expect(onProgress).toHaveBeenCalledWith(2, 99);
  });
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
