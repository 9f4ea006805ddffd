import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

/** The gzipped bytes of an app that imports only `solve` and `linearSystem` from the built package. */
export async function bundleSize(): Promise<number> {
  const root = await mkdtemp(join(tmpdir(), 'halfspace-'));
  try {
    const input = join(root, 'main.js');
    const from = JSON.stringify(resolve('dist/index.js'));
    await writeFile(
      input,
      `import { linearSystem, solve } from ${from};\nsolve(linearSystem(globalThis.system));`,
    );
    const built = await build({
      root,
      configFile: false,
      logLevel: 'warn',
      build: { write: false, rolldownOptions: { input } },
    });
    const chunks = [built].flat().flatMap((result) => ('output' in result ? result.output : []));
    return chunks.reduce(
      (sum, chunk) => sum + gzipSync('code' in chunk ? chunk.code : chunk.source).length,
      0,
    );
  } finally {
    await rm(root, { recursive: true });
  }
}
