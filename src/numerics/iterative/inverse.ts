/** The inverse of a symmetric positive definite operator, in the cheapest form that its structure allows. */
import { InputError } from '../../common/errors.js';
import { axpy, dot, joined } from '../../common/vectors.js';
import { CsrMatrix } from '../../operators/csr-matrix.js';
import { DenseMatrix } from '../../operators/dense.js';
import { operator } from '../../operators/implicit/callbacks.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { diagonal } from '../../operators/structured.js';

const LARGEST_DENSE = 1024;

export function definiteInverse(field: string, R: LinearMap): LinearMap {
  const refuse = (): never => {
    throw new InputError(field, 'must be positive definite');
  };
  const isDiagonal =
    R instanceof CsrMatrix &&
    R.values.length === R.rows &&
    R.colIndex.every((j, i) => j === i && R.rowPtr[i] === i);
  if (isDiagonal) return diagonal(R.values.map((entry) => (entry > 0 ? 1 / entry : refuse())));
  const solve = (b: Float64Array): Float64Array => byConjugateGradients(R, b) ?? refuse();
  const name = `${field}'s inverse`;
  const known = R.inverse() ?? (R.rows <= LARGEST_DENSE ? (dense(R) ?? refuse()) : undefined);
  return known ?? operator({ name, rows: R.rows, cols: R.rows, apply: solve, adjoint: solve });
}

/** Gauss-Jordan elimination in place, which needs no pivoting on a definite matrix. */
function dense(R: LinearMap): DenseMatrix | undefined {
  const size = R.rows;
  const rows = Array.from({ length: size }, (_, i) => R.times(new Float64Array(size).fill(1, i, i + 1)));
  for (const [k, pivotRow] of rows.entries()) {
    const pivot = pivotRow[k];
    if (!(pivot > 0)) return undefined;
    pivotRow[k] = 1;
    for (let j = 0; j < size; j++) pivotRow[j] /= pivot;
    for (const row of rows) {
      const factor = row[k];
      if (row === pivotRow || factor === 0) continue;
      row[k] = 0;
      for (let j = 0; j < size; j++) row[j] -= factor * pivotRow[j];
    }
  }
  return new DenseMatrix(size, size, joined(rows));
}

/** To rounding, as an inexact inverse would spoil the cuts that are made with it. */
function byConjugateGradients(R: LinearMap, b: Float64Array): Float64Array | undefined {
  let [x, r, p]: Float64Array[] = [new Float64Array(b.length), b, b];
  for (let rr = dot(b, b), enough = 1e-28 * rr, step = 0; rr > enough && step < 10 * b.length; step++) {
    const Rp = R.times(p);
    const alpha = rr / dot(p, Rp);
    if (!(alpha > 0 && alpha < Infinity)) return undefined;
    [x, r] = [axpy(x, alpha, p), axpy(r, -alpha, Rp)];
    [p, rr] = [axpy(r, dot(r, r) / rr, p), dot(r, r)];
  }
  return x;
}
