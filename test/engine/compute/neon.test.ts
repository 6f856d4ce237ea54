// The source emitted for NEON is portable C, so any compiler can check its arithmetic.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, test, vi } from 'vitest';
import { artifactPath } from '../../../engine/compute/artifacts.ts';
import { compileSet } from '../../../engine/compute/native/compile.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { describeKernels } from './kernel-suite.ts';

vi.mock('../../../engine/compute/artifacts.ts', async (original) => {
  const { core, columns } = (await original()).kernelSets();
  const [{ mkdtempSync }, { tmpdir }, { join }] = [
    await import('node:fs'),
    await import('node:os'),
    await import('node:path'),
  ];
  const folder = mkdtempSync(join(tmpdir(), 'helmwave-neon-'));
  return { artifactPath: (...file: string[]) => join(folder, ...file), kernelSets: () => ({ core, columns }) };
});
afterAll(() => rmSync(artifactPath(), { recursive: true }));

cpSync(packagePath('dist/kernels/addon.h'), artifactPath('addon.h'));
const failure = ['core', 'columns']
  .map((set) => {
    const source = readFileSync(packagePath(`dist/kernels/${set}.c`), 'utf8');
    writeFileSync(artifactPath(`${set}.c`), source.replaceAll('#if defined(__x86_64__)', '#if 0'));
    return compileSet(set, artifactPath(`${set}.node`), ['-O1', '-DHELMWAVE_TEST_NEON']);
  })
  .find(Boolean);
if (failure?.includes('failed')) throw new Error(failure);

if (failure) test.skip(`NEON kernels: ${failure}`);
else for (const precision of ['single', 'double'] as const) describeKernels('native', 'neon', precision);
