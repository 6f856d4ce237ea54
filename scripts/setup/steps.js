import { spawn } from 'node:child_process';

/** A step that ends sooner than this had nothing to do, and is not mentioned. */
const QUIET_MILLISECONDS = 2500;

/** Runs a program under a title, with the seconds as they pass. A failure is thrown with all that the program said. */
export async function step(title, program, args, options) {
  const started = Date.now();
  const seconds = () => Math.round((Date.now() - started) / 1000);
  let announced = false;
  const ticker = setInterval(() => {
    if (Date.now() - started < QUIET_MILLISECONDS) return;
    if (process.stderr.isTTY) process.stderr.write(`\r${title}: ${seconds()} s`);
    else if (!announced) console.error(`${title}...`);
    announced = true;
  }, 250);
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  let said = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (text) => {
      said += text;
    });
  }
  const failure = await new Promise((resolve) => {
    child.on('error', (error) => resolve(error.message));
    child.on('close', (status, signal) => resolve(status === 0 ? undefined : (signal ?? `status ${status}`)));
  });
  clearInterval(ticker);
  if (announced && process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  if (failure) throw new Error(`${said}${title} failed (${failure}).`);
  if (announced) console.error(`${title}: done in ${seconds()} s.`);
  return said;
}
