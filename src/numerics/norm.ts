/** The 2-norm of a map on a back end, by Lanczos's method on AᵀA. */
import type { Backend } from '../backend/backend.js';
import { openCpu } from '../backend/cpu/cpu-backend.js';
import type { Pause } from '../backend/platform.js';
import { noise, norm, times } from '../common/vectors.js';
import { vectors } from '../kernels/allocate.js';
import { compute } from '../kernels/compute.js';
import { expression } from '../kernels/expression.js';
import type { DeviceMap } from '../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../operators/matrix-input.js';
import type { Scales } from './equilibrate.js';

/** This many leave the estimate within about 0.1% below the norm. Power iteration would need hundreds. */
const STEPS = 32;

const FORWARD = `
  t = R * Av
  u = R * t
  alpha = sum(t * t)`;

const BACKWARD = `
  next = C * ATu - alpha * v - lastBeta * previous
  squares = sum(next * next)
  beta = sqrt(squares)`;

const SHIFT = `
  previous = v
  v = beta > 0 ? next / beta : 0`;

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
  const primal = vectors(backend, scales.cols.length, 'C', 'v', 'previous', 'next');
  const dual = vectors(backend, scales.rows.length, 'R', 'u');
  backend.write(primal.C, scales.cols);
  backend.write(dual.R, scales.rows);
  const start = noise(scales.cols.length).map((entry) => entry + 0.1);
  backend.write(primal.v, times(start, 1 / norm(start)));

  const length = Math.min(STEPS, scales.rows.length + 1, scales.cols.length + 1);
  const [alphas, betas] = [0, 1].map(() => Array.from({ length }, () => backend.scalar()));
  const [Av, ATu] = [A.times(expression(primal, 'C * v')), A.transposeTimes(dual.u)];
  for (let k = 0; k < length; k++) {
    const [alpha, beta, lastBeta] = [alphas[k], betas[k], betas[Math.max(k - 1, 0)]];
    backend.bind([
      compute(backend, { ...dual, Av, alpha }, FORWARD),
      compute(backend, { ...primal, ATu, alpha, beta, lastBeta }, BACKWARD),
      compute(backend, { ...primal, beta }, SHIFT),
    ])();
    await pause();
  }
  const entries = (await backend.read([...alphas, ...betas])).map(([entry]) => entry);
  const after = (steps: number): number =>
    largestEigenvalue(entries.slice(0, steps), entries.slice(length, length + steps));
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

/** Of a semidefinite tridiagonal matrix T, by bisection: λI - T has positive pivots just if λ lies above it. */
function largestEigenvalue(diagonal: number[], beside: number[]): number {
  const isAbove = (lambda: number): boolean => {
    let pivot = 1;
    return diagonal.every((entry, k) => {
      pivot = lambda - entry - (k > 0 ? beside[k - 1] ** 2 / pivot : 0);
      return pivot > 0;
    });
  };
  let low = Math.max(...diagonal);
  let high = low + 2 * Math.max(...beside);
  while (high - low > 1e-15 * high) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return high;
}
