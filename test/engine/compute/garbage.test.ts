import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../../engine/package-root.ts';

/** How much a fresh process grows, in MiB, while it makes and drops something 40 times. */
function growthWith(step: string): number {
  const script = `
    import { limitGarbage } from '${pathToFileURL(packagePath('engine/compute/garbage.ts'))}';
    const first = process.memoryUsage.rss();
    let [most, held] = [first];
    for (let round = 0; round < 40; round++) {
      ${step}
      most = Math.max(most, process.memoryUsage.rss());
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
    console.log((most - first) / 2 ** 20);`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(stderr).not.toMatch(/Error/);
  return Number(stdout);
}

test('shared arrays that a thread has dropped do not pile up', () => {
  const step = 'held = new Uint8Array(new SharedArrayBuffer(2 ** 23)).fill(1); limitGarbage(2 ** 23);';
  expect(growthWith(step)).toBeLessThan(100);
});

test('nor do objects that outlive the nursery', () => {
  const step = 'held = Array.from({ length: 1e5 }, (_, index) => ({ index, half: index / 2 })); limitGarbage();';
  expect(growthWith(step)).toBeLessThan(100);
});
