import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { openRun } from '../../../app/jobs/results/open-run.ts';
import { solve } from '../../../app/workflows/solve/solve.ts';
import { writeSegy } from '../../../models/formats/segy/write.ts';
import type { App } from '../../support/app/app.ts';
import { button, goToStep, openApp, openPath, pick, settle, solveAndLook, type } from '../../support/app/app.ts';
import { plot } from '../../support/app/plots.ts';
import { lastTask, openJob } from '../../support/app/runs.ts';
import { rock, segy } from '../../support/earth-files.ts';

const SMALL = {
  model: { vp: 1500 },
  domain: { x: [0, 1000], y: [0, 1000], z: [0, 1000] },
  frequencies: [2],
  sources: [{ x: 500, y: 500, z: 500 }],
  receivers: [{ x: 900, y: 500, z: 500 }],
};
/** Quick solves, and far more of them than any test waits for. */
const ENDLESS = {
  ...SMALL,
  frequencies: { from: 2, to: 2.5, step: 0.25 },
  sources: [{ line: { from: { x: 100, y: 500, z: 500 }, to: { x: 800, y: 500, z: 500 }, count: 1000 } }],
};

let app: App;
let page: App['page'];
beforeAll(async () => {
  app = await openApp();
  page = app.page;
});
afterEach(() => expect(app.faults.splice(0)).toEqual([]));
afterAll(() => app.close());

const alertWith = (text) => page.getByRole('alert').filter({ hasText: text }).first().waitFor();
const storedAtLeast = (count) =>
  expect.poll(() => lastTask(app)?.progress?.stored ?? 0, { timeout: 150_000 }).toBeGreaterThanOrEqual(count);

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test('a run plots its residual, lets the set-up be edited meanwhile, and is cancelled with its solves kept', async () => {
  await openJob(app, 'endless', ENDLESS);
  await page.keyboard.press('ControlOrMeta+Enter');
  await plot(page, 'Relative residual against Iteration').waitFor();
  await page.getByText(/About .* left/).waitFor();
  await goToStep(page, 'Survey');
  await type(page, 'To', 3);
  await goToStep(page, 'Run');
  await storedAtLeast(1);
  const { pid, folder } = lastTask(app);
  await button(page, 'Cancel').click();
  await page.getByText('Cancelled. What was finished is kept.').waitFor();
  expect(isAlive(pid)).toBe(false);
  const { status, solves } = (await openRun(folder)).record;
  expect([status, solves[0].converged]).toEqual(['incomplete', true]);
});

test('a killed engine gives a message, and loses neither the solves nor the set-up', async () => {
  const { folder } = lastTask(app);
  const before = (await openRun(folder)).record.solves;
  await button(page, 'Resume').click();
  await storedAtLeast(before.length + 1);
  process.kill(lastTask(app).pid, 'SIGKILL');
  await alertWith(/The engine was killed.*safe/);
  await button(page, 'Show results').click();
  await page.getByText(/This run is not finished/).waitFor();
  await plot(page, 'Section x-z').waitFor();
  expect((await openRun(folder)).record.solves).toEqual(expect.arrayContaining(before));
  await goToStep(page, 'Survey');
  expect(await page.getByRole('textbox', { name: 'To', exact: true }).inputValue()).toBe('3');
});

test('a run that was left half done elsewhere is finished in its own folder', async () => {
  const out = join(app.folder, 'half');
  await solve({ ...SMALL, frequencies: [1.5, 2] }, { out, threads: 1, shard: { index: 1, count: 2 } });
  await openPath(page, out);
  await button(page, 'Finish it').click();
  await expect.poll(() => lastTask(app), { timeout: 150_000 }).toMatchObject({ folder: out, state: 'done' });
  expect((await openRun(out)).record.status).toBe('complete');
  await page.getByRole('tablist').waitFor();
});

test('a solve that missed its tolerance is never shown without saying so', async () => {
  await openJob(app, 'hasty', { ...SMALL, solver: { method: 'deflation', maxIterations: 1, tolerance: 1e-6 } });
  await solveAndLook(page);
  await alertWith(/Not converged.*cannot be trusted/);
  await page.getByRole('tab', { name: 'Receivers' }).click();
  await alertWith(/Not converged/);
});

test('a job that cannot fit, or has a source outside, says so before it is run', async () => {
  await openJob(app, 'huge', { ...SMALL, frequencies: [2000] });
  await goToStep(page, 'Check');
  await alertWith(/memory|GiB|TiB/);
  await openJob(app, 'astray', { ...SMALL, sources: [{ x: 5000, y: 500, z: 500 }] });
  await alertWith(/outside/);
});

test('bad files are refused with their cause, and the open job stays', async () => {
  writeFileSync(join(app.folder, 'typo.json'), JSON.stringify({ ...SMALL, recievers: [] }));
  await openPath(page, join(app.folder, 'typo.json'));
  await alertWith(/recievers/);
  writeFileSync(join(app.folder, 'short.sgy'), Buffer.alloc(1001, 7));
  await openPath(page, join(app.folder, 'short.sgy'));
  await page.getByRole('dialog').getByRole('alert').filter({ hasText: 'short.sgy' }).first().waitFor();
  expect(await button(page, 'Use this model').isDisabled()).toBe(true);
  await button(page, 'Cancel').click();
  await openPath(page, join(app.folder, '..', 'elsewhere.bin'));
  await alertWith(/outside the folders/);
  await button(page, 'Cancel').click();
  expect(await page.getByRole('heading', { level: 1 }).innerText()).toBe('astray');
});

test('markup in the name and the header of a dropped SEG-Y file stays text', async () => {
  const [name, line] = ['<img src=x onerror=alert(1)>.sgy', '<b id="bold">SURVEY</b> <script>alert(1)</script>'];
  const traces = Array.from({ length: 30 }, (_, trace) => ({
    header: { cdpX: 1000 + 20 * trace, cdpY: 500, coordinateScalar: 1 },
    values: Array.from({ length: 25 }, (_, sample) => 1500 + 20 * sample),
  }));
  await writeSegy(join(app.folder, 'plain.sgy'), { text: [line], samples: 25, interval: 20_000, traces });
  await page.evaluate(
    ([name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    },
    [name, [...readFileSync(join(app.folder, 'plain.sgy'))]],
  );
  const injected = () => page.locator('img[src="x"], #bold, body script').count();
  await page.getByRole('heading', { name: `Velocity from ${name}` }).waitFor();
  await pick(page, 'File header');
  expect(await page.locator('pre').innerText()).toContain(line);
  expect(await injected()).toBe(0);
  await button(page, 'Use this model').click();
  await page.getByRole('heading', { level: 1, name: name.replace('.sgy', '') }).waitFor();
  await solveAndLook(page);
  await button(page, 'Start screen').click();
  await page.getByRole('region', { name: 'Recent' }).getByText(name).waitFor();
  await settle(page);
  expect(await injected()).toBe(0);
});

test('a model in two-way time is held back by the import dialog, which takes it to depth', async () => {
  writeFileSync(join(app.folder, 'vint.sgy'), segy(rock, { interval: 40_000, text: ['DOMAIN: TIME'] }));
  await openPath(page, join(app.folder, 'vint.sgy'));
  await page.getByText(/is two-way time.*Under Vertical axis/).waitFor();
  expect(await button(page, 'Use this model').isDisabled()).toBe(true);
  await page.getByRole('combobox', { name: 'Vertical axis' }).selectOption('interval');
  await page.getByText(/taken from two-way time to depth/).waitFor();
  await button(page, 'Use this model').click();
  await page.getByText('31 × 37').waitFor();
});
