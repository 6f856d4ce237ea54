import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { openRun } from '../../../app/jobs/results/open-run.ts';
import type { App } from '../../support/app/app.ts';
import {
  button,
  choosePath,
  goToStep,
  openApp,
  openPath,
  pick,
  reopen,
  settle,
  solveAndLook,
  toggle,
  type,
} from '../../support/app/app.ts';
import { chartReading, colourRange, coloursAt, drag, plot, valueOfColour } from '../../support/app/plots.ts';
import { expectDrawn, lastTask, nodesOfSection, openJob, showFieldOnly } from '../../support/app/runs.ts';

const SECTION = {
  model: { vp: 2000 },
  domain: { x: [0, 2000], z: [0, 1000] },
  frequencies: [8],
  sources: [{ line: { from: { x: 200, z: 300 }, to: { x: 800, z: 300 }, count: 3 } }],
  receivers: [{ line: { from: { x: 1000, z: 300 }, to: { x: 1900, z: 300 }, count: 10 } }],
};

let app: App;
let page: App['page'];
beforeAll(async () => {
  app = await openApp({ colorScheme: 'dark' });
  page = app.page;
});
afterEach(() => expect(app.faults.splice(0)).toEqual([]));
afterAll(() => app.close());

const openTab = (name) => page.getByRole('tab', { name }).click();

test('a wrong shape, byte order and unit are seen in the import dialog, and corrected', async () => {
  const bytes = Buffer.alloc(4 * 90 * 40);
  const velocityAt = (x, z) => 1.5 + 0.05 * z + 0.3 * Math.sin(x / 9) ** 2;
  for (let at = 0; at < 90 * 40; at++) bytes.writeFloatBE(velocityAt(Math.floor(at / 40), at % 40), 4 * at);
  writeFileSync(join(app.folder, 'section.bin'), bytes);
  await openPath(page, join(app.folder, 'section.bin'));
  const accept = button(page, 'Use this model');
  const complaints = async () =>
    settle(page)
      .then(() => page.getByRole('alert').allInnerTexts())
      .then(String);
  await plot(page, 'Preview x-z').waitFor();
  expect(await complaints()).toMatch(/Type the spacing/);
  await type(page, 'Spacing (m) along x', 10);
  expect(await complaints()).toBe('');

  await type(page, 'Samples along x', 91);
  expect(await complaints()).toMatch(/14,400 bytes/);
  expect(await accept.isDisabled()).toBe(true);
  await type(page, 'Samples along x', 90);
  await page.getByLabel('Byte order').selectOption('little');
  expect(await complaints()).toMatch(/big/);
  await page.getByLabel('Byte order').selectOption('big');
  await page.getByLabel('Units of the values').selectOption('m/s');
  expect(await complaints()).toMatch(/km\/s/);
  await page.getByLabel('Units of the values').selectOption('km/s');
  expect(await complaints()).toBe('');
  const [colour] = await coloursAt(page, 'Preview x-z', [[300, 200]]);
  expect(
    Math.abs(valueOfColour(colour, 'Viridis', await colourRange(page, 'Velocity')) - 1000 * velocityAt(30, 20)),
  ).toBeLessThan(20);

  await accept.click();
  await page.getByLabel('Density comes from').selectOption('layers');
  await page.getByLabel('Q comes from').selectOption('number');
  await type(page, 'Q value', 60);
  await toggle(page, 'Extrude along y');
  await plot(page, '3D scene').waitFor();
  await page.keyboard.press('ControlOrMeta+S');
  await choosePath(page, 'section.json');
  await page.getByText(/^Saved/).waitFor();
  const { result } = await app.server.host.answer({
    id: 0,
    method: 'job.open',
    params: join(app.folder, 'section.json'),
  });
  expect(result).toMatchObject({
    model: { vp: { shape: { x: 90, z: 40 }, byteOrder: 'big', units: 'km/s' }, density: { layers: [{}, {}] }, q: 60 },
    domain: { y: [0, 200] },
    sources: [{ y: 100 }],
  });
});

