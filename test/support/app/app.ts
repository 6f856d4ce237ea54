import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { startServer } from '../../../app/server/server.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { launchBrowser } from './browser.ts';

interface Options {
  /** More folders that the app may use. */
  allow?: string[];
  viewport?: { width: number; height: number };
  colorScheme?: 'light' | 'dark';
}

// Each run starts a process, which would otherwise compile the same sources again.
process.env.NODE_COMPILE_CACHE ??= packagePath('node_modules', '.cache', 'helmwave-tests');

export type App = Awaited<ReturnType<typeof openApp>>;

export const scratchFolder = () => realpathSync(mkdtempSync(join(tmpdir(), 'helmwave-app-')));

/** Builds the interface from its sources, so that a test never meets a stale one. */
function buildApp(folder: string) {
  execFileSync(process.execPath, [packagePath('scripts', 'build-app.ts'), folder], {
    env: { ...process.env, NODE_ENV: 'production' },
  });
  return join(folder, 'ui');
}

/** The real server and engine on a scratch folder, with the interface open in Chromium. */
export async function openApp({ allow = [], viewport = { width: 1366, height: 768 }, colorScheme }: Options = {}) {
  const root = scratchFolder();
  const folder = join(root, 'work');
  mkdirSync(folder);
  const pages = buildApp(join(root, 'built'));
  const server = await startServer({ home: join(root, 'Helmwave'), allow: [folder, ...allow], pages });
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport, colorScheme, reducedMotion: 'reduce' });
  page.setDefaultTimeout(60_000);
  /** Uncaught errors, and whatever the content policy blocked. */
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  await page.goto(server.url);
  async function close() {
    await browser.close();
    await server.close();
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  }
  return { page, server, folder, faults, close };
}

export const button = (page: Page | Locator, name: string | RegExp) => page.getByRole('button', { name, exact: true });

export const toggle = (page: Page, name: string) => page.getByRole('switch', { name }).click();

/** Picks one part of a segmented control. */
export const pick = (page: Page, name: string) =>
  page.locator('[role=radiogroup] label', { has: page.getByText(name, { exact: true }) }).click();

export const goToStep = (page: Page, name: string) =>
  page.getByRole('navigation', { name: 'Steps' }).getByRole('button', { name }).click();

export async function type(page: Page, name: string, text: string | number) {
  const field = page.getByRole('textbox', { name, exact: true });
  await field.fill(String(text));
  await field.press('Enter');
}

/** Answers the file dialog that is open, or about to be. */
export const choosePath = (page: Page, path: string) => type(page, 'Name or path', path);

export async function openPath(page: Page, path: string) {
  await button(page, 'File').click();
  await page.getByRole('menuitem', { name: 'Open a job or a model' }).click();
  await choosePath(page, path);
}

/** Waits until nothing is loading and the canvases have been drawn. */
export const settle = (page: Page) =>
  page.evaluate(async () => {
    for (let calm = 0; calm < 4; calm = document.querySelector('[data-busy]') ? 0 : calm + 1) {
      await new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), 25));
    }
  });

/** Presses Solve, and waits for the results to be shown. */
export async function solveAndLook(page: Page) {
  await page.getByRole('banner').getByRole('button', { name: 'Solve' }).click();
  await page.getByRole('complementary', { name: 'Run' }).waitFor();
  await page.getByRole('tablist', { name: 'Results' }).waitFor({ timeout: 170_000 });
  await settle(page);
}

/** An empty window, which a reload does not give. */
export async function reopen(page: Page) {
  const address = page.url();
  await page.goto('about:blank');
  await page.goto(address);
}
