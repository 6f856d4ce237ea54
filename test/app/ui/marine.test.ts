import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { openRun, solve } from '../../../app/index.ts';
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
import { onMap, WATER, writeMarineModel } from '../../support/app/marine.ts';
import {
  collidingLabels,
  colourRange,
  coloursAt,
  frameOf,
  labelsOf,
  plot,
  pointAt,
  readout,
  recordLabels,
  valueOfColour,
} from '../../support/app/plots.ts';
import { lastTask, openJob } from '../../support/app/runs.ts';

const GATHER = 'Shot gather of source 1';
const SMALL = {
  model: { vp: 1500 },
  domain: { x: [0, 1000], z: [0, 500] },
  frequencies: [4, 5],
  sources: [{ x: 200, z: 200 }],
  receivers: [{ x: 900, z: 200 }],
  output: { pictures: 0 },
};

let app: App;
let page: App['page'];
/** The one sweep that all the views show. */
let sweep: string;
beforeAll(async () => {
  app = await openApp({ viewport: { width: 1280, height: 720 } });
  page = app.page;
  await recordLabels(page);
  await reopen(page);
});
afterEach(async () => expect([...app.faults.splice(0), ...(await collidingLabels(page))]).toEqual([]));
afterAll(() => app.close());

const inWork = (name) => join(app.folder, name);
const field = (name) => page.getByRole('textbox', { name, exact: true });
const alerts = async () => settle(page).then(async () => String(await page.getByRole('alert').allInnerTexts()));
const openTab = (name) => page.getByRole('tab', { name }).click();
const pressSolve = () => button(page.getByRole('banner'), 'Solve').click();
const title = () => page.getByRole('heading', { level: 1 }).innerText();
const steps = (from, to, step) => Array.from({ length: Math.round((to - from) / step) + 1 }, (_, k) => from + k * step);

async function saveAs(action, typed, name) {
  await button(page, action).click();
  await choosePath(page, typed);
  await page.getByText(`Saved ${inWork(name)}`).waitFor();
  return readFileSync(inWork(name));
}

/** The greys down a trace of a gather, from -1 to 1 of the clip. */
async function traceAt(offset, times, name = GATHER) {
  const colours = await coloursAt(
    page,
    name,
    times.map((time) => [offset, time]),
  );
  return colours.map((colour) => valueOfColour(colour, 'Grey', [-1, 1]));
}

const placeOfPeak = (places, values) => places[values.indexOf(Math.max(...values))];
const arrival = async (offset, times, name) => placeOfPeak(times, await traceAt(offset, times, name));

