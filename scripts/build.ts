// Builds the kernels, the command, the library and the app into dist. Does nothing if no source has changed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { packagePath } from '../engine/package-root.ts';

function run(script: string, ...args: string[]): void {
  const { status } = spawnSync(process.execPath, [packagePath(script), ...args], {
    stdio: 'inherit',
    cwd: packagePath(),
  });
  if (status !== 0) process.exit(status ?? 1);
}

function sourceDigest(): string {
  const files = ['engine', 'models', 'app', 'scripts'].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' }).map((file) => packagePath(folder, file)),
  );
  const hash = createHash('sha256');
  for (const file of [...files.sort(), packagePath('package.json'), packagePath('tsconfig.json')]) {
    if (statSync(file).isFile()) hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

const stamp = packagePath('dist', '.digest');
const digest = sourceDigest();
run('scripts/build-kernels.ts');
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== digest) {
  for (const stale of ['.digest', 'engine', 'models', 'app'])
    rmSync(packagePath('dist', stale), { recursive: true, force: true });
  run('node_modules/typescript/bin/tsc', '-p', 'tsconfig.json');
  run('scripts/bundle-entries.ts');
  chmodSync(packagePath('dist/app/cli/main.js'), 0o755);
  run('scripts/write-schema.ts');
  run('scripts/build-app.ts');
  writeFileSync(stamp, digest);
}
