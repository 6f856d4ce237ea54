import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const codeRoot = dirname(dirname(fileURLToPath(import.meta.url)));
const packageRoot = basename(codeRoot) === 'dist' ? dirname(codeRoot) : codeRoot;

/** A path inside the package, the same whether the code runs from its sources or from `dist`. */
export function packagePath(...parts: string[]): string {
  return join(packageRoot, ...parts);
}
