/** Builds dist/, unless it is already that of the sources. npm asks twice in an install from a git URL. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const INPUTS = [
  'src',
  'shaders',
  'assembly',
  'scripts',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'vite.config.ts',
];
const STAMP = 'dist/sources.sha256';

/** @param {string} path @returns {string[]} */
const filesIn = (path) =>
  statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesIn(join(path, name))) : [path];

const hash = createHash('sha256');
for (const file of INPUTS.flatMap(filesIn)) hash.update(file).update(readFileSync(file));
const sources = hash.digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== sources) {
  const { build } = await import('vite');
  await build({ logLevel: 'warn' });
  const { writeTypes } = await import('./types.js');
  await writeTypes();
  writeFileSync(STAMP, sources);
}
