/** Finds a Chromium and its software Vulkan driver, SwiftShader. The system's own build comes first. */
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

export const DRIVER = 'vk_swiftshader_icd.json';

/** @param {string} command @returns {string | undefined} */
export function onPath(command) {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return folders.map((folder) => join(folder, command)).find(existsSync);
}

/** @returns {string | undefined} CHROME_PATH, or else a Chromium on the PATH. */
export function installedChromium() {
  return process.env.CHROME_PATH || onPath('chromium');
}

/** @returns {Promise<string | undefined>} A repackaged Chromium for Linux x64, which needs no root to install. */
export async function packagedChromium() {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const { default: chromium } = await import('@sparticuz/chromium');
  return chromium.executablePath();
}

/** @returns {Promise<string | undefined>} The folder that holds `DRIVER`. */
export async function driverFolder() {
  const installed = installedChromium();
  const beside = installed && existsSync(installed) ? [dirname(realpathSync(installed))] : [];
  // Debian's command is a script, and the browser lies elsewhere.
  const found = [...beside, '/usr/lib/chromium'].find((folder) => existsSync(join(folder, DRIVER)));
  if (found) return found;
  const packaged = await packagedChromium();
  return packaged && dirname(packaged);
}
