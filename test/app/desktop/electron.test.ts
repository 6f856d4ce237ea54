import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { expect, test } from 'vitest';
import { findElectron } from '../../../app/desktop/binary.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { button, scratchFolder, solveAndLook } from '../../support/app/app.ts';
import { colouredShare } from '../../support/app/plots.ts';

test('the desktop app solves a job, and saves it through the native menu and dialog', async (context) => {
  const executablePath = findElectron();
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  context.skip(
    !(executablePath && hasDisplay) && !process.env.HELMWAVE_NEEDS_ELECTRON,
    'needs a display, and the binary of Electron that "npm start" fetches',
  );
  expect(executablePath).toBeDefined();
  const root = scratchFolder();
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const desktop = await _electron.launch({
    executablePath,
    chromiumSandbox: true,
    args: [packagePath('dist', 'app', 'desktop', 'main.js'), `--user-data-dir=${join(root, 'settings')}`],
    env: { ...env, HELMWAVE_HOME: join(root, 'Helmwave'), HELMWAVE_NODE: process.execPath },
  });
  context.onTestFinished(async () => {
    await desktop.close();
    rmSync(root, { recursive: true, force: true });
  });
  const page = await desktop.firstWindow();
  await button(page, 'Start from flat layers').click();
  expect(
    await page.evaluate(() => [
      typeof globalThis.require,
      typeof globalThis.process,
      Object.keys(globalThis.helmwaveDesktop),
    ]),
  ).toEqual(['undefined', 'undefined', ['choose', 'admit', 'onEvent']]);
  await solveAndLook(page);
  expect(await colouredShare(page, 'Section x-z')).toBeGreaterThan(0.1);

  const filePath = join(root, 'saved.job.json');
  await desktop.evaluate(({ dialog, Menu }, filePath) => {
    dialog.showSaveDialog = async () => ({ canceled: false, filePath });
    const items = Menu.getApplicationMenu().items.flatMap(({ submenu }) => submenu.items);
    items.find(({ label }) => label === 'Save the job').click();
  }, filePath);
  await page.getByText(`Saved ${filePath}`).waitFor();
});
