import { Console } from 'node:console';
import { setTimeout as delay } from 'node:timers/promises';
import { Dispatcher, type Incoming } from './dispatcher.ts';
import { readFrames, writeFrame } from './frames.ts';

/** The number is the protocol's version. New calls and new keys leave it as it is. */
const GREETING = 'helmwave stdio 1\n';
/** For cancelled calls to leave their folders in order. */
const GRACE_MILLISECONDS = 2000;

/** Answers calls on the standard streams until the input ends, as it does however the caller ends. */
export async function serveOnStdio(): Promise<void> {
  // A stray line of any library's would break the frames.
  globalThis.console = new Console(process.stderr);
  process.stdout.write(GREETING);
  const dispatcher = new Dispatcher((message) => writeFrame(process.stdout, message));
  try {
    await readFrames(0, (message) => dispatcher.receive(message as Incoming));
  } finally {
    await Promise.race([dispatcher.close(), delay(GRACE_MILLISECONDS, undefined, { ref: false })]);
  }
  process.exit();
}
