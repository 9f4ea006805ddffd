/** Which way of sharing a row is fastest differs from GPU to GPU, so each device is timed once. */

import type { Capabilities } from '../backend/backend.js';
import { offeredShuffleWidth } from '../backend/webgpu/device.js';
import { emptyWaitOf } from '../backend/webgpu/empty-wait.js';
import { WebGpuBackend } from '../backend/webgpu/webgpu-backend.js';
import { cached } from '../common/cache.js';
import { BackendError } from '../common/errors.js';
import { tabulate } from '../common/vectors.js';
import { upload } from '../kernels/allocate.js';
import { store } from '../kernels/compute.js';
import { CsrMatrix } from './csr-matrix.js';

export type Variant = Pick<Capabilities, 'cheapBarriers' | 'termsPerThread' | 'shuffleWidth'>;

export interface Timing {
  readonly variant: Variant;
  /** For one product. Infinite if the variant fails, or gives a wrong sum. */
  readonly ms: number;
}

const [USUAL_ROWS, ROW_LENGTH] = [2 ** 14, 64];
const TERMS_PER_THREAD = [2, 8, 32];
/** A run is lengthened until it lasts this long, and for this many empty waits, so that it hides the wait for its end. */
const LEAST_MS = 8;
const LEAST_WAITS = 3;
const MOST_REPEATS = 2 ** 14;

const fastest = new WeakMap<GPUDevice, Promise<Partial<Variant>>>();

/** The fastest variant, which is kept for as long as the device. */
export function tune(device: GPUDevice, rows = USUAL_ROWS): Promise<Partial<Variant>> {
  return cached(fastest, device, async () => {
    const best = (await timeVariants(device, rows)).reduce((a, b) => (b.ms < a.ms ? b : a));
    return best.ms < Infinity ? best.variant : {};
  });
}

/** Spares a device its timing. */
export function assumeVariant(device: GPUDevice, variant: Partial<Variant>): void {
  fastest.set(device, Promise.resolve(variant));
}

export async function timeVariants(device: GPUDevice, rows = USUAL_ROWS): Promise<Timing[]> {
  const stride = rows / ROW_LENGTH;
  const rowPtr = new Int32Array(rows + 1).map((_, i) => i * ROW_LENGTH);
  const colIndex = new Int32Array(rows * ROW_LENGTH).map(
    (_, k) => (k % ROW_LENGTH) * stride + ((Math.imul(k, 0x9e3779b1) >>> 8) % stride),
  );
  // Small whole numbers add up exactly, in any order.
  const values = tabulate(colIndex.length, (k) => k % 5);
  const matrix = new CsrMatrix(rows, rows, rowPtr, colIndex, values);
  const x = tabulate(rows, (j) => j % 7);
  const waitMs = await emptyWaitOf(device);
  const timings: Timing[] = [];
  for (const shuffleWidth of new Set([1, offeredShuffleWidth(device)])) {
    for (const termsPerThread of TERMS_PER_THREAD) {
      const variant = { cheapBarriers: true, termsPerThread, shuffleWidth };
      timings.push({
        variant,
        ms: await timeProduct(new WebGpuBackend(device, { ...variant, waitMs }), matrix, x),
      });
    }
  }
  return timings;
}

async function timeProduct(backend: WebGpuBackend, matrix: CsrMatrix, x: Float64Array): Promise<number> {
  try {
    const out = backend.vector(matrix.rows);
    const multiply = backend.bind(store(matrix.load(backend).times(upload(backend, x)), out));
    multiply();
    // WGSL does not promise that neighbouring lanes share a subgroup.
    const [sums] = await backend.read([out]);
    if (matrix.times(x).some((sum, i) => sum !== sums[i])) return Infinity;
    const { waitMs } = backend.capabilities;
    for (let repeats = 1; ; repeats *= 4) {
      const began = performance.now();
      for (let k = 0; k < repeats; k++) multiply();
      await backend.finish();
      const ms = performance.now() - began;
      const isLong = ms >= LEAST_MS + LEAST_WAITS * waitMs && repeats > 1;
      // Where the stack polls, a run ends half a period before it is seen to, in the mean.
      if (isLong || repeats >= MOST_REPEATS) return Math.max(ms - waitMs / 2, ms / 2) / repeats;
    }
  } catch (error) {
    if (error instanceof BackendError) return Infinity;
    throw error;
  } finally {
    backend.dispose();
  }
}
