import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { openRun } from '../../../app/jobs/results/open-run.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { EXPORT_FORMATS } from '../../../models/export/formats.ts';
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
import { colouredShare, colourRange, coloursAt, drag, plot, pointAt, readout } from '../../support/app/plots.ts';
import { enlarge, expectDrawn, lastTask, nodesOfSection, showFieldOnly } from '../../support/app/runs.ts';
import { hasShared, needShared, sharedPath } from '../../support/shared.ts';

let app: App;
let page: App['page'];
beforeAll(async () => {
  app = await openApp({ allow: hasShared ? [sharedPath('data')] : [] });
  page = app.page;
});
afterEach(() => expect(app.faults.splice(0)).toEqual([]));
afterAll(() => app.close());

const picture = async (name) => {
  await settle(page);
  return plot(page, name).evaluate((canvas) => canvas.toDataURL());
};

/** Finds a slice's handle in the 3D scene by its colour, and drags it to the right. */
async function dragDot(colour, pixels) {
  const { x, y } = await plot(page, '3D scene').evaluate((canvas, hex) => {
    const words = new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const [wanted] = new Uint32Array(
      Uint8Array.from([...hex.match(/\w\w/g), 'ff'], (part) => Number.parseInt(part, 16)).buffer,
    );
    const at = words.findIndex((_, first) =>
      [0, 1, 2].every((k) => words[first + k] === wanted && words[first + k + 3 * canvas.width] === wanted),
    );
    const { left, top } = canvas.getBoundingClientRect();
    return { x: left + (at % canvas.width) + 1, y: top + at / canvas.width + 3 };
  }, colour);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + pixels, y);
  await page.mouse.up();
}

async function exportTo(out, format) {
  await page.getByLabel('Wavefield format').selectOption(format);
  await button(page, 'Export the wavefield…').click();
  await choosePath(page, out);
  await page.getByText(`to ${out}`).waitFor();
}

async function saveJobAs(path) {
  await page.keyboard.press('ControlOrMeta+Shift+S');
  await choosePath(page, path);
  await page.getByText(`Saved ${path}`).waitFor();
  return JSON.parse(readFileSync(path, 'utf8'));
}

