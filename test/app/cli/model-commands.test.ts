import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { solve } from '../../../app/workflows/solve/solve.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { bigEndian, samples, scratch } from '../../support/model-files.ts';

const { dir, path, put } = scratch();
const helmwave = (line: string) =>
  spawnSync(process.execPath, [packagePath('app/cli/main.ts'), ...line.split(' ')], { cwd: dir, encoding: 'utf8' });

test('convert takes a layout and a crop, and inspect reads the result', () => {
  put('vp.bin', bigEndian(samples({ x: 30, z: 20 }, 'zx')));
  expect(
    helmwave('convert vp.bin vp.sgy --shape x=30,z=20 --order zx --byte-order big --spacing x=25,z=10 --crop x=50:500')
      .status,
  ).toBe(0);
  const found = JSON.parse(helmwave('inspect vp.sgy --json').stdout);
  expect(found).toMatchObject({
    format: 'segy',
    shape: { x: 19, z: 20 },
    spacing: { x: 25, z: 10 },
    origin: { x: 50 },
    min: 1506,
    warnings: [],
  });
});

test('export writes several formats of a run', async () => {
  const job = {
    model: { vp: 1500 },
    domain: { x: [0, 600], z: [0, 400] },
    frequencies: [8],
    sources: [{ x: 100, z: 100 }],
    receivers: [{ x: 500, z: 300 }],
    output: { pictures: 0 },
  };
  await solve(job, { out: path('run'), threads: 1 });
  const { files } = JSON.parse(helmwave('export run --format segy-polar,csv --json').stdout);
  expect(files.filter(existsSync).map((file) => file.split(/[\\/]/).at(-1))).toEqual([
    'f0000-s0000.amplitude.sgy',
    'f0000-s0000.phase.sgy',
    'receivers.csv',
  ]);
});

test('models lists each benchmark with its credit and its source', () => {
  expect(helmwave('models').stdout.match(/Credit: .*\(\d{4}\).*\n +From: +https:/g)).toHaveLength(4);
});

test.for(['inspect absent.sgy --json', 'inspect vp.bin --shape 30'])('"%s" exits 2 with one line', (line) => {
  const { status, stdout, stderr } = helmwave(line);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^Error: .*\n$/);
});