describe('a marine SEG-Y, from an empty window', () => {
  test('is imported, and a value that is rejected holds back Solve until it is corrected', async () => {
    await writeMarineModel(inWork('line.sgy'));
    await openPath(page, inWork('line.sgy'));
    await button(page, 'Use this model').click();
    await goToStep(page, 'Survey');
    await field('Frequencies').fill('2,5');
    await pressSolve();
    expect(await alerts()).toMatch(/Frequencies: Put a space after each comma.*Correct it/);
    await goToStep(page, 'Check');
    expect([await field('Frequencies').inputValue(), lastTask(app)]).toEqual(['2,5', undefined]);
    await type(page, 'Frequencies', 2.5);
    expect(await alerts()).toBe('');
  });

  test('is not solved while Check refuses it, in the labels and numbers on screen', async () => {
    await page.getByRole('button', { name: /^Point at/ }).click();
    await type(page, 'x', 300);
    await type(page, 'Depth', 0);
    await page.getByLabel('Top', { exact: true }).selectOption('free');
    await pressSolve();
    await page.getByRole('region', { name: 'Verdict' }).getByRole('alert').waitFor();
    expect(await alerts()).toMatch(/Source 1 at .* free surface.*the Top boundary.*cannot be solved/);
    expect(lastTask(app)).toBeUndefined();
    await goToStep(page, 'Survey');
    await type(page, 'Depth', 200);
    await page.getByLabel('Top', { exact: true }).selectOption('pml');
    await expect.poll(alerts, { timeout: 60_000 }).toBe('');
  });

  test('is swept, and exported under names that get their extensions', async () => {
    await page.getByRole('button', { name: /^Line, / }).click();
    for (const [name, value] of Object.entries({
      'From x': 100,
      'From Depth': 200,
      'To x': 1600,
      'To Depth': 200,
      Count: 21,
    })) {
      await type(page, name, value);
    }
    await pick(page, 'Shot gathers');
    await type(page, 'Peak frequency', 6);
    await type(page, 'Record length', 1.4);
    await goToStep(page, 'Check');
    await toggle(page, 'Keep the wavefields');
    await solveAndLook(page);
    sweep = lastTask(app).folder;
    const run = await openRun(sweep);
    const { frequencies, status } = run.record;
    expect(status).toBe('complete');

    await goToStep(page, 'Keep');
    const rows = String(await saveAs('Export the receivers as CSV…', 'values', 'values.csv'))
      .trim()
      .split('\n');
    expect(rows).toHaveLength(1 + 21 * frequencies.length);
    expect(rows.at(-1)).toContain((await run.receivers()).data.slice(-2).join());
    expect(String((await saveAs('Save the views as a PNG…', 'v1.2', 'v1.2.png')).subarray(1, 4))).toBe('PNG');
    expect(JSON.parse(await saveAs('Save the job as…', 'survey', 'survey.json')).model.vp.file).toBe('line.sgy');
    await saveAs('Export the gathers as SEG-Y…', 'shots', 'shots.sgy');
    await page.getByRole('checkbox', { name: /^All \d+/ }).check();
    await button(page, 'Export the wavefield…').click();
    await choosePath(page, 'sweep');
    await page.getByText(`to ${inWork('sweep')}`).waitFor();
    expect(readdirSync(inWork('sweep')).filter((name) => name.endsWith('real.sgy'))).toHaveLength(frequencies.length);
  });
});

describe('its gather', () => {
  const times = steps(0.01, 1.15, 0.005);

  test('lies along signed offsets, and reduced time flattens the direct wave', async () => {
    await goToStep(page, 'Look');
    await page.getByRole('slider', { name: 'Clip' }).press('End');
    expect((await frameOf(page, GATHER)).across).toMatchObject({ label: 'Offset (m)', range: [-275, 1375] });
    expect((await arrival(700, times)) - (await arrival(-200, times))).toBeCloseTo(500 / WATER.velocity, 1.5);
    await type(page, 'Reduction velocity', WATER.velocity);
    expect((await arrival(700, times)) - (await arrival(-200, times))).toBeCloseTo(0, 1.5);
    await type(page, 'Reduction velocity', '');
  });

  test('is gained: spreading shows without gain, time undoes it, and AGC lifts the deep reflection', async () => {
    const peak = async (offset, from = 0) =>
      Math.max(
        ...(
          await traceAt(
            offset,
            times.filter((time) => time > from),
          )
        ).map(Math.abs),
      );
    const late = await peak(100, 0.85);
    await page.getByLabel('Gain', { exact: true }).selectOption('none');
    // A line source's wave falls as the root of distance.
    expect((await peak(400)) / (await peak(100))).toBeCloseTo(0.5, 1);
    await page.getByLabel('Gain', { exact: true }).selectOption('time');
    const ratio = (await arrival(400, times)) / (await arrival(100, times));
    expect((await peak(400)) / (await peak(100))).toBeCloseTo(0.5 * ratio, 1);
    await page.getByLabel('Gain', { exact: true }).selectOption('agc');
    await type(page, 'Window', 0.2);
    expect(await peak(100, 0.85)).toBeGreaterThan(3 * late);
    await page.getByLabel('Gain', { exact: true }).selectOption('balance');
  });

  test('has wiggles whose peaks are filled to the right', async () => {
    const time = await arrival(400, times);
    await pick(page, 'Wiggles');
    const [right, left] = await coloursAt(page, GATHER, [
      [440, time],
      [360, time + 0.2],
    ]);
    expect([right, left]).toEqual([
      [33, 37, 41],
      [0, 0, 0],
    ]);
    await pick(page, 'Density');
  });
});

