import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../engine/package-root.ts';

/** Electron's executable, if it is installed. Importing the package would answer too, but would start a download. */
export function findElectron(folder = packagePath('node_modules', 'electron'), env = process.env): string | undefined {
  const record = join(folder, 'path.txt');
  const name = existsSync(record) ? readFileSync(record, 'utf8').trim() : 'electron';
  const path = join(env.ELECTRON_OVERRIDE_DIST_PATH || join(folder, 'dist'), name);
  return existsSync(path) ? path : undefined;
}
