import type { Configuration } from 'electron-builder';

/** For `npm run package`, on each system to be packaged for. */
const config: Configuration = {
  appId: 'app.helmwave.desktop',
  productName: 'Helmwave',
  extraMetadata: { main: 'dist/app/desktop/main.js' },
  directories: { output: 'release' },
  // `dist/kernels` holds the WebAssembly kernels, and the native ones that the build compiled for this system.
  files: ['dist/**', 'assets/**', 'package.json', '!**/*.d.ts', '!dist/kernels/*.c'],
  // The engine's processes, threads and kernels are loaded from ordinary files.
  asar: false,
  npmRebuild: false,
  electronFuses: {
    // The engine runs as a Node process of Electron's own binary.
    runAsNode: true,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    // Flipping a fuse breaks the binary's signature, and Apple Silicon kills an app that has a broken one.
    resetAdHocDarwinSignature: true,
  },
  icon: 'assets/icons/icon.png',
  // The deb installs the AppArmor profile that the sandbox needs on Ubuntu. An AppImage would turn the sandbox off.
  linux: { target: ['deb', 'tar.gz'], category: 'Science', maintainer: 'Helmwave' },
  mac: {
    target: ['dmg', 'zip'],
    category: 'public.app-category.education',
    // Without a certificate the signature is ad hoc, with which the hardened runtime would not load Electron's libraries.
    ...(!process.env.CSC_LINK && { identity: '-', hardenedRuntime: false }),
  },
  win: { target: ['nsis', 'zip'] },
  nsis: { oneClick: false, allowToChangeInstallationDirectory: true },
  publish: null,
};

export default config;