test('its film shows the wavefront at the speed of sound in water, and plays', async () => {
  await openTab('Film');
  await page.getByRole('slider', { name: 'Clip' }).press('End');
  const xs = steps(420, 1500, 5);
  async function front() {
    const colours = await coloursAt(
      page,
      'Section x-z',
      xs.map((x) => [x, 150]),
    );
    const x = placeOfPeak(
      xs,
      colours.map((colour) => valueOfColour(colour, 'Blue-red', [-1, 1])),
    );
    return [Math.hypot(x - 300, 50), await readout(page, 'Time shown')];
  }
  const slider = page.getByRole('slider', { name: 'Time' });
  for (let k = 0; k < 5; k++) await slider.press('ArrowRight');
  const [near, early] = await front();
  for (let k = 0; k < 20; k++) await slider.press('ArrowRight');
  const [far, late] = await front();
  expect((far - near) / (late - early) / WATER.velocity).toBeCloseTo(1, 1);
  await button(page, 'Play').click();
  await expect
    .poll(() => page.getByLabel('Time shown').innerText().then(Number.parseFloat), { timeout: 60_000 })
    .toBeGreaterThan(late + 0.02);
  await button(page, 'Pause').click();
});

describe('its wavefield', () => {
  test('has the velocity as contours, and its own colours everywhere else', async () => {
    await openTab('Wavefield');
    const depths = steps(260, 980, 2);
    const column = () =>
      coloursAt(
        page,
        'Section x-z',
        depths.map((z) => [2000, z]),
      );
    const drawn = await column();
    await page.getByRole('slider', { name: 'Velocity contours' }).press('Home');
    const pure = await column();
    const changed = depths.filter((_, k) => String(drawn[k]) !== String(pure[k]));
    const near = (level) => changed.filter((z) => Math.abs(z - level) < 15).length;
    expect([near(WATER.depth) > 0, near(750) > 0, near(WATER.depth) + near(750)]).toEqual([true, true, changed.length]);
  });

  test('takes a clip in decibels', async () => {
    await pick(page, 'dB');
    await type(page, 'Fixed clip', -120);
    await settle(page);
    expect(await colourRange(page, 'Amplitude (dB)')).toEqual([-170, -120]);
    await type(page, 'Fixed clip', '');
  });

  test('is stretched by the vertical exaggeration, and says so', async () => {
    await type(page, 'Vertical exaggeration', 3);
    const { width, height, down } = await frameOf(page, 'Section x-z');
    expect(height / 1000 / (width / 2400)).toBeCloseTo(3, 1);
    expect(down.label).toBe('Depth (m), ×3');
    await type(page, 'Vertical exaggeration', '');
  });
});

test('the labels of its charts have room, also on logarithmic axes', async () => {
  for (const tab of ['Receivers', 'Spectra']) {
    await openTab(tab);
    expect(await collidingLabels(page)).toEqual([]);
    expect(
      await page
        .locator('.chart canvas')
        .first()
        .evaluate(({ labels }) => labels.length),
    ).toBeGreaterThan(8);
  }
});

describe('its map', () => {
  async function mapped(label, map, x) {
    const [colour] = await coloursAt(page, 'Survey map', [[x, 200]]);
    return valueOfColour(colour, map, await colourRange(page, label));
  }

  test('has the amplitude and phase of each receiver in its place', async () => {
    await openTab('Map');
    for (const key of ['Home', ...Array(8).fill('ArrowRight')])
      await page.getByRole('slider', { name: 'Frequency' }).press(key);
    const [re, im] = (await (await openRun(sweep)).receivers({ frequencyIndex: 8, source: 0 })).data.subarray(2 * 12);
    expect(await mapped('Amplitude (dB)', 'Magma', 1000)).toBeCloseTo(20 * Math.log10(Math.hypot(re, im)), 0);
    await pick(page, 'Phase');
    expect(await mapped('Phase', 'Cyclic', 1000)).toBeCloseTo((180 / Math.PI) * Math.atan2(im, re), -1);
  });

  test('has the residual against observed data, which stand beside the gather too', async () => {
    // Half of the receivers, in reverse, from a source of twice the strength and a quarter of a cycle ahead.
    const { job, frequencies, damping } = (await openRun(sweep)).record;
    const receivers = job.receivers.slice(10).toReversed();
    const sources = [{ ...job.sources[0], weight: { re: 0, im: 2 } }];
    const other = {
      ...job,
      time: undefined,
      frequencies: [frequencies[8]],
      damping,
      sources,
      receivers,
      output: { wavefield: [] },
    };
    await solve(other, { out: inWork('other'), threads: 1 });
    await button(page, 'From a run…').click();
    await choosePath(page, inWork('other'));
    await pick(page, 'Phase residual');
    expect(await mapped('Modelled minus', 'Blue-red', 1000)).toBeCloseTo(-90, -1);
    expect(await alerts()).toMatch(/other lacks 10 receivers/);
    await toggle(page, "Fit the source's strength and phase");
    await pick(page, 'Residual');
    await settle(page);
    expect((await colourRange(page, 'Residual'))[1]).toBeLessThan(2);
    await button(page, 'Put the observed data away').click();

    await openTab('Gathers');
    await button(page, 'From a file…').click();
    await choosePath(page, 'shots.sgy');
    const times = steps(0.3, 1, 0.01);
    const [ours, theirs] = [
      await traceAt(700, times, 'Modelled gather of source 1'),
      await traceAt(700, times, 'Observed: shots.sgy'),
    ];
    expect(Math.max(...ours)).toBeGreaterThan(0.8);
    expect(Math.max(...ours.map((value, k) => Math.abs(value - theirs[k])))).toBeLessThan(0.1);
    await openTab('Map');
    await pick(page, 'Phase residual');
    expect(Math.abs(await mapped('Modelled minus', 'Blue-red', 1000))).toBeLessThan(5);
    await openTab('Gathers');
  });
});

