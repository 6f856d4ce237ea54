import type { MenuItemConstructorOptions } from 'electron';
import { COMMANDS, type CommandName, type ShellEvent } from './bridge.ts';

interface MenuOptions {
  platform: NodeJS.Platform;
  recent: { path: string }[];
  send(event: ShellEvent): void;
  allowFolder(): void;
}

export function menuTemplate({ platform, recent, send, allowFolder }: MenuOptions): MenuItemConstructorOptions[] {
  const items = (...names: CommandName[]): MenuItemConstructorOptions[] =>
    names.map((command) => ({
      label: COMMANDS[command].label,
      accelerator: COMMANDS[command].keys.replace('Mod', 'CmdOrCtrl'),
      click: () => send({ command }),
    }));
  const line = { type: 'separator' } as const;
  const isMac = platform === 'darwin';
  // A lone ampersand in a label marks a shortcut letter.
  const recentItems = recent.map(({ path }) => ({
    label: path.replaceAll('&', '&&'),
    click: () => send({ open: path }),
  }));
  return [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: 'File',
      submenu: [
        ...items('new', 'open', 'openRun'),
        { label: 'Open recent', enabled: recent.length > 0, submenu: recentItems },
        { label: 'Allow a folder…', click: allowFolder },
        line,
        ...items('save', 'saveAs', 'export', 'figure'),
        line,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    {
      label: 'Edit',
      submenu: [
        ...items('undo', 'redo'),
        line,
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
      ],
    },
    { label: 'Run', submenu: items('run', 'cancel', 'runs') },
    {
      label: 'View',
      submenu: [
        ...items('theme'),
        line,
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
    { role: 'help', submenu: items('help') },
  ];
}
