/** Optional programs from conda-forge. */
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/**
 * @param {string} folder
 * @param {string} proof A file of the folder that shows that they are there.
 * @param {string[]} packages
 * @returns {string | undefined} Why the packages cannot be had, unless they are now there.
 */
export function installFromConda(folder, proof, packages) {
  if (existsSync(join(folder, proof))) return undefined;
  rmSync(folder, { recursive: true, force: true });
  const create = ['create', '-y', '-q', '-p', folder, '--override-channels', '-c', 'conda-forge'];
  const { status, error, stderr } = spawnSync('micromamba', [...create, ...packages]);
  if (status === 0) return undefined;
  rmSync(folder, { recursive: true, force: true });
  return error
    ? `${packages[0]} needs micromamba on the PATH`
    : `micromamba did not install ${packages[0]}: ${stderr}`;
}