describe('the window', () => {
  test('comes back from a reload to the same results, and the same unsaved job', async () => {
    await goToStep(page, 'Model');
    await type(page, 'Name of the job', 'Edited');
    await goToStep(page, 'Look');
    await page.reload();
    await plot(page, GATHER).waitFor();
    await page.getByText('The set-up has changed since this run').waitFor();
    expect([await title(), await page.getByText('Unsaved').count()]).toEqual(['Edited', 1]);
  });

  test('shows the results of another job without replacing the one being edited', async () => {
    await openJob(app, 'small', SMALL);
    await goToStep(page, 'Run');
    await button(page, 'Show results').click();
    await page.getByText('not of the job that you are editing').waitFor();
    expect(await title()).toBe('small');
    await button(page, 'Edit their set-up instead').click();
    expect(await title()).toBe('line');
  });

  test('refuses to invert the data of a run whose receivers lie elsewhere', async () => {
    await solve({ ...SMALL, receivers: [{ x: 800, z: 200 }] }, { out: inWork('moved'), threads: 1 });
    await openJob(app, 'small', SMALL);
    await button(page, 'File').click();
    await page.getByRole('menuitem', { name: 'Waveform inversion' }).click();
    await button(page, 'From a run…').click();
    await choosePath(page, inWork('moved'));
    await expect.poll(alerts, { timeout: 60_000 }).toMatch(/receiver 1 lies at .*800.*but the job has it at .*900/);
  });

  test('warns under Check of a density that covers less than the velocity', async () => {
    writeFileSync(inWork('rho.bin'), new Float32Array(20 * 51).fill(2000));
    const density = { file: 'rho.bin', shape: { x: 20, z: 51 }, spacing: 20, order: 'zx' };
    await openJob(app, 'short', { ...SMALL, domain: undefined, model: { vp: { file: 'line.sgy' }, density } });
    await goToStep(page, 'Check');
    expect(await alerts()).toMatch(/Density/);
    expect(await alerts()).not.toMatch(/model\./);
  });
});

