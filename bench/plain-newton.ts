/** Ridge logistic regression as one would write it on ml-matrix: Newton's method with a dense Hessian. */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import type { Sparse } from '../src/benchmark/planted.js';

/** `y` holds 1 and -1. It ends once the gradient's norm is at most `tolerance`. */
export function plainNewton(
  A: Sparse,
  y: Float64Array,
  ridge: number,
  tolerance: number,
): { x: number[]; steps: number } {
  const { rows, cols, rowPtr, colIndex, values } = A;
  const X = Matrix.zeros(rows, cols);
  for (let i = 0; i < rows; i++)
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) X.set(i, colIndex[k], y[i] * values[k]);
  const XT = X.transpose();
  const x = Matrix.zeros(cols, 1);
  for (let steps = 0; ; steps++) {
    const wrong = X.mmul(x)
      .to1DArray()
      .map((margin) => 1 / (1 + Math.exp(margin)));
    const gradient = XT.mmul(Matrix.columnVector(wrong)).div(-rows).add(Matrix.mul(x, ridge));
    if (!(gradient.norm() > tolerance)) return { x: x.to1DArray(), steps };
    const weighted = X.clone().mulColumnVector(wrong.map((p) => (p * (1 - p)) / rows));
    const H = XT.mmul(weighted).add(Matrix.eye(cols, cols, ridge));
    // The decomposition wants symmetry to the last bit.
    x.sub(new CholeskyDecomposition(H.add(H.transpose()).div(2)).solve(gradient));
  }
}
