// Builds the kernels, the command, the library and the app into dist. Does nothing if no source has changed.
// With --no-native the C kernels are left for scripts/install-native.js to compile.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { packagePath } from '../engine/package-root.ts';

async function run(script: string, ...args: string[]): Promise<void> {
  const child = spawn(process.execPath, [packagePath(script), ...args], { stdio: 'inherit', cwd: packagePath() });
  const [status] = await once(child, 'exit');
  if (status !== 0) process.exit(status ?? 1);
}

function sourceDigest(): string {
  const files = ['engine', 'models', 'app', 'scripts'].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' }).map((file) => packagePath(folder, file)),
  );
  const hash = createHash('sha256');
  for (const file of [
    ...files.sort(),
    ...['package.json', 'package-lock.json', 'tsconfig.json'].map((name) => packagePath(name)),
  ]) {
    if (statSync(file).isFile()) hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

async function buildCode(): Promise<void> {
  const stamp = packagePath('dist', '.digest');
  const digest = sourceDigest();
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  for (const stale of ['.digest', 'engine', 'models', 'app'])
    rmSync(packagePath('dist', stale), { recursive: true, force: true });
  // Types are checked by "npm run typecheck".
  await run('node_modules/typescript/bin/tsc', '-p', 'tsconfig.json', '--noCheck');
  await run('scripts/bundle-entries.ts');
  chmodSync(packagePath('dist/app/cli/main.js'), 0o755);
  await run('scripts/write-schema.ts');
  await run('scripts/build-app.ts');
  writeFileSync(stamp, digest);
}

await Promise.all([run('scripts/build-kernels.ts', ...process.argv.slice(2)), buildCode()]);
