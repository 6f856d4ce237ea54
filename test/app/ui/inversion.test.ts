import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { planeOf } from '../../../app/server/sampling/planes.ts';
import { fitPanel } from '../../../app/workflows/inversion/fit-panel.ts';
import { openInversion } from '../../../app/workflows/inversion/open-inversion.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { type App, button, choosePath, openApp, openPath, reopen, settle, type } from '../../support/app/app.ts';
import { colourRange, coloursAt, plot, pointAt, valueOfColour } from '../../support/app/plots.ts';

test('a plane through a volume holds the samples at its own positions', () => {
  const count = fc.integer({ min: 2, max: 7 });
  const cuts = fc.record({ normal: fc.constantFrom('x', 'y', 'z'), at: fc.integer({ min: -50, max: 150 }) });
  const [origin, spacing] = [
    { x: 10, y: -20, z: 5 },
    { x: 7, y: 11, z: 13 },
  ];
  const positions = ({ shape, ...lattice }) =>
    Array.from({ length: shape.x * shape.y * shape.z }, (_, i) => {
      const node = { x: i % shape.x, y: Math.floor(i / shape.x) % shape.y, z: Math.floor(i / shape.x / shape.y) };
      return (axis) => lattice.origin[axis] + node[axis] * lattice.spacing[axis];
    });
  const field = (lattice) => Float32Array.from(positions(lattice), (at) => at('x') + 100 * at('y') + 1e4 * at('z'));
  const property = fc.property(fc.record({ x: count, y: count, z: count }), cuts, (shape, { normal, at }) => {
    const lattice = { shape, origin, spacing };
    const plane = planeOf({ lattice, values: field(lattice) }, { normal, at });
    expect(plane.lattice.shape).toEqual({ ...shape, [normal]: 1 });
    expect(plane.values).toEqual(field(plane.lattice));
    const nearest = Math.min(...positions(lattice).map((node) => Math.abs(node(normal) - at)));
    expect(Math.abs(plane.lattice.origin[normal] - at)).toBe(nearest);
  });
  fc.assert(property, { seed: 7 });
});

