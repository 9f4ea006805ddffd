/**
 * Runs a command with a WebGPU adapter: `node scripts/with-adapter.js COMMAND...`.
 * Where Dawn finds none, it gets the SwiftShader driver that comes with Chromium.
 * The Vulkan loader reads its settings when a process starts, hence a launcher.
 */
import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { DRIVER, driverFolder } from './chromium.js';

const PROBE = `import('webgpu').then(async ({ create }) => {
  globalThis.gpu = create([]);
  process.exit((await gpu.requestAdapter()) ? 0 : 1);
})`;

const env = { ...process.env };
const hasAdapter = spawnSync(process.execPath, ['-e', PROBE], { stdio: 'ignore' }).status === 0;
const folder = !hasAdapter && process.platform === 'linux' && (await driverFolder());
if (folder) {
  env.LD_LIBRARY_PATH = [folder, env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  env.VK_ICD_FILENAMES = join(folder, DRIVER);
}

const [command, ...args] = process.argv.slice(2);
const { status, error } = spawnSync(command, args, {
  env,
  stdio: 'inherit',
  shell: process.platform === 'win32',
});
if (error) throw error;
process.exit(status ?? 1);