test('a sweep is stepped through, and shown as a profile, receivers, panels and spectra', async () => {
  await openJob(app, 'sweep', SECTION);
  await goToStep(page, 'Survey');
  await pick(page, 'Sweep');
  await solveAndLook(page);
  const run = await openRun(lastTask(app).folder);
  expect(run.record.frequencies).toEqual([2, 4, 6, 8]);
  await showFieldOnly(app);
  await button(page, 'Next source').click();
  for (const key of ']]') await page.keyboard.press(key);
  await expectDrawn(app, 'Section x-z', nodesOfSection(await run.wavefield(2, 1), 'x', 'z'));

  const { data } = await run.receivers();
  const amplitude = (frequency, source, receiver) =>
    Math.hypot(...data.subarray(2 * ((frequency * 3 + source) * 10 + receiver)).subarray(0, 2));
  await pick(page, 'Profile');
  await drag(page, 'Section x-z', [1000, 300], [1900, 300]);
  const along = await chartReading(page, 'Real part against Distance (m)', 1);
  expect(along['Distance (m)']).toBeCloseTo(900, -1);
  expect(along.Amplitude / amplitude(2, 1, 9)).toBeCloseTo(1, 1);

  await openTab('Receivers');
  expect((await chartReading(page, 'Amplitude against x (m)', 1)).Amplitude / amplitude(2, 1, 9)).toBeCloseTo(1, 2);
  await openTab('Panels');
  const [colour] = await coloursAt(page, 'Amplitude, source by receiver', [[4, 3]]);
  expect(valueOfColour(colour, 'Magma', await colourRange(page, 'Amplitude (dB)'))).toBeCloseTo(
    20 * Math.log10(amplitude(2, 2, 3)),
    0,
  );
  await drag(page, 'Amplitude, source by receiver', [4, 3], [4, 3]);
  await openTab('Spectra');
  expect((await chartReading(page, 'Amplitude against Frequency (Hz)', 1)).Amplitude / amplitude(3, 2, 3)).toBeCloseTo(
    1,
    2,
  );
});

test('a gather shows the direct wave at its travel time, and is exported', async () => {
  await goToStep(page, 'Survey');
  await pick(page, 'Shot gathers');
  await type(page, 'Record length', 1.6);
  await type(page, 'Peak frequency', 5);
  await solveAndLook(page);
  await page.getByRole('slider', { name: 'Source' }).press('Home');
  await page.getByRole('slider', { name: 'Clip' }).press('End');
  await page.getByLabel('Along').selectOption('receiver');
  const times = Array.from({ length: 150 }, (_, k) => 0.01 * (k + 1));
  async function arrival(receiver) {
    const greys = (
      await coloursAt(
        page,
        'Shot gather of source 1',
        times.map((time) => [receiver, time]),
      )
    ).map(([grey]) => grey);
    return times[greys.indexOf(Math.max(...greys))];
  }
  expect(Math.abs((await arrival(10)) - (await arrival(1)) - 900 / 2000)).toBeLessThan(0.021);

  await goToStep(page, 'Keep');
  await button(page, 'Export the gathers as SEG-Y…').click();
  await choosePath(page, 'gathers.sgy');
  await page.getByText(/Saved .*gathers\.sgy/).waitFor();
  const { folder } = lastTask(app);
  expect(statSync(join(app.folder, 'gathers.sgy')).size).toBe(
    statSync(join(folder, (await openRun(folder)).record.files.gathers)).size,
  );
});

test('unsaved work and the theme outlive the page', async () => {
  const scheme = () => page.locator('html').getAttribute('data-mantine-color-scheme');
  expect(await scheme()).toBe('dark');
  await button(page, 'Switch light and dark').click();
  await goToStep(page, 'Model');
  await type(page, 'Name of the job', 'Nearly lost');
  await expect
    .poll(async () => (await app.server.host.home.read('drafts'))[0].job.name, { timeout: 30_000 })
    .toBe('Nearly lost');
  await reopen(page);
  await page
    .getByRole('region', { name: 'Recover unsaved work' })
    .getByRole('button', { name: /^Nearly lost/ })
    .click();
  await goToStep(page, 'Survey');
  expect(await page.getByLabel('Record length').inputValue()).toBe('1.6');
  expect(await scheme()).toBe('light');
});
