import { EventEmitter } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { findElectron } from '../../../app/desktop/binary.ts';
import { CHANNELS, COMMANDS } from '../../../app/desktop/bridge.ts';
import { menuTemplate } from '../../../app/desktop/menu.ts';
import { namedPaths, startShell } from '../../../app/desktop/shell.ts';
import type { AppServer } from '../../../app/server/server.ts';
import { scratchFolder } from '../../support/app/app.ts';

const root = scratchFolder();
const at = (...parts) => join(root, ...parts);

/** Records what the shell asks of Electron. */
function standInForElectron() {
  const handlers = new Map();
  const page = Object.assign(new EventEmitter(), {
    send: vi.fn(),
    reload: vi.fn(),
    setWindowOpenHandler: vi.fn(),
    session: { setPermissionRequestHandler: vi.fn() },
  });
  const window = Object.assign(new EventEmitter(), { webContents: page, loadURL: vi.fn(), show: vi.fn() });
  const electron = {
    app: Object.assign(new EventEmitter(), {
      whenReady: async () => {},
      getPath: () => at('settings'),
      addRecentDocument: vi.fn(),
    }),
    BrowserWindow: vi.fn(function openWindow() {
      return window;
    }),
    dialog: { showOpenDialog: vi.fn(), showSaveDialog: vi.fn(), showMessageBoxSync: vi.fn() },
    ipcMain: { handle: (channel, handler) => handlers.set(channel, handler) },
    screen: { getPrimaryDisplay: () => ({ workAreaSize: { width: 1366, height: 728 } }) },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: vi.fn() },
  };
  return {
    electron,
    window,
    page,
    invoke: async (channel, url, argument) => handlers.get(channel)({ senderFrame: { url } }, argument),
  };
}

const { electron, window, page, invoke } = standInForElectron();
const start = (parts, args) => startShell(parts, args, { home: at('home'), pages: at('pages') });
let server: AppServer;

beforeAll(async () => {
  for (const folder of ['pages', 'jobs', 'models', 'picked', 'saved']) mkdirSync(at(folder));
  for (const file of ['pages/index.html', 'models/vp.bin', 'models/other.bin', 'picked/a&b.sgy'])
    writeFileSync(at(file), '');
  writeFileSync(at('jobs', 'job.json'), JSON.stringify({ model: { vp: { file: '../models/vp.bin' } } }));
  server = await start(electron, [at('jobs', 'job.json')]);
});
afterAll(async () => {
  await server.close();
  rmSync(root, { recursive: true });
});

test('the window is sandboxed and isolated, and stays on the app', () => {
  expect(electron.BrowserWindow.mock.calls[0][0].webPreferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
  });
  expect(window.loadURL).toHaveBeenCalledWith(server.url);
  expect(page.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: 'deny' });
  const leaving = { url: 'https://other.invalid/', preventDefault: vi.fn() };
  page.emit('will-navigate', leaving);
  expect(leaving.preventDefault).toHaveBeenCalled();
});

test('the window fits the screen, and is shown although it is never painted while hidden', () => {
  expect(electron.BrowserWindow.mock.calls[0][0]).toMatchObject({ width: 1366, height: 728 });
  expect(window.show).toHaveBeenCalled();
});

test('neither a switch nor the script that Electron runs is taken for a file to open', () => {
  expect(namedPaths(['electron', '--inspect=0', 'main.js', '--flag', 'a.sgy'], true)).toEqual(['a.sgy']);
  expect(namedPaths(['helmwave', '--flag', 'a.sgy'])).toEqual(['a.sgy']);
});

test('a job on the command line opens once the page is ready, and allows the files that it names', async () => {
  expect(page.send).not.toHaveBeenCalled();
  await invoke(CHANNELS.ready, server.url);
  await expect.poll(() => page.send.mock.calls).toEqual([[CHANNELS.event, { open: at('jobs', 'job.json') }]]);
  expect(['vp.bin', 'other.bin'].map((name) => server.host.access.permits(at('models', name)))).toEqual([true, false]);
});

