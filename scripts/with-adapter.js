/**
 * Runs a command with a WebGPU adapter: `node scripts/with-adapter.js COMMAND...`.
 * Where Dawn finds none, it gets the SwiftShader driver that comes with Chromium.
 * The Vulkan loader reads its settings when a process starts, hence a launcher.
 */
import { spawnSync } from 'node:child_process';
import { usualDriver } from './adapter.js';

const { env } = await usualDriver();
const [command, ...args] = process.argv.slice(2);
const { status, error } = spawnSync(command, args, {
  env,
  stdio: 'inherit',
  shell: process.platform === 'win32',
});
if (error) throw error;
process.exit(status ?? 1);
