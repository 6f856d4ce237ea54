import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { openRun } from '../../../app/jobs/results/open-run.ts';
import type { App } from '../../support/app/app.ts';
import {
  button,
  choosePath,
  goToStep,
  openApp,
  reopen,
  settle,
  solveAndLook,
  toggle,
  type,
} from '../../support/app/app.ts';
import { coloursAt, plot, pointAt, readout } from '../../support/app/plots.ts';
import { lastTask } from '../../support/app/runs.ts';
import { writeDem } from '../../support/terrains.ts';

let app: App;
let page: App['page'];
beforeAll(async () => {
  app = await openApp();
  page = app.page;
});
afterEach(() => expect(app.faults.splice(0)).toEqual([]));
afterAll(() => app.close());

/** A valley along y, whose floor is 1,000 m above the sea. */
const elevationAt = (x: number, y: number) => 1300 - 300 * Math.cos(((x - 2000) * Math.PI) / 2000) + 0.02 * y;
const isPainted = async (x: number, z: number) =>
  (await coloursAt(page, 'Section x-z', [[x, z]]))[0].some((part) => part > 0);

test('from an empty window, through a DEM, to a wavefield under the land', async () => {
  await writeDem(join(app.folder, 'valley'), elevationAt, { x: 81, y: 41 }, 50);
  await button(page, 'Start from a DEM…').click();
  await choosePath(page, 'valley.tif');
  await goToStep(page, 'Survey');
  await type(page, 'Frequencies', 4);
  await solveAndLook(page);
  const run = await openRun(lastTask(app).folder);
  const { sources, receivers, domain } = run.record.job;
  expect(run.record.status).toBe('complete');
  expect(domain).toMatchObject({ x: [0, 4000], y: [0, 2000] });
  for (const { x, y = 0, z, component } of receivers) {
    expect(component).toBe('vz');
    expect(Math.abs(z + elevationAt(x, y))).toBeLessThan(0.5);
  }

  expect([await isPainted(2300, -1400), await isPainted(150, -1400), await isPainted(2300, -900)]).toEqual([
    false,
    true,
    true,
  ]);
  await pointAt(page, 'Section x-z', [2300, -1400]);
  expect(
    Math.abs((await readout(page, 'Above the ground')) - 1400 + elevationAt(2300, sources[0].y ?? 0)),
  ).toBeLessThan(25);
  await pointAt(page, 'Section x-z', [1000, -800]);
  expect(await readout(page, '|p|')).toBeGreaterThan(0);

  const scene = async () => {
    await settle(page);
    return plot(page, '3D scene').evaluate((canvas) => canvas.toDataURL());
  };
  const withTerrain = await scene();
  await toggle(page, 'Terrain');
  expect(await scene()).not.toBe(withTerrain);
});

test('a profile of elevations is laid on an open job, whose points keep their depth under the ground', async () => {
  writeFileSync(join(app.folder, 'line.csv'), 'x,elevation\n0,820\n1500,560\n3000,700\n');
  await reopen(page);
  await button(page, 'Start from flat layers').click();
  await settle(page);
  await button(page, /^Topography/).click();
  await button(page, 'Choose a DEM or a profile…').click();
  await choosePath(page, 'line.csv');
  expect(await page.getByRole('textbox', { name: 'Datum' }).inputValue()).toBe('820');
  expect([await isPainted(1300, 120), await isPainted(1300, 330)]).toEqual([false, true]);
  await type(page, 'Datum', 500);
  await goToStep(page, 'Check');
  await page
    .getByText(/rises above the domain's top/)
    .first()
    .waitFor();
});
