import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type DesktopBridge } from './bridge.ts';

const bridge: DesktopBridge = {
  choose: (request) => ipcRenderer.invoke(CHANNELS.choose, request),
  // Only a file that the user dropped has a path, so the page cannot name one itself.
  admit: (file) => ipcRenderer.invoke(CHANNELS.admit, webUtils.getPathForFile(file)),
  onEvent(listener): void {
    ipcRenderer.on(CHANNELS.event, (_event, payload) => listener(payload));
    void ipcRenderer.invoke(CHANNELS.ready);
  },
};

contextBridge.exposeInMainWorld('helmwaveDesktop', bridge);
