/** The 2-norm of a map on a back end, by Lanczos's method on AᵀA. */
import type { Backend } from '../backend/backend.js';
import type { Pause } from '../backend/platform.js';
import { tabulate } from '../common/vectors.js';
import { vectors } from '../kernels/allocate.js';
import { compute } from '../kernels/compute.js';
import { expression } from '../kernels/expression.js';
import type { DeviceMap } from '../operators/linear-map.js';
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

/** ‖diag(rows) A diag(cols)‖₂, in one read-back. */
export async function estimateNorm(
  backend: Backend,
  A: DeviceMap,
  scales: Scales,
  pause: Pause,
): Promise<number> {
  const primal = vectors(backend, scales.cols.length, 'C', 'v', 'previous', 'next');
  const dual = vectors(backend, scales.rows.length, 'R', 'u');
  backend.write(primal.C, scales.cols);
  backend.write(dual.R, scales.rows);
  backend.write(primal.v, unitNoise(scales.cols.length));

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
  return Math.sqrt(largestEigenvalue(entries.slice(0, length), entries.slice(length)));
}

/** The same each time, and with no pattern that a matrix is likely to share. */
function unitNoise(length: number): Float64Array {
  const noise = tabulate(length, (j) => ((Math.sin(j + 1) * 1e5) % 1) + 0.1);
  const norm = Math.sqrt(noise.reduce((sum, entry) => sum + entry * entry, 0));
  return noise.map((entry) => entry / norm);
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
  while (high - low > 1e-6 * high) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return high;
}
