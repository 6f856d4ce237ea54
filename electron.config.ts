import type { Configuration } from 'electron-builder';

/** After `npm run build`: `npx electron-builder --config electron.config.ts`, on each system to be packaged for. */
const config: Configuration = {
  appId: 'app.helmwave.desktop',
  productName: 'Helmwave',
  extraMetadata: { main: 'dist/app/desktop/main.js' },
  directories: { output: 'release' },
  // `dist/kernels` holds the WebAssembly kernels, and the native ones that the build compiled for this system.
  files: ['dist/**', 'assets/**', 'package.json', '!**/*.d.ts'],
  // The engine's processes, threads and kernels are loaded from ordinary files.
  asar: false,
  npmRebuild: false,
  // The engine runs as a Node process of Electron's own binary, so that fuse stays on.
  electronFuses: { runAsNode: true, enableNodeOptionsEnvironmentVariable: false, enableNodeCliInspectArguments: false },
  icon: 'assets/icons/icon.png',
  linux: { target: ['AppImage', 'tar.gz'], category: 'Science' },
  mac: { target: ['dmg', 'zip'], category: 'public.app-category.education' },
  win: { target: ['nsis', 'zip'] },
  nsis: { oneClick: false, allowToChangeInstallationDirectory: true },
  publish: null,
};

export default config;
