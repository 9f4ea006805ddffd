/** Environments in which a new process finds a WebGPU adapter. The Vulkan loader reads them when the process starts. */
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { DRIVER, driverFolder } from './chromium.js';
import { installFromConda } from './conda.js';

/** @typedef {{ name: string, env: NodeJS.ProcessEnv }} Driver */

const LAVAPIPE = resolve('node_modules/.cache/lavapipe');
const PROBE = `import('webgpu').then(async ({ create }) => {
  globalThis.gpu = create([]);
  process.exit((await gpu.requestAdapter()) ? 0 : 1);
})`;

/** @param {string} libraries @param {string} manifest @returns {NodeJS.ProcessEnv} */
const environmentWith = (libraries, manifest) => ({
  ...process.env,
  LD_LIBRARY_PATH: [libraries, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  VK_ICD_FILENAMES: manifest,
});

/** @returns {Promise<Driver>} The adapter that Dawn finds, or else the SwiftShader that comes with Chromium. */
export async function usualDriver() {
  const hasAdapter = spawnSync(process.execPath, ['-e', PROBE], { stdio: 'ignore' }).status === 0;
  const folder = !hasAdapter && process.platform === 'linux' && (await driverFolder());
  const env = folder ? environmentWith(folder, join(folder, DRIVER)) : process.env;
  return { name: env.VK_ICD_FILENAMES?.endsWith(DRIVER) ? 'SwiftShader' : "the machine's own driver", env };
}

/** @returns {string | undefined} Why lavapipe cannot be had, unless it is now there. */
function installLavapipe() {
  if (process.platform !== 'linux') return 'lavapipe is only used on Linux';
  return installFromConda(LAVAPIPE, 'lib/libvulkan_lvp.so', ['mesa-lavapipe', 'libvulkan-loader']);
}

/** @returns {Promise<Driver>} Mesa's lavapipe, which is far faster than SwiftShader. Failing that, the name says why not. */
export async function secondDriver() {
  const obstacle = installLavapipe();
  if (obstacle) {
    const { name, env } = await usualDriver();
    return { name: `${name} (${obstacle})`, env };
  }
  const manifests = join(LAVAPIPE, 'share/vulkan/icd.d');
  const env = environmentWith(join(LAVAPIPE, 'lib'), join(manifests, readdirSync(manifests)[0]));
  return { name: 'lavapipe', env: { XDG_RUNTIME_DIR: tmpdir(), ...env } };
}