describe('an inversion in the app', () => {
  let app: App;
  let page: App['page'];
  beforeAll(async () => {
    app = await openApp();
    page = app.page;
  });
  afterEach(() => expect(app.faults).toEqual([]));
  afterAll(() => app?.close());

  const runFolder = (name) => join(app.folder, '..', 'Helmwave', 'runs', `Wedge-between-two-wells-${name}`);
  const showTab = (name) => page.getByRole('tab', { name }).click();
  const timeline = async () => (await page.getByLabel('Shown step').innerText()).match(/\d+/g).slice(0, 2).map(Number);
  const reachStep = (step) => expect.poll(async () => (await timeline())[0], { timeout: 90_000 }).toBeGreaterThan(step);
  const velocityAt = async (name, place) =>
    valueOfColour((await coloursAt(page, name, [place]))[0], 'Viridis', [1500, 3000]);
  const sample = ({ values }, [x, z]) => values[61 * (z / 10) + x / 10];
  /** Just inside the fast layer, where smoothing does the most harm. */
  const PLACE = [300, 750];

  async function pause() {
    await button(page, 'Pause').click();
    await button(page, 'Resume').waitFor();
    await settle(page);
    return (await timeline())[1];
  }

  async function exportAs(item, name) {
    await button(page, 'Export').click();
    await page.getByRole('menuitem', { name: item }).click();
    await choosePath(page, join(app.folder, name));
    await page.getByText(`Saved ${join(app.folder, name)}`).waitFor();
    return join(app.folder, name);
  }

  test('smooths the start, and models the data', async () => {
    await page.getByText('Waveform inversion').click();
    await button(page, 'Try an example').click();
    await type(page, 'Frequencies', '4, 7');
    await type(page, 'Smooth over', 0);
    expect(await velocityAt('Starting model', PLACE)).toBeGreaterThan(2990);
    await type(page, 'Smooth over', 100);
    expect(await velocityAt("The job's model", PLACE)).toBeGreaterThan(2990);
    // 47 m from a step down to 1500 m/s, a Gaussian of 100 m takes 32% of the slowness from the other side.
    expect(Math.abs((await velocityAt('Starting model', PLACE)) - 1 / (0.68 / 3000 + 0.32 / 1500))).toBeLessThan(30);

    expect(await velocityAt('Where it may change', PLACE)).toBe(await velocityAt('Starting model', PLACE));
    const cost = page.getByRole('region', { name: 'Before it runs' });
    await cost.getByText('2, at 4 to 7 Hz').waitFor();
    expect(await cost.innerText()).toMatch(/About \d+ s.*MiB.*6,161 of 6,161/s);

    expect(await button(page, 'Run the inversion').isDisabled()).toBe(true);
    await button(page, 'Model them from the job').click();
    await page.getByText('Wedge-between-two-wells-data-1').and(page.locator('dd span')).waitFor();
    await page.getByText('The data match the job.').waitFor();
  });

  test('says when the data no longer match the job', async () => {
    await type(page, 'Frequencies', '4, 9');
    await page.getByText('The job has changed since these data were modelled').waitFor();
    await button(page, 'Run the inversion').click();
    await page.locator('.stage').getByRole('alert').filter({ hasText: /9 Hz/ }).waitFor();
    await button(page, 'Undo').click();
    await page.getByText('The job has changed since').waitFor({ state: 'detached' });
  });

  test('pauses, steps back and resumes', async () => {
    await type(page, 'Iterations a group', 500);
    await button(page, 'Start again').click();
    await reachStep(2);
    const paused = await pause();
    const stored = await openInversion(runFolder('inversion-2'));
    expect(stored.record.steps.length).toBe(paused + 1);

    await button(page, 'Previous iteration').click();
    expect(await timeline()).toEqual([paused - 1, paused]);
    for (const step of [0, 1]) {
      await page.getByRole('slider', { name: 'Step' }).press(step === 0 ? 'Home' : 'ArrowRight');
      const expected = sample(await stored.model(step), PLACE);
      expect(Math.abs((await velocityAt('Model', PLACE)) - expected)).toBeLessThan(8);
    }
    for (const [name, label, field] of [
      ['Update', 'Change (m/s)', await stored.update(1)],
      ['Gradient', 'Per m/s', await stored.gradient(1)],
    ]) {
      const range = await colourRange(page, label);
      const drawn = valueOfColour((await coloursAt(page, name, [PLACE]))[0], 'Blue-red', range);
      expect(Math.abs(drawn - sample(field, PLACE))).toBeLessThan(0.02 * range[1]);
    }
    const exported = await readNpy(await exportAs('Model as NumPy', 'first.npy'));
    expect(Float32Array.from(exported.values)).toEqual(Float32Array.from((await stored.model(1)).values));

    await button(page, 'Resume').click();
    await reachStep(paused);
    await pause();
  });

  test('opens a folder that it has not seen, and resumes it', async () => {
    const copy = join(app.folder, 'copy');
    cpSync(runFolder('inversion-2'), copy, { recursive: true });
    const { steps } = (await openInversion(copy)).record;
    await reopen(page);
    await openPath(page, join(copy, 'inversion.json'));
    await button(page, 'Resume').click();
    await reachStep(steps.length - 1);
    await pause();
    expect((await openInversion(copy)).record.steps.slice(0, steps.length)).toEqual(steps);
  });

  test('runs to the end, and shows the fit and the error falling', async () => {
    await type(page, 'Iterations a group', 5);
    await button(page, 'Start again').click();
    // Five iterations leave about a sixth of these noiseless data unexplained.
    await page.getByText(/^Doubtful fit/).waitFor();
    await settle(page);
    expect(await timeline()).toEqual([11, 11]);
    const inversion = await openInversion(runFolder('inversion-3'));
    const { error, startError } = await inversion.compare();
    expect(error).toBeLessThan(0.85 * startError);
    expect(await page.getByLabel('Shown step').innerText()).toContain(`model error ${Math.round(error)} m/s`);

    await showTab('Data fit');
    const { observed } = await fitPanel(inversion);
    const [shot, receiver] = [4, 50];
    const [colour] = await coloursAt(page, 'Observed', [[receiver, shot]]);
    const drawn = valueOfColour(colour, 'Blue-red', [-2, 2]);
    expect(Math.abs(drawn - observed[2 * (65 * (shot - 1) + receiver - 1)])).toBeLessThan(0.04);
    await pointAt(page, 'Observed', [receiver, shot]);
    await page.mouse.down().then(() => page.mouse.up());
    await page.getByText('Data fit: shot 4 at 7 Hz').waitFor();

    await showTab('Checks');
    await page.getByText(/^Doubtful fit. At 7 Hz .* held-out traces.*more iterations/).waitFor();
    const phases = await coloursAt(page, 'Phase of this step, at 7 Hz', [
      [600, 0],
      [600, 120],
    ]);
    expect(phases.map((one) => Math.round(valueOfColour(one, 'Viridis', [0, 1])))).toEqual([1, 0]);

    await showTab('Compare');
    expect(await velocityAt('True model', PLACE)).toBeGreaterThan(2990);
    const [difference] = await coloursAt(page, 'Model minus true model', [PLACE]);
    const shown = valueOfColour(difference, 'Blue-red', await colourRange(page, 'Error (m/s)'));
    expect(Math.abs(shown - (sample(await inversion.model(), PLACE) - 3000))).toBeLessThan(15);
    expect(await plot(page, 'Velocity (m/s) against Depth (m)').count()).toBe(1);
    const figure = readFileSync(await exportAs('These views as a figure', 'figure.png'));
    expect(figure.subarray(1, 4).toString()).toBe('PNG');
  });

  test('opens a job with inversion settings, and explains a start outside its bounds', async () => {
    const job = JSON.parse(readFileSync(await exportAs('The job', 'saved.job.json'), 'utf8'));
    job.inversion.bounds.min = 2100;
    writeFileSync(join(app.folder, 'bounded.job.json'), JSON.stringify(job));
    await reopen(page);
    await openPath(page, join(app.folder, 'bounded.job.json'));
    await button(page, 'Run the inversion').click();
    await page.getByRole('alert').filter({ hasText: 'outside inversion.bounds' }).first().waitFor();
  });
});
