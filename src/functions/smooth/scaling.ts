/** Matrix scaling and balancing, as sums of exponentials with a term for each entry of K. */

import { at, toNonNegative } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { checkOptions, type Numbers } from '../../common/validate.js';
import { joined, scaledBy, tabulate } from '../../common/vectors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { type MatrixInput, toSparse } from '../../operators/matrix-input.js';
import { csr } from '../../operators/sparse.js';
import { checkSquare } from '../../operators/symmetric.js';
import { exponential } from './models.js';
import type { SmoothFunction } from './smooth.js';

/** A matrix, and the sums that `matrixScaling` is to give it. */
export interface MatrixScalingInput {
  /** No entry may be negative. */
  K: MatrixInput;
  /** Default 1. */
  rowSums?: number | Numbers;
  /** Default: equal, with the same total. */
  columnSums?: number | Numbers;
}

/**
 * Σ K_ij exp(u_i - v_j) - rowSums·u + columnSums·v, where x is u and then v. At its minimum, the matrix of the terms
 * K_ij exp(u_i - v_j) has those sums.
 */
export function matrixScaling(input: MatrixScalingInput): SmoothFunction {
  checkOptions(input, ['K', 'rowSums', 'columnSums'], 'fields');
  const K = toNonNegativeMatrix(input.K);
  const sumsOf = (field: string, given: number | Numbers, length: number): [Float64Array, number] => {
    const entries = toNonNegative(field, given, length);
    const sums = tabulate(length, (i) => at(entries, i));
    return [sums, sums.reduce((sum, entry) => sum + entry, 0)];
  };
  const [rowSums, total] = sumsOf('rowSums', input.rowSums ?? 1, K.rows);
  const [columnSums, other] = sumsOf('columnSums', input.columnSums ?? total / (K.cols || 1), K.cols);
  if (Math.abs(total - other) > 1e-10 * total)
    throw new InputError('columnSums', `add up to ${other}, but rowSums to ${total}`);
  return exponential({ ...termsOf(K, K.rows), c: joined([scaledBy(rowSums, -1), columnSums]) });
}

/** Σ K_ij exp(x_i - x_j). At its minimum, each row of the matrix of those terms has the sum of its column. */
export function matrixBalancing(input: { K: MatrixInput }): SmoothFunction {
  checkOptions(input, ['K'], 'fields');
  const K = toNonNegativeMatrix(input.K);
  checkSquare('K', K);
  return exponential(termsOf(K, 0));
}

function toNonNegativeMatrix(given: MatrixInput): CsrMatrix {
  const K = toSparse('K', given);
  const negative = K.values.findIndex((entry) => entry < 0);
  if (negative < 0) return K;
  const row = K.rowPtr.findIndex((start) => start > negative) - 1;
  throw new InputError(
    'K',
    `has ${K.values[negative]} in column ${K.colIndex[negative]}, which is negative`,
    row,
  );
}

/** Exponents are added before any exponential is taken, so no factor overflows. Column j is variable `offset` + j. */
function termsOf(K: CsrMatrix, offset: number): { A: CsrMatrix; b: Float64Array } {
  const b = K.values.filter(Boolean).map(Math.log);
  const colIndex = new Int32Array(2 * b.length);
  for (let i = 0, next = 0; i < K.rows; i++) {
    for (let k = K.rowPtr[i]; k < K.rowPtr[i + 1]; k++) {
      if (K.values[k] === 0) continue;
      colIndex[next++] = i;
      colIndex[next++] = offset + K.colIndex[k];
    }
  }
  const rowPtr = new Int32Array(b.length + 1).map((_, term) => 2 * term);
  const values = tabulate(colIndex.length, (k) => (k % 2 ? -1 : 1));
  return { A: csr({ rows: b.length, cols: offset + K.cols, rowPtr, colIndex, values }), b };
}
