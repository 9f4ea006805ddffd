import { defineConfig } from 'vite';
import { embed } from '../scripts/embed.js';

export default defineConfig({
  plugins: [embed()],
  build: {
    target: 'es2022',
    minify: false,
    outDir: 'bench/dist',
    lib: {
      formats: ['es'],
      entry: {
        node: 'bench/node.ts',
        worker: 'bench/worker.ts',
        sparseFit: 'bench/sparse-fit.ts',
        largeSolve: 'bench/large-solve.ts',
        readFile: 'bench/read-file.ts',
        scs: 'bench/scs.ts',
        largeModel: 'bench/large-model.ts',
        hostShare: 'bench/host/share.ts',
      },
    },
    rolldownOptions: {
      checks: { pluginTimings: false },
      external: [/^node:/, 'vite', 'puppeteer-core', '@sparticuz/chromium'],
    },
  },
});
