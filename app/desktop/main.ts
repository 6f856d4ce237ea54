import { app, BrowserWindow, dialog, ipcMain, Menu } from 'electron';
import { describeFailure } from '../server/transport/failure.ts';
import { startShell } from './shell.ts';

const args = process.argv.slice(app.isPackaged ? 1 : 2);
app.setName('Helmwave');

if (app.requestSingleInstanceLock({ args })) {
  // Not awaited: Electron becomes ready only after this module has finished.
  startShell({ app, BrowserWindow, dialog, ipcMain, Menu }, args).catch((error) => {
    dialog.showErrorBox('Helmwave could not start', describeFailure(error));
    app.exit(1);
  });
} else {
  app.quit();
}
