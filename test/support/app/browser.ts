import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { packagePath } from '../../../engine/package-root.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];
const FLAGS = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // WebGL in software, so that pictures are the same with and without a graphics card.
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  '--disable-accelerated-2d-canvas',
  '--disable-gpu-compositing',
];

function findBrowser() {
  if (process.env.HELMWAVE_BROWSER) return process.env.HELMWAVE_BROWSER;
  const onPath = NAMES.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)));
  return [...onPath, ...USUAL_PLACES, chromium.executablePath()].find((path) => existsSync(path));
}

/** Vitest runs this once, before any test: a missing browser comes from apt where that is allowed, or else Playwright. */
export function setup() {
  const run = (program: string, ...args: string[]) => spawnSync(program, args, { stdio: 'inherit' });
  if (!findBrowser() && process.getuid?.() === 0 && existsSync('/usr/bin/apt-get')) {
    run('apt-get', 'update', '-qq');
    run('apt-get', 'install', '-y', '-qq', '--no-install-recommends', 'chromium');
  }
  if (!findBrowser())
    run(process.execPath, packagePath('node_modules', 'playwright-core', 'cli.js'), 'install', 'chromium');
}

export function launchBrowser() {
  const executablePath = findBrowser();
  if (!executablePath)
    throw new Error('No Chromium could be found or installed. Install one, or name it in HELMWAVE_BROWSER.');
  return chromium.launch({ executablePath, args: FLAGS });
}
