import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { type App, button, choosePath, openApp, openPath, settle, type } from '../../support/app/app.ts';
import { linearMedium, sgtOf, spaced } from '../../support/first-arrivals.ts';

let app: App;
beforeAll(async () => {
  app = await openApp();
});
afterEach(() => expect(app.faults).toEqual([]));
afterAll(() => app?.close());

const { velocity, time } = linearMedium(800, { x: 2, z: 15 });
const line = (count: number) => spaced(count, 0, 200).map((x) => ({ x, z: 0 }));

test('picks become a model, which starts FWI in one step and gives their times back', async () => {
  const { page, folder } = app;
  writeFileSync(join(folder, 'line.sgt'), sgtOf(line(5), line(21), time));
  await openPath(page, join(folder, 'line.sgt'));
  await page.getByRole('button', { name: /^Settings/ }).click();
  await type(page, 'Spacing', 4);
  await button(page, 'Run the tomography').click();
  const picture = page.getByRole('img', { name: /^Velocity, faded/ });
  await picture.hover();
  const [x, z, shown] = (await page.locator('output.view-note').innerText())
    .split('·')
    .map((part) => Number(part.trim().split(' ').at(-1)?.replaceAll(',', '')));
  expect(shown / velocity({ x, z })).toBeCloseTo(1, 1);
  await page.getByRole('tab', { name: 'Picks and fit' }).click();
  await page.getByRole('img', { name: 'Pick minus fit' }).waitFor();

  await button(page, 'Start FWI from this model').click();
  await page.getByRole('img', { name: 'Starting model' }).waitFor();
  await settle(page);

  await button(page, 'File').click();
  await page.getByRole('menuitem', { name: 'First-arrival tomography' }).click();
  await page.getByRole('tab', { name: "A job's traveltimes" }).click();
  await button(page, 'Compute traveltimes').click();
  await button(page, 'Save as NumPy…').click();
  await choosePath(page, join(folder, 'times.npy'));
  await page.getByText(/^Saved .*times.npy/).waitFor();
  const { shape, values } = await readNpy(join(folder, 'times.npy'));
  expect(shape).toEqual([5, 21]);
  expect(Math.abs(values[20] - time(line(5)[0], line(21)[20]))).toBeLessThan(0.002);
});