describe('the list of runs', () => {
  const row = (name) => page.getByRole('row', { name, exact: true });
  const showList = () => button(page, 'List of runs').click();

  test('has an interrupted run, as Recent does, and resumes it', async () => {
    const { folder } = (
      await app.server.host.answer({ id: 0, method: 'task.start', params: { kind: 'none', title: 'cut' } })
    ).result;
    await solve(SMALL, { out: folder, threads: 1, shard: { index: 1, count: 2 } });
    rmSync(join(folder, 'run.json'), { force: true });
    await expect.poll(() => lastTask(app).state, { timeout: 60_000 }).toBe('failed');
    app.server.host.queue.dismiss(lastTask(app).id);
    await button(page, 'Start screen').click();
    await button(page.getByRole('region', { name: 'Recent' }), 'cut-1').waitFor();
    await showList();
    expect(await row('cut-1').innerText()).toMatch(/1 of 2 solves\s+Interrupted/);
    await button(row('cut-1'), 'Resume').click();
    await page.getByRole('complementary', { name: 'Run' }).waitFor();
    await page.getByRole('tablist').waitFor({ timeout: 150_000 });
    expect((await openRun(folder)).record.status).toBe('complete');
  });

  test('states sizes and error estimates, and compares two runs', async () => {
    const path = join(sweep, 'run.json');
    const accuracy = [0.004, 0.0123].map((estimate) => ({ estimate }));
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), accuracy }));
    const bytes = readdirSync(sweep, { recursive: true })
      .map((name) => statSync(join(sweep, name)))
      .reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
    await showList();
    const [, size, unit] = /Complete\s+1\.2%\s+([\d.]+) (\w)iB/.exec(await row('line-1').innerText());
    expect((size * { K: 2 ** 10, M: 2 ** 20 }[unit]) / bytes).toBeCloseTo(1, 1);
    for (const name of ['line-1', 'cut-1']) await page.getByLabel(`Compare ${name}`).check();
    await button(page, 'Compare').click();
    await openTab('Wavefield');
    expect(await page.getByLabel('Run to subtract').inputValue()).toBe(lastTask(app).folder);
  });

  test('deletes a run once that is confirmed, and nothing but its own runs', async () => {
    const { folder } = lastTask(app);
    await showList();
    await button(row('cut-1'), 'Delete').click();
    expect(existsSync(folder)).toBe(true);
    await button(page, 'Delete the run').click();
    await row('cut-1').waitFor({ state: 'detached' });
    expect([existsSync(folder), existsSync(sweep)]).toEqual([false, true]);
    const { error } = await app.server.host.answer({ id: 0, method: 'runs.delete', params: inWork('other') });
    expect([error, existsSync(inWork('other'))]).toEqual([expect.stringMatching(/not one of the app's own/), true]);
  });
});

describe('a turned 3D volume', () => {
  /** The x at which the plan view writes a label along its foot. */
  async function xOfTick(pattern) {
    const { left, top, width, height, across } = await frameOf(page, 'Section x-y');
    const { text, x } = (await labelsOf(page, 'Section x-y')).find(
      (label) => label.y > top + height + 8 && pattern.test(label.text),
    );
    return [Number(text), across.range[0] + ((x + 0.5 - left) / width) * (across.range[1] - across.range[0])];
  }

  test('has axes in kilometres, line numbers and map coordinates', async () => {
    await writeMarineModel(inWork('volume.sgy'), 41);
    await openJob(app, 'volume', {
      model: { vp: { file: 'volume.sgy' } },
      frequencies: [2],
      sources: [{ x: 300, y: 400, z: 200 }],
    });
    const expected = { km: (x) => x / 1000, lines: (x) => 500 + x / 10, map: (x) => onMap(x, 0)[0] };
    await button(page, 'Axes').click();
    for (const [units, valueAt] of Object.entries(expected)) {
      await page.getByLabel('Axes in').selectOption(units);
      const [written, x] = await xOfTick(/^[1-9]/);
      expect(Math.abs(written - valueAt(x))).toBeLessThan(valueAt(10) - valueAt(0));
      expect(await collidingLabels(page)).toEqual([]);
    }
    await page.keyboard.press('Escape');
    await pointAt(page, 'Section x-y', [1200, 300]);
    expect(Math.abs((await readout(page, 'Northing (m)')) - onMap(1200, 300)[1])).toBeLessThan(10);
  });

  test('has keys for the standard views', async () => {
    const flatAxes = async (key) => {
      await page.keyboard.press(key);
      return (await labelsOf(page, '3D scene')).map(({ text }) => text).filter((text) => /ing \(m\)/.test(text));
    };
    expect([await flatAxes('y'), await flatAxes('x'), await flatAxes('h')]).toEqual([
      ['Easting (m)'],
      ['Northing (m)'],
      [],
    ]);
    await page.keyboard.press('Shift+Z');
    expect(await page.locator('[data-view]').evaluateAll((views) => views.map(({ dataset }) => dataset.view))).toEqual([
      'z',
    ]);
  });
});
