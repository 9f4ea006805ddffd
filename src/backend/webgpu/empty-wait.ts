/** How long a device takes to say that it has nothing to do. Some stacks only poll: Deno every 12 ms, and Firefox every 100. */

import { cached } from '../../common/cache.js';
import { WebGpuBackend } from './webgpu-backend.js';

const TRIALS = 3;
/** A longer one waited for somebody else's work. */
const LONGEST_MS = 120;

const waits = new WeakMap<GPUDevice, Promise<number>>();

/** In milliseconds, measured once. It is 0 for a device that fails, which its first real use then reports. */
export function emptyWaitOf(device: GPUDevice): Promise<number> {
  return cached(waits, device, () => measure(new WebGpuBackend(device)).catch(() => 0));
}

async function measure(backend: WebGpuBackend): Promise<number> {
  const times: number[] = [];
  // The first wait ends at any point of a poll's period, and each later one lasts all of it.
  await backend.finish();
  while (times.length < TRIALS && !(times[0] < 1)) {
    const began = performance.now();
    await backend.finish();
    times.unshift(performance.now() - began);
  }
  return Math.min(...times, LONGEST_MS);
}
