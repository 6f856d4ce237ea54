import { defineConfig } from 'vitest/config';
import { packagePath } from './engine/package-root.ts';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    // Threads and commands start from the sources, and would otherwise strip their types each time.
    env: { NODE_COMPILE_CACHE: packagePath('node_modules', '.cache', 'helmwave-tests') },
    globalSetup: 'test/support/app/browser.ts',
  },
});
