/** The 2-norm of a map on a back end, by Lanczos's method on AᵀA. */
import type { Backend } from '../backend/backend.js';
import { openCpu } from '../backend/cpu/cpu-backend.js';
import type { Pause } from '../backend/platform.js';
import { noise } from '../common/vectors.js';
import { upload } from '../kernels/allocate.js';
import { compute } from '../kernels/compute.js';
import { expression } from '../kernels/expression.js';
import type { DeviceMap } from '../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../operators/matrix-input.js';
import type { Scales } from './equilibrate.js';
import { Lanczos } from './lanczos.js';
import { largestEigenvalue, leading } from './tridiagonal.js';

/** This many leave the estimate within about 0.1% below the norm. Power iteration would need hundreds. */
const STEPS = 32;

/** ‖diag(rows) A diag(cols)‖₂ */
export async function estimateNorm(
  backend: Backend,
  A: DeviceMap,
  scales: Scales,
  pause: Pause,
): Promise<number> {
  return Math.sqrt((await lanczos(backend, A, scales, pause)).squaredNorm);
}

/** It takes one read-back. */
async function lanczos(
  backend: Backend,
  A: DeviceMap,
  scales: Scales,
  pause: Pause,
): Promise<{ squaredNorm: number; hasSettled: boolean }> {
  const [C, R] = [scales.cols, scales.rows].map((scale) => upload(backend, scale));
  const u = backend.vector(R.length);
  const length = Math.min(STEPS, R.length + 1, C.length + 1);
  const krylov = new Lanczos(backend, C.length, length, (q, out) => [
    compute(backend, { u, R, Av: A.times(expression({ C, q }, 'C * q')) }, 'u = R * (R * Av)'),
    compute(backend, { out, C, ATu: A.transposeTimes(u) }, 'out = C * ATu'),
  ]);
  backend.write(
    krylov.b,
    noise(C.length).map((entry) => entry + 0.1),
  );
  krylov.restart();
  const T = await krylov.grow(length, pause);
  const after = (steps: number): number => largestEigenvalue(leading(T, steps));
  const squaredNorm = after(length);
  const rounding = 100 * backend.capabilities.epsilon;
  return { squaredNorm, hasSettled: length < STEPS || after(STEPS - 8) >= squaredNorm * (1 - rounding) };
}

/** ‖A‖², with a margin if the estimate was still rising. */
export async function squaredNormBound(
  backend: Backend,
  A: DeviceMap,
  rows: number,
  cols: number,
  pause: Pause,
): Promise<number> {
  const { squaredNorm, hasSettled } = await lanczos(backend, A, unscaled(rows, cols), pause);
  return squaredNorm * (hasSettled ? 1 : 1.02);
}

/** An estimate of the 2-norm of a matrix or operator, from below, and usually within 0.1%. It takes 64 products. */
export async function operatorNorm(A: MatrixInput): Promise<number> {
  const map = toLinearMap('A', A);
  const backend = await openCpu(map.work);
  try {
    return await estimateNorm(backend, map.load(backend), unscaled(map.rows, map.cols), async () => {});
  } finally {
    backend.dispose();
  }
}

function unscaled(rows: number, cols: number): Scales {
  return { rows: new Float64Array(rows).fill(1), cols: new Float64Array(cols).fill(1) };
}
