import type * as Electron from 'electron';
import type { AppServer } from '../server/server.ts';

export type ElectronParts = Pick<typeof Electron, 'app' | 'BrowserWindow' | 'dialog' | 'ipcMain' | 'Menu' | 'screen'>;

export function confirms(
  { dialog }: ElectronParts,
  window: Electron.BrowserWindow,
  message: string,
  detail: string,
  action: string,
): boolean {
  const buttons = [action, 'Cancel'];
  return dialog.showMessageBoxSync(window, { type: 'warning', message, detail, buttons, cancelId: 1 }) === 0;
}

export function createWindow(
  electron: ElectronParts,
  server: AppServer,
  { preload, icon }: { preload: string; icon: string },
): Electron.BrowserWindow {
  const room = electron.screen.getPrimaryDisplay().workAreaSize;
  const window = new electron.BrowserWindow({
    title: 'Helmwave',
    width: Math.min(1440, room.width),
    height: Math.min(900, room.height),
    minWidth: Math.min(1000, room.width),
    minHeight: Math.min(640, room.height),
    show: false,
    icon,
    webPreferences: { preload, sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  });
  const page = window.webContents;
  const asks = confirms.bind(null, electron, window);

  page.setWindowOpenHandler(() => ({ action: 'deny' }));
  page.on('will-navigate', (event) => {
    if (event.url !== server.url) event.preventDefault();
  });
  page.session.setPermissionRequestHandler((_page, _permission, answer) => answer(false));
  page.on('render-process-gone', () => {
    if (asks('The window stopped working.', 'Runs go on, and your set-up can be recovered.', 'Reload')) page.reload();
  });
  // A browser would ask; Electron would silently stay open.
  page.on('will-prevent-unload', (event) => {
    if (asks('The job is not saved.', 'Its latest changes would be lost.', 'Quit')) event.preventDefault();
  });
  window.on('close', (event) => {
    if (server.host.queue.busy && !asks('A run is in progress.', 'Its finished solves are kept.', 'Quit')) {
      event.preventDefault();
    }
  });
  return window;
}
