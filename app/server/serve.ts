import { existsSync } from 'node:fs';
import open from 'open';
import { InputError } from '../../engine/errors.ts';
import { startServer } from './server.ts';

export interface AppOptions {
  open: boolean;
  port?: string;
  allow?: string[];
}

const hasScreen = (): boolean =>
  process.platform !== 'linux' ||
  Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY || process.env.WSL_DISTRO_NAME);

/** Serves the interface until the user stops it. */
export async function serveToBrowser({ open: wantsBrowser, port = '0', allow = [] }: AppOptions): Promise<void> {
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65535) {
    throw new InputError(`--port must be a whole number up to 65535, not "${port}".`);
  }
  const missing = allow.find((folder) => !existsSync(folder));
  if (missing !== undefined) throw new InputError(`--allow names ${missing}, which does not exist. Check the path.`);

  const server = await startServer({ port: Number(port), allow: [process.cwd(), ...allow] });
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  const used = new URL(server.url).port;
  console.log(`Helmwave is at ${server.url}`);
  console.error(`It may read and write in: ${server.host.access.roots.join(', ')}`);
  console.error(`From another computer, first run: ssh -L ${used}:127.0.0.1:${used} THIS-MACHINE`);
  console.error('Press Ctrl-C to stop.');
  if (wantsBrowser && hasScreen()) {
    await open(server.url).catch(() => console.error('No browser could be started. Open the address yourself.'));
  }
  await stopped;
  await server.close();
}
