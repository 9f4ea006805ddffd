/**
 * Weights τ for which B(τ) = Σ τ_i B_i rounds the form Σ (x·B_i x)², where B_i = A_iᵀ A_i for a group of rows A_i. From
 * section 5 of Dragomir and Nesterov, "Convex Quartic Problems". In f64 on the CPU, whichever back end the caller runs on.
 */
import type { Backend } from '../../backend/backend.js';
import { openCpu } from '../../backend/cpu/cpu-backend.js';
import type { Pause } from '../../backend/platform.js';
import { HalfspaceError } from '../../common/errors.js';
import { tabulate } from '../../common/vectors.js';
import { vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { ResidentMatrix } from '../../operators/resident.js';
import type { StoredMatrix } from '../../operators/stored-matrix.js';
import { choleskyFactor } from './cholesky.js';
import { inverseOfLower, rowOf } from './square.js';

export interface LewisRule {
  /** p, above 1. Without damping it must be below 2. */
  readonly power: number;
  readonly isDamped: boolean;
  /** Of the weights' logarithms. */
  readonly accuracy: number;
  /** With 0, the weights stay uniform. */
  readonly mostPasses: number;
}

/** R Rᵀ = diag(scales) B(τ) diag(scales), with R lower triangular. */
interface Factor {
  readonly R: Float64Array;
  readonly inverse: Float64Array;
  /** s_i = trace(B(τ)⁻¹ B_i) */
  readonly leverages: Float64Array;
}

export interface LewisWeights extends Factor {
  readonly weights: Float64Array;
  /** The form is at most β² (x·B(τ)x)², whatever τ is (Proposition 5.3). */
  readonly beta: number;
  readonly passes: number;
}

/** `scales` for the columns keep the numbers in range, and do not change the weights. */
export async function findLewisWeights(
  A: StoredMatrix,
  groupSize: number,
  scales: Float64Array,
  { power: p, isDamped, accuracy, mostPasses }: LewisRule,
  pause: Pause,
): Promise<LewisWeights> {
  const backend = await openCpu(0);
  try {
    const factorise = loadFactorisation(backend, A, groupSize, scales, pause);
    const sizes = sumsOfGroups(A.measureRows(), groupSize);
    const count = sizes.filter((size) => size > 0).length;
    const enough = isDamped ? accuracy : (accuracy * (2 - p)) / (p - 1);
    let weights = sizes.map((size) => (size > 0 ? count ** (1 / p - 1) : 0));
    for (let passes = 0, change = Infinity; ; passes++) {
      const factor = await factorise(weights);
      const shares = factor.leverages.map((s) => s / A.cols);
      if (change <= enough || passes >= mostPasses)
        return { ...factor, weights, passes, beta: Math.sqrt(largestRatio(factor.leverages, weights)) };
      const next = weights.map((tau, i) =>
        isDamped ? (tau * shares[i]) ** (1 - 1 / p) : shares[i] ** (p - 1),
      );
      change = Math.log(Math.max(largestRatio(next, weights), largestRatio(weights, next)));
      weights = next;
    }
  } finally {
    backend.dispose();
  }
}

/** The sum of each run of `groupSize` entries. */
export function sumsOfGroups(entries: Float64Array, groupSize: number): Float64Array {
  const sums = new Float64Array(entries.length / groupSize);
  for (let i = 0, k = 0; i < sums.length; i++) for (let j = 0; j < groupSize; j++) sums[i] += entries[k++];
  return sums;
}

/** Terms that are 0 take no part. */
function largestRatio(a: Float64Array, b: Float64Array): number {
  return a.reduce((most, entry, i) => (b[i] > 0 ? Math.max(most, entry / b[i]) : most), 0);
}

function loadFactorisation(
  backend: Backend,
  matrix: StoredMatrix,
  groupSize: number,
  scales: Float64Array,
  pause: Pause,
): (weights: Float64Array) => Promise<Factor> {
  const { rows, cols } = matrix;
  const A = matrix.load(backend, { cols: scales });
  const B = new ResidentMatrix(backend, cols, cols);
  const { tau, s } = vectors(backend, rows, 'tau', 's');
  const direction = backend.vector(cols);
  const gram = backend.bind([
    compute(backend, { s }, 's = 0'),
    compute(backend, { B: B.values }, 'B = 0'),
    B.addGram(A.storedRows ?? {}, tau, 0),
  ]);
  const addSquares = backend.bind(compute(backend, { s, u: A.times(direction) }, 's = s + u * u'));
  return async (weights) => {
    const ofRows = tabulate(rows, (k) => weights[Math.floor(k / groupSize)]);
    backend.write(tau, ofRows);
    gram();
    await pause();
    const R = factorWithRidge((await backend.read([B.values]))[0], cols);
    const inverse = inverseOfLower(R);
    for (let j = 0; j < cols; j++) {
      backend.write(direction, rowOf(inverse, j, cols));
      addSquares();
      await pause();
    }
    return { R, inverse, leverages: sumsOfGroups((await backend.read([s]))[0], groupSize) };
  };
}

const LEAST_RIDGE = 1e-13;

/** A little more on the diagonal makes a singular B definite, and leaves β valid. */
function factorWithRidge(B: Float64Array, size: number): Float64Array {
  for (let ridge = LEAST_RIDGE; ridge < 1; ridge *= 100) {
    for (let j = 0; j < B.length; j += size + 1) B[j] = B[j] * (1 + ridge) || 1;
    const R = choleskyFactor(B, size);
    if (R) return R;
  }
  throw new HalfspaceError('The weighted Gram matrix of A is not finite.');
}
