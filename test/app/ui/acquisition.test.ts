import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openRun, spreadOf } from '../../../app/index.ts';
import { type App, button, goToStep, openApp, settle, solveAndLook, type } from '../../support/app/app.ts';
import { lastTask, openJob } from '../../support/app/runs.ts';

let app: App;
beforeAll(async () => {
  app = await openApp();
});
afterAll(() => app?.close());

test('a line of receivers becomes a towed cable of geophones on the sea floor, and its traces are muted', async () => {
  const { page } = app;
  const choose = (name: string, label: string) =>
    page.getByRole('combobox', { name, exact: true }).selectOption({ label });
  await openJob(app, 'cable', {
    model: {
      vp: {
        layers: [
          { top: 0, value: 1500 },
          { top: 200, value: 2200 },
        ],
      },
      density: 1000,
    },
    domain: { x: [0, 1500], z: [0, 500] },
    frequencies: [5],
    sources: { line: { from: { x: 100, z: 20 }, to: { x: 500, z: 20 }, count: 2 } },
    receivers: { line: { from: { x: 500, z: 30 }, to: { x: 900, z: 30 }, count: 3 } },
  });
  await goToStep(page, 'Survey');
  await button(page, 'Line, 2 points').click();
  await choose('Fires', 'A force, as a hammer or a vibrator');
  await button(page, 'Line, 3 points').click();
  await choose('Records', 'Vertical velocity');
  await choose('Placed', 'Above the sea floor');
  await type(page, 'From Height', 4);
  await page.getByRole('checkbox', { name: 'Moves with the shot' }).click();
  await settle(page);
  await solveAndLook(page);
  const { record } = await openRun(lastTask(app).folder);
  expect(record.job.sources[1].force).toEqual({ x: 0, z: 1 });
  expect(spreadOf(record, 1)).toEqual(
    [
      [900, 196],
      [1100, 198],
      [1300, 200],
    ].map(([x, z]) => ({ x, y: 0, z, component: 'vz' })),
  );

  await button(page, 'File').click();
  await page.getByRole('menuitem', { name: 'Waveform inversion' }).click();
  await type(page, 'Mute before', 0.1);
  await type(page, 'Mute before: velocity', 2500);
  await type(page, 'Kill channels', '1, 3');
  await page.keyboard.press('ControlOrMeta+s');
  const saved = () => JSON.parse(readFileSync(join(app.folder, 'cable.json'), 'utf8')).traces;
  await expect
    .poll(saved, { timeout: 20_000 })
    .toEqual({ mute: { top: { time: 0.1, velocity: 2500 } }, kill: [{ channels: [0, 2] }] });
  expect(app.faults).toEqual([]);
});
