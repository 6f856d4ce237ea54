import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { laplacian } from '../../../engine/linalg/sparse/laplacian.ts';
import { writeMatrixMarket } from '../../../models/formats/matrix-market/write.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { type App, button, choosePath, openApp, openPath, type } from '../../support/app/app.ts';

let app: App;
beforeAll(async () => {
  app = await openApp();
});
afterEach(() => expect(app.faults).toEqual([]));
afterAll(() => app?.close());

test('a matrix is ranked and solved, and a miss offers nothing to save', async () => {
  const { page, folder } = app;
  await writeMatrixMarket(join(folder, 'string.mtx'), laplacian([9]));
  await openPath(page, join(folder, 'string.mtx'));
  await button(page, 'Compare all methods').click();
  await page.getByRole('row', { name: 'amg-greedy' }).getByRole('button').click();
  await button(page, 'Solve the system').click();
  await button(page, 'Save as NumPy…').click();
  await choosePath(page, join(folder, 'x.npy'));
  await page.getByText(/^Saved .*x.npy/).waitFor();
  expect(await page.getByRole('row', { name: 'amg-greedy' }).count()).toBe(1);
  const { values } = await readNpy(join(folder, 'x.npy'));
  for (let i = 0; i < 9; i++) expect(values[i]).toBeCloseTo(((i + 1) * (9 - i)) / 2, 5);

  await type(page, 'Method', 'auto');
  await type(page, 'Tolerance', '1e-30');
  await button(page, 'Solve the system').click();
  await page.getByText('The tolerance was missed').waitFor();
  expect(await button(page, 'Save as NumPy…').count()).toBe(0);
});

test("a closed job's resonances and resolution are drawn, and found again among the runs", async () => {
  const { page, folder } = app;
  await writeNpy(join(folder, 'vp.npy'), { shape: [9, 13], values: new Float64Array(117).fill(1500) });
  const job = {
    model: { vp: { file: 'vp.npy', spacing: 25, units: 'm/s' } },
    boundaries: { default: 'free' },
    frequencies: [7],
    sources: [{ x: 60, z: 90 }],
    receivers: [{ x: 240, z: 110 }],
  };
  writeFileSync(join(folder, 'box.json'), JSON.stringify(job));
  await openPath(page, join(folder, 'box.json'));
  await page.getByRole('navigation', { name: 'Steps' }).waitFor();
  await button(page, 'File').click();
  await page.getByRole('menuitem', { name: 'Tools' }).click();
  await page.getByRole('tab', { name: 'Resolution' }).click();
  await type(page, 'Rank', 3);
  await button(page, 'Map the resolution').click();
  // Without losses the one trace is real.
  await page.getByRole('img', { name: /^The data resolve at least 0\.99 numbers of vp/ }).waitFor();

  await page.getByRole('tab', { name: 'Resonances' }).click();
  await button(page, 'Find the resonances').click();
  // 750 hypot(2 / 300, 1 / 200) Hz
  await page.getByLabel('Mode', { exact: true }).selectOption({ index: 1 });
  await page.getByRole('img', { name: /^Pressure at 6\.2(5|49)/ }).waitFor();

  await button(page, 'List of runs').click();
  await page.getByRole('row').filter({ hasText: 'Map of resolution' }).getByRole('button', { name: 'Open' }).click();
  await page.getByRole('img', { name: /^The data resolve/ }).waitFor();
});
