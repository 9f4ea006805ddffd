import { InputError } from '../common/errors.js';
import { checkOptions, type Numbers, toFinite } from '../common/validate.js';
import { axpy, joined, norm, orthogonalise, scaledBy } from '../common/vectors.js';
import { upload } from '../kernels/allocate.js';
import { compute, store } from '../kernels/compute.js';
import { DenseMatrix } from '../operators/dense.js';
import { blockDiagonal } from '../operators/implicit/block.js';
import { type MatrixInput, toLinearMap } from '../operators/matrix-input.js';
import { type Batch, ConvexSet } from './convex-set.js';
import type { Grid } from './grid.js';

/** A row that keeps less than this share of its length, beside the earlier ones, depends on them. */
const DEPENDENT = 1e-12;
const MOST_WORK = 2 ** 34;

/** Ax = b. It keeps a dense orthonormal basis of the rows, so a large system is better as an output with `point(b)`. */
export function affineSubspace(input: { A: MatrixInput; b: Numbers }): ConvexSet {
  checkOptions(input, ['A', 'b'], 'fields');
  const A = toLinearMap('A', input.A);
  const b = toFinite('b', input.b, A.rows);
  if (A.rows * Math.min(A.rows, A.cols) * A.cols > MOST_WORK) {
    throw new InputError(
      'A',
      `is too large to project onto, at ${A.rows} x ${A.cols}; use it as an output with point(b)`,
    );
  }
  const [basis, heights]: [Float64Array[], number[]] = [[], []];
  for (let i = 0; i < A.rows; i++) {
    const row = A.rowBlock(i, i + 1).transposeTimes(Float64Array.of(1));
    const length = norm(row);
    const shares = orthogonalise(row, basis);
    const height = heights.reduce((rest, own, k) => rest - shares[k] * own, b[i]);
    const sizes = heights.reduce((sum, own) => sum + 2 * length * Math.abs(own), Math.abs(b[i]));
    const left = shares[basis.length];
    if (left > DEPENDENT * length) {
      basis.push(scaledBy(row, 1 / left));
      heights.push(height / left);
    } else if (Math.abs(height) > 1e3 * DEPENDENT * sizes) {
      throw new InputError('b', 'contradicts the rows before it, so the set is empty', i);
    }
  }
  return new AffineSubspace(new DenseMatrix(basis.length, A.cols, joined(basis)), Float64Array.from(heights));
}

/** Qx = heights, where Q has orthonormal rows. */
class AffineSubspace extends ConvexSet {
  constructor(
    private readonly Q: DenseMatrix,
    private readonly heights: Float64Array,
  ) {
    super(Q.cols);
  }

  nearest(v: Float64Array): Float64Array {
    return axpy(v, -1, this.Q.transposeTimes(axpy(this.Q.times(v), -1, this.heights)));
  }

  load({ backend }: Grid, sets: readonly AffineSubspace[]): Batch {
    const Q = blockDiagonal(sets.map((set) => set.Q)).load(backend);
    const heights = upload(backend, joined(sets.map((set) => set.heights)));
    const miss = backend.vector(heights.length);
    return {
      residual: (z, r) => [
        compute(backend, { miss, Qz: Q.times(z), heights }, 'miss = Qz - heights'),
        store(Q.transposeTimes(miss), r),
      ],
      curvature: (_, d, out) => [store(Q.times(d), miss), store(Q.transposeTimes(miss), out)],
    };
  }
}
