/** The 2-norm of a map on a back end, by Lanczos's method on AᵀA. */
import type { Backend } from '../../backend/backend.js';
import { openCpu } from '../../backend/cpu/cpu-backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { noise } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { largestEigenvalue, leading } from '../dense/tridiagonal.js';
import type { Scales } from '../scaling/equilibrate.js';
import { Lanczos } from './lanczos.js';

/** This many leave the estimate within about 0.1% below the norm. Power iteration would need hundreds. */
const STEPS = 32;

export interface Estimate {
  /** From below. */
  readonly value: number;
  /** The same, with a margin if it was still rising. */
  readonly bound: number;
}

/** ‖diag(rows) A diag(cols)‖₂² */
export function squaredNorm(backend: Backend, A: DeviceMap, scales: Scales, pause: Pause): Promise<Estimate> {
  const [C, R] = [scales.cols, scales.rows].map((scale) => upload(backend, scale));
  const u = backend.vector(R.length);
  const gram = (q: Vector, out: Vector): Step => [
    compute(backend, { u, R, Av: A.times(expression({ C, q }, 'C * q')) }, 'u = R * (R * Av)'),
    compute(backend, { out, C, ATu: A.transposeTimes(u) }, 'out = C * ATu'),
  ];
  return topEigenvalue(backend, C.length, gram, R.length)(pause);
}

/** Estimates the top eigenvalue of a semidefinite map of at most this rank, as often as asked, in one read-back. */
export function topEigenvalue(
  backend: Backend,
  size: number,
  multiply: (q: Vector, out: Vector) => Step,
  rank = size,
): (pause: Pause) => Promise<Estimate> {
  const length = Math.min(STEPS, rank + 1, size + 1);
  const krylov = new Lanczos(backend, size, length, multiply);
  return async (pause) => {
    const start = noise(size).map((entry) => entry + 0.1);
    backend.write(krylov.b, start);
    krylov.restart();
    const T = await krylov.grow(length, pause);
    const after = (steps: number): number => largestEigenvalue(leading(T, steps));
    const value = after(length);
    const hasSettled = length < STEPS || after(STEPS - 8) >= value * (1 - 100 * backend.capabilities.epsilon);
    return { value, bound: value * (hasSettled ? 1 : 1.02) };
  };
}

/** ‖A‖², with a margin where it needs one. */
export async function squaredNormBound(
  backend: Backend,
  A: DeviceMap,
  rows: number,
  cols: number,
  pause: Pause,
): Promise<number> {
  return (await squaredNorm(backend, A, unscaled(rows, cols), pause)).bound;
}

/** An estimate of the 2-norm of a matrix or operator, from below, and usually within 0.1%. It takes 64 products. */
export async function operatorNorm(A: MatrixInput): Promise<number> {
  const map = toLinearMap('A', A);
  const backend = await openCpu(map.work);
  try {
    const scales = unscaled(map.rows, map.cols);
    return Math.sqrt((await squaredNorm(backend, map.load(backend), scales, async () => {})).value);
  } finally {
    backend.dispose();
  }
}

export function unscaled(rows: number, cols: number): Scales {
  return { rows: new Float64Array(rows).fill(1), cols: new Float64Array(cols).fill(1) };
}
