/** Bundles what the other runtimes run, since the sources need the build's plug-in. */
import { defineConfig } from 'vite';
import { embed } from '../../scripts/embed.js';

export default defineConfig({
  plugins: [embed()],
  logLevel: 'warn',
  build: {
    target: 'es2022',
    minify: false,
    outDir: 'test/runtimes/dist',
    lib: {
      formats: ['es'],
      entry: {
        guest: 'test/runtimes/guest.ts',
        worker: 'test/runtimes/worker.ts',
        firefox: 'scripts/firefox.ts',
      },
    },
    rolldownOptions: {
      checks: { pluginTimings: false },
      external: [/^node:/, 'puppeteer-core', '@sparticuz/chromium'],
    },
  },
});
