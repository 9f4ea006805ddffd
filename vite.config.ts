import { defineConfig } from 'vitest/config';
import { embed } from './scripts/embed.js';
import { ENTRIES } from './scripts/entries.js';
import { pureConstants } from './scripts/pure.js';

export default defineConfig({
  plugins: [embed(), pureConstants()],
  build: {
    target: 'es2022',
    minify: false,
    lib: {
      formats: ['es'],
      entry: { ...ENTRIES, cli: 'src/cli/main.ts' },
    },
    rolldownOptions: {
      checks: { pluginTimings: false },
      external: [/^node:/, 'commander', 'pngjs'],
      output: { chunkFileNames: 'chunks/[name].js' },
    },
  },
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/hand-over.ts'],
    tags: [{ name: 'slow', description: 'Left out of `npm test`' }],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
  },
});
