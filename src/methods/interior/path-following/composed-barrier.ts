/** x ↦ B(Kx + offset), whose Hessian is Kᵀ H K. */
import { lazy } from '../../../common/cache.js';
import { at, type Entries } from '../../../common/entries.js';
import { axpy, hadamard, quotient, tabulate } from '../../../common/vectors.js';
import { choleskyFactor } from '../../../numerics/dense/cholesky.js';
import { applied, inverseOfLower, square, transpose } from '../../../numerics/dense/square.js';
import type { CsrMatrix } from '../../../operators/csr-matrix.js';
import { transposed } from '../../../operators/implicit/composed.js';
import type { LinearMap } from '../../../operators/linear-map.js';
import { selectRows, sparseForm } from '../../../operators/matrix-input.js';
import { type Barrier, type Equation, freeCurvature, type Local } from './barrier.js';

/** Beyond this many unknowns, H's diagonal stands in for it in the dual norm. */
export const LARGEST_DENSE = 2500;

export interface ComposedLocal extends Local {
  /** ∇B + H K d. Times t, it is the multiplier that goes with the Newton step d. */
  multiplier(d: Float64Array): Float64Array;
}

export class ComposedBarrier implements Barrier {
  readonly size: number = this.K.cols;
  readonly nu: number = this.outer.nu;
  readonly isCone: boolean = this.outer.isCone;
  readonly work: number = this.outer.work + 2 * this.K.work;
  readonly equations: readonly Equation[] = [];
  /** Its rows are K's columns. */
  private readonly columns: () => CsrMatrix;

  constructor(
    private readonly outer: Barrier,
    private readonly K: LinearMap,
    private readonly offset: Entries,
  ) {
    this.columns = lazy(
      () => sparseForm(K)?.transposed() ?? selectRows(transposed(K), tabulate(K.cols, Number)),
    );
  }

  /** A guess: aim each column by itself at the outer centre, and in a cone go on along that way. */
  centre(x: Float64Array): Float64Array {
    const { outer, K } = this;
    const squares = K.squaredColumns(new Float64Array(K.rows).fill(1)).map((sum) => sum || 1);
    const towards = (u: Float64Array): Float64Array => quotient(K.transposeTimes(u), squares);
    const aimed = axpy(x, 1, towards(axpy(outer.centre(this.imageOf(x)), -1, this.imageOf(x))));
    if (outer.at(this.imageOf(aimed))) return aimed;
    const inwards = towards(outer.centre(new Float64Array(K.rows)));
    for (let length = 1; outer.isCone && length < 1e18; length *= 4)
      if (outer.at(this.imageOf(axpy(aimed, length, inwards)))) return axpy(aimed, 2 * length, inwards);
    return x;
  }

  at(x: Float64Array): ComposedLocal | undefined {
    const { K, size } = this;
    const outer = this.outer.at(this.imageOf(x));
    if (!outer) return undefined;
    const isUnused = (j: number): boolean => this.columns().rowPtr[j] === this.columns().rowPtr[j + 1];
    const free = x.map((entry, j) => (isUnused(j) ? freeCurvature(entry) : 0));
    const multiply = (v: Float64Array): Float64Array =>
      axpy(K.transposeTimes(outer.times(K.times(v))), 1, hadamard(free, v));
    const entry = this.entriesOf(outer, multiply, free);
    const roots = lazy(() =>
      size <= LARGEST_DENSE ? denseRoots(square(size, entry), size) : diagonalRoots(entry, size),
    );
    return {
      gradient: K.transposeTimes(outer.gradient),
      times: multiply,
      entry,
      root: (v) => roots().root(v),
      rootTransposed: (v) => roots().rootTransposed(v),
      multiplier: (d) => axpy(outer.gradient, 1, outer.times(K.times(d))),
    };
  }

  private imageOf(x: Float64Array): Float64Array {
    return this.K.times(x).map((entry, i) => entry + at(this.offset, i));
  }

  /** Short columns meet entry by entry. A long one takes a product, which then serves its whole row. */
  private entriesOf(outer: Local, multiply: Local['times'], free: Float64Array): Local['entry'] {
    const { rowPtr, colIndex, values } = this.columns();
    const isLong = (j: number): boolean =>
      4 * (rowPtr[j + 1] - rowPtr[j]) ** 2 * Math.min(this.size, LARGEST_DENSE) > this.work;
    const rows: Float64Array[] = [];
    return (i, j) => {
      const [long, other] = isLong(i) ? [i, j] : [j, i];
      if (isLong(long) && rowPtr[long + 1] - rowPtr[long] > 1) {
        rows[long] ??= multiply(new Float64Array(this.size).fill(1, long, long + 1));
        return rows[long][other];
      }
      let sum = i === j ? free[i] : 0;
      for (let a = rowPtr[i]; a < rowPtr[i + 1]; a++)
        for (let b = rowPtr[j]; b < rowPtr[j + 1]; b++)
          sum += values[a] * values[b] * outer.entry(colIndex[a], colIndex[b]);
      return sum;
    };
  }
}

type Roots = Pick<Local, 'root' | 'rootTransposed'>;

/** H is singular if K has a null space, and nearly so at the end of the path. Then its diagonal is raised a little. */
function denseRoots(H: Float64Array, size: number): Roots {
  for (let share = 0; share < 1; share = 100 * share || 1e-14) {
    const raised = H.map((entry, k) => (k % (size + 1) ? entry : entry * (1 + share)));
    const L = choleskyFactor(raised, size);
    if (!L) continue;
    const inverse = inverseOfLower(L);
    const R = transpose(inverse);
    return { root: (v) => applied(R, v), rootTransposed: (v) => applied(inverse, v) };
  }
  return diagonalRoots((i) => H[i * (size + 1)], size);
}

function diagonalRoots(entry: Local['entry'], size: number): Roots {
  const roots = tabulate(size, (j) => Math.sqrt(entry(j, j)));
  return { root: (v) => quotient(v, roots), rootTransposed: (v) => quotient(v, roots) };
}
