import { access, constants, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { HalfspaceError, messageOf } from '../common/errors.js';

/** Runs `action`, and puts the file's name before whatever goes wrong. */
async function about<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    // Node words these as "ENOENT: no such file or directory, open 'name'".
    throw new HalfspaceError(`${path}: ${messageOf(cause).replace(/^E[A-Z]+: ([^,]*).*/s, '$1')}`, { cause });
  }
}

export function readFileWith<T>(path: string, read: (bytes: Uint8Array) => Promise<T>): Promise<T> {
  return about(path, async () => read(await readFile(path)));
}

/** Called before a solve, so that its answer is not lost to a mistyped name. */
export function checkWritable(path: string, formats: readonly string[]): Promise<void> {
  return about(path, async () => {
    const endings = formats.map((format) => `.${format}`);
    if (!endings.includes(extname(path).toLowerCase()))
      throw new Error(`the name must end in ${endings.join(' or ')}, which sets the format`);
    if ((await stat(path).catch(() => undefined))?.isDirectory()) throw new Error('this is a folder');
    await access(dirname(path), constants.W_OK);
  });
}

/** Whole or not at all. */
export function writeWhole(path: string, contents: string | Uint8Array): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  return about(path, async () => {
    try {
      await writeFile(draft, contents);
      await rename(draft, path);
    } finally {
      await rm(draft, { force: true });
    }
  });
}