test('what is picked in a dialog is allowed, now and at the next launch', async () => {
  const { access } = server.host;
  electron.dialog.showOpenDialog.mockResolvedValueOnce({ canceled: true, filePaths: [] });
  expect(await invoke(CHANNELS.choose, server.url, { mode: 'open', title: '' })).toBeUndefined();
  expect(access.permits(at('picked', 'a&b.sgy'))).toBe(false);
  electron.dialog.showOpenDialog.mockResolvedValueOnce({ canceled: false, filePaths: [at('picked', 'a&b.sgy')] });
  expect(await invoke(CHANNELS.choose, server.url, { mode: 'open', title: '' })).toBe(at('picked', 'a&b.sgy'));
  electron.dialog.showSaveDialog.mockResolvedValueOnce({ canceled: false, filePath: at('saved', 'job') });
  const saved = await invoke(CHANNELS.choose, server.url, { mode: 'save', title: '', name: 'a.job.json' });
  expect(saved).toBe(at('saved', 'job.json'));

  const next = await start(standInForElectron().electron, []);
  await next.close();
  const paths = [at('picked', 'a&b.sgy'), at('saved', 'job.json'), at('saved', 'other.json')];
  for (const { host } of [server, next])
    expect(paths.map((path) => host.access.permits(path))).toEqual([true, true, false]);
});

test('only the app itself may use the bridge', async () => {
  await expect(invoke(CHANNELS.admit, 'https://other.invalid/', root)).rejects.toThrow(/Only the app/);
  expect(server.host.access.permits(root)).toBe(false);
});

test('a remembered file joins the menu, and opens from it', async () => {
  const path = at('picked', 'a&b.sgy');
  server.host.access.allow(path);
  await server.host.answer({ id: 0, method: 'app.remember', params: path });
  const recent = () =>
    electron.Menu.setApplicationMenu.mock.lastCall[0]
      .find(({ label }) => label === 'File')
      .submenu.find(({ label }) => label === 'Open recent').submenu;
  await expect.poll(() => recent().map(({ label }) => label)).toEqual([at('picked', 'a&&b.sgy')]);
  recent()[0].click();
  await expect.poll(() => page.send.mock.lastCall).toEqual([CHANNELS.event, { open: path }]);
});

test.each(['linux', 'darwin', 'win32'])('every command is in the menu on %s, with a key of its own', (platform) => {
  const sent = [];
  const menu = menuTemplate({ platform, recent: [], send: ({ command }) => sent.push(command), allowFolder() {} });
  const items = menu.flatMap(({ submenu = [] }) => submenu).filter(({ accelerator }) => accelerator);
  for (const { click } of items) click();
  expect(sent.toSorted()).toEqual(Object.keys(COMMANDS).toSorted());
  expect(new Set(items.map(({ accelerator }) => accelerator)).size).toBe(items.length);
});

test('closing the window during a run asks first, and a crashed page is offered again', () => {
  const closing = { preventDefault: vi.fn() };
  electron.dialog.showMessageBoxSync.mockReturnValue(1);
  window.emit('close', closing);
  expect(closing.preventDefault).not.toHaveBeenCalled();
  server.host.queue.records.push({ state: 'running' });
  window.emit('close', closing);
  expect(closing.preventDefault).toHaveBeenCalled();
  electron.dialog.showMessageBoxSync.mockReturnValue(0);
  page.emit('render-process-gone');
  expect(page.reload).toHaveBeenCalled();
  const unloading = { preventDefault: vi.fn() };
  page.emit('will-prevent-unload', unloading);
  expect(unloading.preventDefault).toHaveBeenCalled();
});

test("Electron's binary is found only where it has been installed", () => {
  mkdirSync(at('electron', 'dist'), { recursive: true });
  writeFileSync(at('electron', 'path.txt'), 'electron.exe\n');
  expect(findElectron(at('electron'), {})).toBeUndefined();
  writeFileSync(at('electron', 'dist', 'electron.exe'), '');
  expect(findElectron(at('electron'), {})).toBe(at('electron', 'dist', 'electron.exe'));
});
