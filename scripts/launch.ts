import { spawn } from 'node:child_process';
import { findElectron } from '../app/desktop/binary.ts';
import { packagePath } from '../engine/package-root.ts';

/** A window that fails this soon never opened: a missing library or sandbox, not the user's doing. */
const START_MILLISECONDS = 10_000;
const args = process.argv.slice(2);

function run(program: string, programArgs: string[], env = process.env): Promise<number> {
  const child = spawn(program, programArgs, { stdio: 'inherit', env });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      child.once('exit', () => process.exit(0));
      child.kill(signal);
    });
  }
  return new Promise((resolve) => child.on('error', () => resolve(1)).on('close', (code) => resolve(code ?? 1)));
}

/** The exit status of the desktop app, or why it cannot be used. */
async function tryDesktop(): Promise<number | string> {
  const electron = findElectron();
  if (args.some((arg) => /^--(no-open|port|allow|help)\b/.test(arg))) return 'Those options belong to the browser app.';
  if (!electron)
    return 'Electron\'s binary is not installed ("npx install-electron" fetches it, for a desktop window).';
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'There is no display.';
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const started = Date.now();
  const main = packagePath('dist', 'app', 'desktop', 'main.js');
  const status = await run(electron, [main, ...args], { ...env, HELMWAVE_NODE: process.execPath });
  return status !== 0 && Date.now() - started < START_MILLISECONDS ? 'Electron could not start.' : status;
}

const outcome = await tryDesktop();
if (typeof outcome === 'number') process.exit(outcome);
console.error(`${outcome} Serving the same interface to a browser.`);
process.exit(await run(process.execPath, [packagePath('dist', 'app', 'cli', 'main.js'), 'app', ...args]));
