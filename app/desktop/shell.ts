import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { packagePath } from '../../engine/package-root.ts';
import { mapFiles } from '../jobs/problem/load.ts';
import { readJobFile } from '../jobs/schema/job-file.ts';
import { describePath } from '../server/host/browse.ts';
import { Home } from '../server/host/home.ts';
import { recentFiles } from '../server/host/methods.ts';
import { type AppServer, type ServerOptions, startServer } from '../server/server.ts';
import { CHANNELS, type ChooseRequest, type ShellEvent, withExtension } from './bridge.ts';
import { menuTemplate } from './menu.ts';
import { confirms, createWindow, type ElectronParts } from './window.ts';

/**
 * What the user allows by opening a path in a native dialog or by dropping it: its folder, where a header's data lie,
 * and, for a job or a run, the files that it names.
 */
async function grantsFor(opened: string): Promise<string[]> {
  const { kind, path } = describePath(opened);
  if (kind === 'folder') return [path];
  const folder = kind === 'run' ? path : dirname(path);
  const grants = [folder];
  if (kind === 'file') return grants;
  // The page reports a file that cannot be read.
  const content = await readJobFile(kind === 'run' ? join(path, 'run.json') : path).catch(() => undefined);
  mapFiles(content, (file) => {
    const named = resolve(folder, file);
    if (isFile(named)) grants.push(named);
    return file;
  });
  return grants;
}

function isFile(path: string): boolean {
  try {
    return describePath(path).kind === 'file';
  } catch {
    return false;
  }
}

const GRANTS_KEPT = 200;

/** What a command line names to be opened. Switches may come before the script that Electron itself is given. */
export const namedPaths = (argv: string[], hasScript?: boolean): string[] =>
  argv.filter((arg) => !arg.startsWith('-')).slice(hasScript ? 2 : 1);

/**
 * Puts a window, menus and dialogs around the same server that a browser uses. Electron is passed in, so that this
 * logic can be tested where Electron cannot run.
 */
export async function startShell(electron: ElectronParts, args: string[], options?: ServerOptions): Promise<AppServer> {
  const { app, dialog, ipcMain, Menu } = electron;
  const { promise: pageReady, resolve: markReady } = deferred();
  const send = (event: ShellEvent): void => void pageReady.then(() => window.webContents.send(CHANNELS.event, event));
  const openFromSystem = async (path: string): Promise<void> => {
    await pageReady;
    send({ open: await admit(path) });
  };
  const openArguments = (list: string[], from: string): void => {
    const path = list.map((arg) => resolve(from, arg)).findLast(existsSync);
    if (path) void openFromSystem(path);
  };
  // macOS sends this before the app is ready when a file starts it.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    void openFromSystem(path);
  });
  await app.whenReady();

  const settings = new Home(app.getPath('userData'));
  const server = await startServer({ ...options, allow: (await settings.read<string[]>('allowed')) ?? [] });
  const { host } = server;
  const window = createWindow(electron, server, {
    preload: packagePath('dist', 'app', 'desktop', 'preload.cjs'),
    icon: packagePath('assets', 'icons', 'icon.png'),
  });

  async function allow(paths: string[]): Promise<void> {
    for (const path of paths) host.access.allow(path);
    await settings.update<string[]>('allowed', (kept = []) => [...new Set([...paths, ...kept])].slice(0, GRANTS_KEPT));
  }

  async function admit(path: string): Promise<string> {
    await allow(await grantsFor(path));
    return path;
  }

  async function choose({ mode, title, name = '' }: ChooseRequest): Promise<string | undefined> {
    if (mode === 'save') {
      const { canceled, filePath } = await dialog.showSaveDialog(window, {
        title,
        defaultPath: join(host.home.path, name),
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      });
      if (canceled) return undefined;
      const path = withExtension(filePath, name);
      // The dialog asked only about the name as it was typed.
      const isUnasked = path !== filePath && existsSync(path);
      if (isUnasked && !confirms(electron, window, `${path} exists already.`, 'Saving replaces it.', 'Replace'))
        return undefined;
      await allow([path]);
      return path;
    }
    const { canceled, filePaths } = await dialog.showOpenDialog(window, {
      title,
      properties: mode === 'folder' ? ['openDirectory', 'createDirectory'] : ['openFile'],
    });
    return canceled ? undefined : admit(filePaths[0]);
  }

  function handle<T>(channel: string, answer: (argument: T) => unknown): void {
    ipcMain.handle(channel, (event, argument) => {
      if (!event.senderFrame?.url.startsWith(server.url)) throw new Error('Only the app itself may ask this.');
      return answer(argument);
    });
  }

  async function refreshMenu(): Promise<void> {
    const recent = await recentFiles(host);
    if (recent[0]) app.addRecentDocument(recent[0].path);
    const allowFolder = (): void => void choose({ mode: 'folder', title: 'Allow Helmwave to use a folder' });
    Menu.setApplicationMenu(
      Menu.buildFromTemplate(menuTemplate({ platform: process.platform, recent, send, allowFolder })),
    );
  }

  handle(CHANNELS.choose, choose);
  handle(CHANNELS.admit, admit);
  handle(CHANNELS.ready, markReady);
  host.onRecent = refreshMenu;
  await refreshMenu();
  app.on('second-instance', (_event, _argv, folder, launch) => {
    if (window.isMinimized()) window.restore();
    window.focus();
    openArguments((launch as { args: string[] }).args, folder);
  });
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', () => host.close());
  openArguments(args, process.cwd());
  await window.loadURL(server.url);
  // Not on 'ready-to-show', which on Wayland never comes for a hidden window.
  window.show();
  return server;
}

function deferred(): { promise: Promise<void>; resolve(): void } {
  let settle = (): void => {};
  const promise = new Promise<void>((done) => {
    settle = done;
  });
  return { promise, resolve: () => settle() };
}