describe('the salt dome example', () => {
  test('is set up by dragging, placing and typing, with undo', async () => {
    await button(page.getByRole('article', { name: 'Salt dome' }), 'Open').click();
    await goToStep(page, 'Survey');
    await type(page, 'Frequencies', 1.5);
    await page.getByText(/^About \d/).waitFor();
    await settle(page);
    await drag(page, 'Section x-z', [1500, 60], [2000, 560]);
    await button(page, 'Point at 2000, 3000, 560 m').waitFor();
    await button(page, 'Undo').click();
    await button(page, 'Point at 1500, 3000, 60 m').waitFor();
    await page.keyboard.press('ControlOrMeta+Shift+Z');
    await button(page, 'Point at 2000, 3000, 560 m').waitFor();

    await pick(page, 'Receiver line');
    await drag(page, 'Section x-z', [5000, 500], [5000, 2500]);
    await button(page, 'Line, 21 points').waitFor();
    await button(page, 'Add receivers').click();
    await page.getByRole('menuitem', { name: 'From a table' }).click();
    writeFileSync(join(app.folder, 'nodes.csv'), 'x,y,z\n1000,1000,400\n4000,2000,400\n');
    await choosePath(page, 'nodes.csv');
    await button(page, 'nodes.csv, 2 points').waitFor();
  });

  test("draws a face's layer, and states the cost", async () => {
    const opacityBelow = async () => (await coloursAt(page, 'Section x-z', [[1000, 3300]]))[0].some((part) => part > 0);
    expect(await opacityBelow()).toBe(true);
    await page.getByLabel('Bottom').selectOption('rigid');
    await settle(page);
    expect(JSON.parse(await plot(page, 'Section x-z').getAttribute('data-frame')).down.range).toEqual([0, 3000]);
    await page.getByLabel('Bottom').selectOption('pml');
    await goToStep(page, 'Check');
    await settle(page);
    const text = await page.getByRole('complementary').innerText();
    for (const fact of [
      /Grid at 1\.5 Hz/,
      /Points per wavelength\s+\d/,
      /Memory\s+.+ of .+ free/,
      /Disk\s+\d/,
      /Time\s+About/,
    ])
      expect(text).toMatch(fact);
  });

  test('is drawn and read out as it was solved, in all three sections', async () => {
    await solveAndLook(page);
    const run = await openRun(lastTask(app).folder);
    expect(run.record.job.sources).toMatchObject([{ x: 2000, y: 3000, z: 560 }]);
    const lineAndTable = run.record.job.receivers.slice(-23);
    expect([0, 20, 22].map((index) => lineAndTable[index])).toMatchObject([
      { x: 5000, z: 500 },
      { x: 5000, z: 2500 },
      { x: 4000, y: 2000 },
    ]);
    const field = await run.wavefield(0, 0);
    await showFieldOnly(app);
    const through = { x: 18, y: 17, z: 9 };
    for (const [normal, name] of [
      ['x', 'x'],
      ['y', 'y'],
      ['z', 'Depth'],
    ]) {
      await type(
        page,
        `${name} of the slice`,
        field.lattice.origin[normal] + through[normal] * field.lattice.spacing[normal],
      );
    }
    for (const [across, down] of ['xz', 'yz', 'xy']) {
      await expectDrawn(app, `Section ${across}-${down}`, nodesOfSection(field, across, down, through));
    }
  });

  test('reads out the receiver values between the nodes', async () => {
    const { data } = await (await openRun(lastTask(app).folder)).receivers();
    const [re, im] = data.slice(-2);
    await type(page, 'Depth of the slice', 400);
    await pointAt(page, 'Section x-y', [4000, 2000]);
    expect((await readout(page, '|p|')) / Math.hypot(re, im)).toBeCloseTo(1, 1);
    expect(Math.abs((await readout(page, 'Phase')) - (180 / Math.PI) * Math.atan2(im, re))).toBeLessThan(2);
    expect(await readout(page, 'dB')).toBeCloseTo(20 * Math.log10(Math.hypot(re, im)), 0);
  });

  test('shows slices, a volume and the salt in 3D, and animates', async () => {
    await settle(page);
    expect(await colouredShare(page, '3D scene')).toBeGreaterThan(0.02);
    const before = await page.getByRole('textbox', { name: 'x of the slice' }).inputValue();
    await dragDot('#f08c00', 30);
    expect(Number(await page.getByRole('textbox', { name: 'x of the slice' }).inputValue())).toBeGreaterThan(
      Number(before) + 300,
    );
    for (const name of ['x', 'y', 'depth']) await page.getByRole('checkbox', { name, exact: true }).uncheck();
    await settle(page);
    expect(await colouredShare(page, '3D scene')).toBeLessThan(0.001);
    for (const part of ['Volume rendering', 'Isosurface']) {
      await toggle(page, part);
      await settle(page);
      expect(await colouredShare(page, '3D scene')).toBeGreaterThan(0.005);
      await toggle(page, part);
    }
    const still = await picture('Section x-z');
    await page.keyboard.press('p');
    await expect.poll(() => picture('Section x-z'), { timeout: 60_000 }).not.toBe(still);
    await button(page, 'Stop').click();
    expect(await picture('Section x-z')).toBe(still);
  });

  test('is exported in every format, and as a figure', async () => {
    await goToStep(page, 'Keep');
    for (const format of EXPORT_FORMATS) {
      const out = join(app.folder, format);
      await exportTo(out, format);
      expect(readdirSync(out).length).toBeGreaterThan(0);
    }
    const { folder } = lastTask(app);
    const stored = readFileSync(join(folder, (await openRun(folder)).record.solves[0].files.npy));
    const exported = readdirSync(join(app.folder, 'npy')).find((name) => name.endsWith('.npy'));
    expect(readFileSync(join(app.folder, 'npy', exported)).equals(stored)).toBe(true);

    await button(page, 'Save the views as a PNG…').click();
    await choosePath(page, join(app.folder, 'figure.png'));
    await page.getByText(/Saved .*figure\.png/).waitFor();
    const { width, height, data } = PNG.sync.read(readFileSync(join(app.folder, 'figure.png')));
    const redOverBlue = (x, y) =>
      data[4 * (Math.round(y * height) * width + x)] - data[4 * (Math.round(y * height) * width + x) + 2];
    const colourBar = width - 2 * (12 + 92 - 28);
    expect(redOverBlue(colourBar, 0.3)).toBeGreaterThan(80);
    expect(redOverBlue(colourBar, 0.75)).toBeLessThan(-80);
  });

  test('is saved as a job that the command runs, whose folder opens and subtracts to nothing', async () => {
    const [jobPath, out, own] = [
      join(app.folder, 'salt.job.json'),
      join(app.folder, 'by-command'),
      lastTask(app).folder,
    ];
    expect((await saveJobAs(jobPath)).receivers.at(-1)).toEqual({ file: 'nodes.csv' });
    execFileSync(
      process.execPath,
      [packagePath('app', 'cli', 'main.ts'), 'solve', jobPath, '--out', out, '--threads', '1'],
      { stdio: 'pipe' },
    );
    await reopen(page);
    await page.getByRole('region', { name: 'Recent' }).getByRole('button', { name: 'salt.job.json' }).click();
    await goToStep(page, 'Survey');
    await button(page, 'Point at 2000, 3000, 560 m').waitFor();

    await openPath(page, out);
    const [, clip] = await colourRange(page, 'Real part');
    await page.getByLabel('Run to subtract').selectOption('choose');
    await choosePath(page, own);
    await expect
      .poll(async () => (await colourRange(page, 'Real part'))[1], { timeout: 60_000 })
      .toBeLessThan(1e-2 * clip);
  });
});

