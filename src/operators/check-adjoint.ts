import { dot, noise, norm } from '../common/vectors.js';
import { type MatrixInput, toLinearMap } from './matrix-input.js';

const TRIALS = 4;
const MOST_ERROR = 1e-10;

/**
 * Whether `adjoint` is the transpose of `apply`, as every method assumes. `error` is the largest difference of y·Ax
 * and Aᵀy·x, over their usual size, for a few fixed random x and y.
 */
export function checkAdjoint(A: MatrixInput): { matches: boolean; error: number } {
  const map = toLinearMap('A', A);
  let error = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    const x = noise(map.cols, 2 * trial);
    const y = noise(map.rows, 2 * trial + 1);
    const Ax = map.times(x);
    const ATy = map.transposeTimes(y);
    const difference = Math.abs(dot(y, Ax) - dot(ATy, x));
    if (difference !== 0) error = Math.max(error, difference / Math.max(norm(Ax), norm(ATy)));
  }
  return { matches: error <= MOST_ERROR, error };
}
