/** Embeds WebAssembly and worker code as strings, so that a user's bundler has no side files to lose. */
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { minify, type Plugin, transformWithOxc } from 'vite';
import { toText } from '../src/backend/wasm-text.js';

const FLAGS = [
  '-O3',
  ...['--shrinkLevel', '1'],
  '--runtime',
  'stub',
  '--noAssert',
  '--enable',
  'simd',
  '--importMemory',
  '--noExportMemory',
  ...['--enable', 'threads', '--sharedMemory', '--maximumMemory', '65536'],
];
export const CACHE = 'node_modules/.cache/assembly';

async function compileToBase64(file: string, flags: string[]): Promise<string> {
  const { default: asc } = await import('assemblyscript/asc');
  let binary = '';
  const { error, stderr } = await asc.main([file, '--outFile', 'out.wasm', ...flags], {
    writeFile(_name, contents) {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(`${file} does not compile:\n${stderr}`);
  return binary;
}

/** A file, and all that it imports. */
function sourcesOf(file: string): string[] {
  const imports = [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']+)'/g)];
  return [file, ...imports.flatMap(([, name]) => sourcesOf(join(dirname(file), `${name}.ts`)))];
}

/** Compiling takes most of a build, so its result is kept. */
async function compileOnce(file: string, flags: string[]): Promise<string> {
  const hash = createHash('sha256').update([basename(file), ...flags].join());
  for (const input of ['node_modules/assemblyscript/package.json', ...sourcesOf(file)])
    hash.update(readFileSync(input));
  const kept = join(CACHE, hash.digest('hex'));
  if (!existsSync(kept)) {
    const draft = `${kept}.${randomUUID()}`;
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(draft, await compileToBase64(file, flags));
    renameSync(draft, kept);
  }
  return readFileSync(kept, 'utf8');
}

const asModule = (text: string): string => `export default ${JSON.stringify(text)};`;

/** A user's minifier does not look inside a string. */
const withoutComments = (wgsl: string): string =>
  wgsl
    .replace(/\/\/.*/g, '')
    .replace(/^\s+/gm, '')
    .replace(/ *([=,:;{}]) */g, '$1')
    .replace(/([;{,])\n/g, '$1');

/** `file.ts?assembly` gives an AssemblyScript module as text; `file.ts?script` its JavaScript text. */
export function embed(): Plugin {
  return {
    name: 'halfspace-embed',
    enforce: 'pre',
    async load(id) {
      const [file, query] = id.split('?');
      if (query === 'assembly')
        return asModule(toText(Buffer.from(await compileOnce(file, FLAGS), 'base64')));
      if (query === 'raw' && file.endsWith('.wgsl'))
        return asModule(withoutComments(await readFile(file, 'utf8')));
      if (query === 'script') {
        const { code } = await transformWithOxc(await readFile(file, 'utf8'), file);
        return asModule((await minify('script.js', code, { mangle: { toplevel: false } })).code);
      }
      return null;
    },
  };
}