test('the Volve SEG-Y is imported, cropped, solved, drawn, exported and reopened', async (context) => {
  needShared(context);
  await reopen(page);
  await openPath(page, sharedPath('data', 'models', 'volve_migvel_depth_3d.sgy'));
  await plot(page, 'Preview y-z').waitFor();
  await button(page, 'Use this model').click();
  await page.getByText('52 × 18 × 226').waitFor();
  await type(page, 'Depth to', 3000);
  await goToStep(page, 'Survey');
  await type(page, 'Frequencies', 3);
  await solveAndLook(page);
  const { folder } = lastTask(app);
  const field = await (await openRun(folder)).wavefield(0, 0);
  const showSection = async () => {
    await showFieldOnly(app);
    await type(page, 'y of the slice', field.lattice.origin.y + 4 * field.lattice.spacing.y);
    await enlarge(app, 'y');
    await expectDrawn(app, 'Section x-z', nodesOfSection(field, 'x', 'z', { x: 0, y: 4, z: 0 }));
  };
  await showSection();
  await pointAt(page, 'Section x-z', [1000, 20]);
  expect(await readout(page, 'Velocity (m/s)')).toBeCloseTo(1480, -1);

  await goToStep(page, 'Keep');
  const out = join(app.folder, 'volve');
  mkdirSync(out);
  await exportTo(out, 'segy');
  const segy = readFileSync(
    join(
      out,
      readdirSync(out).find((name) => name.endsWith('real.sgy')),
    ),
  );
  const { shape } = field.lattice;
  expect(segy.length).toBe(3600 + shape.x * shape.y * (240 + 4 * shape.z));
  expect(segy.readFloatBE(3600 + 240 + 4 * 5)).toBe(field.data[2 * 5 * shape.x * shape.y]);
  expect(await saveJobAs(join(app.folder, 'volve.job.json'))).toMatchObject({
    domain: { z: [0, 3000] },
    frequencies: [3],
  });

  await reopen(page);
  await openPath(page, folder);
  await showSection();
});
