import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../package-root.ts';

export const artifactPath = (...file: string[]): string => packagePath('dist', 'kernels', ...file);

export interface SetManifest {
  /** Of the emitted source, to tell when a rebuild is needed. */
  digest: string;
  kernels: string[];
}

/** The built kernel sets, by name. */
export function kernelSets(): Record<string, SetManifest> {
  const files = existsSync(artifactPath()) ? readdirSync(artifactPath()).filter((file) => file.endsWith('.json')) : [];
  if (files.length === 0) throw new Error('The kernels are not built. Run "npm run build".');
  return Object.fromEntries(
    files.map((file) => [file.slice(0, -'.json'.length), JSON.parse(readFileSync(artifactPath(file), 'utf8'))]),
  );
}
