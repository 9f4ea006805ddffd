/** Dense positive definite systems, in f64 on the CPU whichever back end the caller runs on. */

import type { Backend } from '../../backend/backend.js';
import { openCpu, runOnCpu } from '../../backend/cpu/cpu-backend.js';
import type { Call, Kernel } from '../../backend/kernel.js';
import type { Pause } from '../../backend/platform.js';
import { WORK_BETWEEN_PAUSES } from '../../backend/platform.js';
import { upload } from '../../kernels/allocate.js';
import { denseModule } from '../../operators/resident.js';

const FACTOR: Kernel = {
  name: 'cholesky',
  wasm: denseModule,
  parameters: { size: 'count', from: 'count', to: 'count', M: 'out' },
};
const SUBSTITUTE: Kernel = {
  name: 'substitute',
  wasm: denseModule,
  parameters: { size: 'count', M: 'in', x: 'out' },
};

/** Runs a factorisation a few rows at a time, so that it can be interrupted. */
export async function inSlices(
  backend: Backend,
  kernel: Kernel,
  args: Call['args'] & { size: number },
  pause: Pause,
): Promise<void> {
  const { size } = args;
  const rowsAtOnce = Math.max(8, Math.floor(WORK_BETWEEN_PAUSES / size ** 2));
  for (let from = 0; from < size; from += rowsAtOnce) {
    backend.bind({ kernel, args: { ...args, from, to: Math.min(from + rowsAtOnce, size) }, groups: 1 })();
    await pause();
  }
}

/** The lower triangular L with L Lᵀ = M, or nothing if M is not definite beyond rounding. */
export function choleskyFactor(M: Float64Array, size: number): Float64Array | undefined {
  const L = new Float64Array(M.length);
  runOnCpu(L, (backend, result) => {
    backend.write(result, M);
    return { kernel: FACTOR, args: { size, from: 0, to: size, M: result }, groups: 1 };
  });
  for (let i = 0; i < size; i++) L.fill(0, i * size + i + 1, (i + 1) * size);
  return L.every(Number.isFinite) ? L : undefined;
}

/** M⁻¹ b, or nothing if M is not definite beyond rounding. Only the lower triangle of M is read. */
export async function solveDefinite(
  M: Float64Array,
  b: Float64Array,
  pause: Pause,
): Promise<Float64Array | undefined> {
  const size = b.length;
  const backend = await openCpu(0);
  try {
    const args = { size, M: upload(backend, M), x: upload(backend, b) };
    await inSlices(backend, FACTOR, args, pause);
    backend.bind({ kernel: SUBSTITUTE, args, groups: 1 })();
    const [x] = await backend.read([args.x]);
    return x.every(Number.isFinite) ? x : undefined;
  } finally {
    backend.dispose();
  }
}
