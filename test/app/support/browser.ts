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

/** The system's Chromium. Without one, it is installed: by apt where that is allowed, and otherwise by Playwright. */
export function ensureBrowser() {
  const run = (program: string, ...args: string[]) => spawnSync(program, args, { stdio: 'inherit' });
  if (!findBrowser() && process.getuid?.() === 0 && existsSync('/usr/bin/apt-get')) {
    run('apt-get', 'update', '-qq');
    run('apt-get', 'install', '-y', '-qq', '--no-install-recommends', 'chromium');
  }
  if (!findBrowser())
    run(process.execPath, packagePath('node_modules', 'playwright-core', 'cli.js'), 'install', 'chromium');
  const path = findBrowser();
  if (!path) throw new Error('No Chromium could be found or installed. Install one, or name it in HELMWAVE_BROWSER.');
  return path;
}

export const launchBrowser = () => chromium.launch({ executablePath: ensureBrowser(), args: FLAGS });
