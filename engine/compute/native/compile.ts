import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { artifactPath, kernelSets } from '../artifacts.ts';

/** Compiles one kernel set's C source into an addon. Gives the reason where it could not. */
export function compileSet(set: string, output: string, extraFlags: string[] = []): string | undefined {
  if (process.platform === 'win32') return 'the native back end is built on Linux and macOS only';
  const headers: { include_dir: string } = createRequire(import.meta.url)('node-api-headers');
  const compiler = process.env.CC || 'cc';
  const partial = `${output}.${process.pid}`;
  const flags = ['-O2', '-std=gnu11', '-shared', '-fPIC', '-fno-strict-aliasing', '-ffp-contract=fast', '-w'];
  flags.push('-fno-math-errno');
  if (process.platform === 'darwin') flags.push('-undefined', 'dynamic_lookup');
  const files = ['-I', headers.include_dir, artifactPath(`${set}.c`), '-o', partial];
  const source = readFileSync(artifactPath(`${set}.c`));
  const run = spawnSync(compiler, [...flags, ...extraFlags, ...files], { encoding: 'utf8' });
  if (run.error) return `no C compiler was found as "${compiler}"`;
  if (run.status !== 0) return `${compiler} failed: ${run.stderr.slice(0, 2000)}`;
  // A compiler left running by "npm start" must not put an old addon beside newer kernels.
  if (!source.equals(readFileSync(artifactPath(`${set}.c`)))) {
    rmSync(partial);
    return 'the kernels changed while they were being compiled';
  }
  renameSync(partial, output);
  return undefined;
}

/** Builds the addons that are missing. Failure is no error, since WebAssembly takes over. */
export function compileNative(sets: string[] = Object.keys(kernelSets())): void {
  for (const set of sets) {
    const addon = artifactPath(`${set}.node`);
    const reason = existsSync(addon) ? undefined : compileSet(set, addon);
    if (reason) {
      console.error(`helmwave will use its WebAssembly kernels: ${reason}.`);
      return;
    }
  }
}
