import { app, BrowserWindow, dialog, ipcMain, Menu, screen } from 'electron';
import { describeFailure } from '../server/transport/failure.ts';
import { namedPaths, startShell } from './shell.ts';

const args = namedPaths(process.argv, process.defaultApp);
app.setName('Helmwave');

if (app.requestSingleInstanceLock({ args })) {
  // Not awaited: Electron becomes ready only after this module has finished.
  startShell({ app, BrowserWindow, dialog, ipcMain, Menu, screen }, args).catch((error) => {
    dialog.showErrorBox('Helmwave could not start', describeFailure(error));
    app.exit(1);
  });
} else {
  app.quit();
}
