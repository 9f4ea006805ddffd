/** Embeds WebAssembly and worker code as strings, so that a user's bundler has no side files to lose. */
import { readFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';
import { type Plugin, transformWithOxc } from 'vite';

const FLAGS = [
  '-O3',
  '--runtime',
  'stub',
  '--noAssert',
  '--enable',
  'simd',
  '--importMemory',
  '--noExportMemory',
];
const SHARED_MEMORY = ['--enable', 'threads', '--sharedMemory', '--maximumMemory', '65536'];

async function compileToBase64(file: string, flags: string[]): Promise<string> {
  let binary = '';
  const { error, stderr } = await asc.main([file, '--outFile', 'out.wasm', ...flags], {
    writeFile(_name, contents) {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(`${file} does not compile:\n${stderr}`);
  return binary;
}

/** `file.ts?assembly` gives both builds of an AssemblyScript module; `file.ts?script` its JavaScript text. */
export function embed(): Plugin {
  return {
    name: 'halfspace-embed',
    enforce: 'pre',
    async load(id) {
      const [file, query] = id.split('?');
      if (query === 'assembly') {
        const plain = await compileToBase64(file, FLAGS);
        const shared = await compileToBase64(file, [...FLAGS, ...SHARED_MEMORY]);
        return `export default ${JSON.stringify({ plain, shared })};`;
      }
      if (query === 'script') {
        const { code } = await transformWithOxc(await readFile(file, 'utf8'), file);
        return `export default ${JSON.stringify(code)};`;
      }
      return null;
    },
  };
}
