// Opens the desktop app, after fetching Electron if need be. Where that cannot be done, it serves a browser.
import { type ChildProcess, spawn } from 'node:child_process';
import { dirname, join } from 'node:path';
import { ProgressDisplay } from '../app/cli/terminal/progress.ts';
import { findElectron } from '../app/desktop/binary.ts';
import { quote } from '../app/workflows/cluster/script.ts';
import { formatBytes } from '../engine/format.ts';
import { packagePath } from '../engine/package-root.ts';
import { messageOf } from '../models/common/notes.ts';

/** A window that fails this soon never opened: a missing library or sandbox, not the user's doing. */
const START_MILLISECONDS = 10_000;
const given = process.argv.slice(2);
const args = given.filter((arg) => arg !== '--browser');
const electronPackage = process.env.HELMWAVE_ELECTRON_PACKAGE ?? packagePath('node_modules', 'electron');

function statusOf(child: ChildProcess): Promise<number> {
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      child.once('exit', () => process.exit(0));
      child.kill(signal);
    });
  }
  return new Promise((resolve) => child.on('error', () => resolve(1)).on('close', (code) => resolve(code ?? 1)));
}

/** Why Electron could not be fetched, if it could not. */
async function download(): Promise<string | undefined> {
  const display = new ProgressDisplay();
  display.line('Fetching Electron, for a desktop window. "npm start -- --browser" goes without it.');
  try {
    const { fetchElectron } = await import('./fetch-electron.ts');
    await fetchElectron(electronPackage, {
      onProgress: (received, total) =>
        display.update(
          `${formatBytes(received)}${total ? ` of ${formatBytes(total)}` : ''}`,
          received / (total ?? Infinity),
        ),
    });
    return undefined;
  } catch (error) {
    const cause = messageOf((error as Error).cause ?? error);
    return `Electron could not be fetched (${cause}). The next start tries again; ELECTRON_MIRROR may name a mirror.`;
  } finally {
    display.close();
  }
}

function explainAbort(electron: string, said: string): string {
  if (/as root without --no-sandbox/.test(said)) return 'Electron does not run as root. Start it as an ordinary user.';
  if (!/sandbox/i.test(said)) return 'Electron could not start.';
  const helper = quote(join(dirname(electron), 'chrome-sandbox'));
  return (
    'This system does not let Electron make its sandbox, as Ubuntu 24.04 does not. For a desktop window, run this once:\n' +
    `    sudo chown root:root ${helper} && sudo chmod 4755 ${helper}`
  );
}

/** The exit status of the desktop app, or why it cannot be used. */
async function tryDesktop(): Promise<number | string> {
  if (given.some((arg) => /^--(browser|no-open|port|allow|help)\b/.test(arg))) return '';
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'There is no display.';
  const failure = findElectron(electronPackage) ? undefined : await download();
  const electron = findElectron(electronPackage);
  if (!electron) return failure ?? 'Electron is not where ELECTRON_OVERRIDE_DIST_PATH says.';
  const { ELECTRON_RUN_AS_NODE, NODE_OPTIONS, ...env } = process.env;
  const started = Date.now();
  const child = spawn(electron, [packagePath('dist', 'app', 'desktop', 'main.js'), ...args], {
    // npm runs scripts in the package's folder, but a file's name is typed in the user's.
    cwd: process.env.INIT_CWD,
    stdio: ['inherit', 'inherit', 'pipe'],
    env: { ...env, HELMWAVE_NODE: process.execPath },
  });
  let said = '';
  const isStarting = (): boolean => Date.now() - started < START_MILLISECONDS;
  child.stderr.on('data', (text) => {
    if (isStarting()) said += text;
    process.stderr.write(text);
  });
  const status = await statusOf(child);
  return status !== 0 && isStarting() ? explainAbort(electron, said) : status;
}

const outcome = await tryDesktop();
if (typeof outcome === 'number') process.exit(outcome);
if (outcome) console.error(`${outcome}\nServing the same interface to a browser.`);
const command = [packagePath('dist', 'app', 'cli', 'main.js'), 'app', ...args];
process.exit(await statusOf(spawn(process.execPath, command, { stdio: 'inherit' })));
