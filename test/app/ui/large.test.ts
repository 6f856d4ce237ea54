import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { type App, openApp, openPath, reopen, settle, type } from '../../support/app/app.ts';
import { planeWave, readerPeakBytes, writeLargeRun } from '../../support/app/large-field.ts';
import { colourRange, coloursAt, pointAt, readout, valueOfColour } from '../../support/app/plots.ts';
import { enlarge, showFieldOnly } from '../../support/app/runs.ts';

const FILE_BYTES = 8 * 50e6;
let app: App;
let largestMessage = 0;
beforeAll(async () => {
  app = await openApp();
  app.page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => {
      largestMessage = Math.max(largestMessage, payload.length);
    }),
  );
  await reopen(app.page);
});
afterEach(() => {
  rmSync(join(app.folder, 'large'), { recursive: true, force: true });
  expect(app.faults).toEqual([]);
  expect(largestMessage).toBeGreaterThan(0);
  expect(largestMessage).toBeLessThan(FILE_BYTES / 50);
  if (process.platform === 'linux') expect(readerPeakBytes(app.server)).toBeLessThan(FILE_BYTES);
});
afterAll(() => app.close());

async function openLarge(shape) {
  await writeLargeRun(join(app.folder, 'large'), shape);
  await reopen(app.page);
  await openPath(app.page, join(app.folder, 'large'));
  await showFieldOnly(app);
  await settle(app.page);
}

/** Zooms in until a pixel is a small part of a wavelength, and compares the picture there with the wave. */
async function expectWaveNear(section, [u, v], pointOf, notches) {
  const { page } = app;
  await pointAt(page, section, [u, v]);
  await page.mouse.wheel(0, -notches);
  const places = [-31, -7, 12, 44].map((offset) => [u + offset, v - offset / 3]);
  const range = await colourRange(page, 'Real part');
  for (const [index, colour] of (await coloursAt(page, section, places)).entries()) {
    expect(Math.abs(valueOfColour(colour, 'Blue-red', range) - planeWave(pointOf(places[index])).re)).toBeLessThan(
      0.08,
    );
  }
  await pointAt(page, section, places[0]);
  expect(await readout(page, 'Im')).toBeCloseTo(planeWave(pointOf(places[0])).im, 2);
}

test('a volume of 50 million points is sliced against its grain, between its nodes, without being held', async () => {
  await openLarge({ x: 500, y: 400, z: 250 });
  await enlarge(app, 'x');
  await type(app.page, 'x of the slice', 3333);
  await settle(app.page);
  await expectWaveNear('Section y-z', [2700, 1800], ([y, z]) => ({ x: 3333, y, z }), 900);
});

test('a section of 50 million points opens as a marked overview, and loads its detail on zooming in', async () => {
  await openLarge({ x: 10_000, z: 5000 });
  const note = app.page.getByText(/Overview of some nodes only/);
  expect(await note.count()).toBe(1);
  await expectWaveNear('Section x-z', [61_000, 33_000], ([x, z]) => ({ x, z }), 2500);
  expect(await note.count()).toBe(0);
});
