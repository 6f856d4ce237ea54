import { isAbsolute, relative, resolve, sep } from 'node:path';
import react from '@vitejs/plugin-react';
import { build } from 'vite';
import { packagePath } from '../engine/package-root.ts';

/** Builds the interface and the desktop shell into `dist/app`, or into the folder given. */
const out = resolve(process.argv[2] ?? packagePath('dist', 'app'));
const desktop = packagePath('app', 'desktop');
const shared = { configFile: false, logLevel: 'warn', publicDir: false } as const;

await build({
  ...shared,
  root: packagePath('app', 'ui'),
  base: './',
  plugins: [react()],
  // Nothing is inlined: the content policy admits fonts only from the server.
  build: { outDir: resolve(out, 'ui'), emptyOutDir: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 2000 },
});

// The shell imports the compiled server instead of bundling it, because the server starts its own files as processes.
await build({
  ...shared,
  plugins: [
    {
      name: 'compiled-neighbours',
      enforce: 'pre',
      resolveId(source, importer) {
        if (!importer || isAbsolute(source) || source.startsWith('./')) return null;
        if (!source.startsWith('.')) return { id: source, external: true };
        const id = relative(desktop, resolve(importer, '..', source))
          .split(sep)
          .join('/');
        return { id: id.replace(/\.ts$/, '.js'), external: true };
      },
    },
  ],
  build: {
    ssr: resolve(desktop, 'main.ts'),
    outDir: resolve(out, 'desktop'),
    emptyOutDir: true,
    rolldownOptions: { makeAbsoluteExternalsRelative: false },
  },
});

// A sandboxed preload must be one CommonJS file.
await build({
  ...shared,
  build: {
    lib: { entry: resolve(desktop, 'preload.ts'), formats: ['cjs'], fileName: () => 'preload.cjs' },
    outDir: resolve(out, 'desktop'),
    emptyOutDir: false,
    minify: false,
    rolldownOptions: { external: ['electron'] },
  },
});
