import { defineConfig } from 'vite';

/** With these the page may share memory, so the CPU back end gets threads. */
const headers = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export default defineConfig({
  base: './',
  // `halfspace` is the built package, as a user would get it.
  resolve: {
    // The shared benchmark takes it too, or a second copy of the library would be bundled.
    alias: [
      { find: /^\.\.\/index\.js$/, replacement: 'halfspace' },
      { find: /^\.\.\/applications\/(\w+)\/index\.js$/, replacement: 'halfspace/$1' },
    ],
  },
  build: { target: 'es2022' },
  worker: { format: 'es' },
  server: { host: '127.0.0.1', headers },
  preview: { host: '127.0.0.1', headers },
});
