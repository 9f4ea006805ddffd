/** The term x·Qx/2 of a quadratic program that is to be minimised. */

import type { Backend } from '../../backend/backend.js';
import type { Pause } from '../../backend/platform.js';
import { lazy } from '../../common/cache.js';
import { InputError } from '../../common/errors.js';
import { joined, scaledBy } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import { topEigenvalue } from '../../numerics/iterative/norm.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { stacked } from '../../operators/implicit/block.js';
import { scaled } from '../../operators/implicit/composed.js';
import type { DeviceMap, LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, sparseForm, toLinearMap } from '../../operators/matrix-input.js';
import { checkSemidefinite } from '../../operators/semidefinite.js';
import { diagonalOf } from '../../operators/symmetric.js';
import type { Constraints } from './constraints.js';
import { PreparedMatrix } from './prepared-matrix.js';

/** `sign` is -1 to maximise. Nothing if Q is all zeros. */
export function toQuadraticTerm(given: MatrixInput, size: number, sign: number): QuadraticTerm | undefined {
  const Q = toLinearMap('Q', given);
  if (Q.rows !== size || Q.cols !== size)
    throw new InputError(
      'Q',
      `must be ${size} x ${size}, as x has ${size} entries, but is ${Q.rows} x ${Q.cols}`,
    );
  const sparse = sparseForm(Q);
  if (sparse && !sparse.values.some(Boolean)) return undefined;
  const convex = sign > 0 ? Q : (sparse?.withValues(scaledBy(sparse.values, -1)) ?? scaled(Q, -1));
  const wanted = sign > 0 ? undefined : 'negative semidefinite where the sense is max';
  return new QuadraticTerm(convex, checkSemidefinite('Q', convex, wanted));
}

export class QuadraticTerm {
  /** Nothing for a matrix-free operator. */
  readonly sparse: () => CsrMatrix | undefined = lazy(() => sparseForm(this.Q));
  /** All zeros for a matrix-free operator. */
  readonly diagonal: () => Float64Array = lazy(() => diagonalOf(this.Q) ?? new Float64Array(this.Q.rows));
  private withRows: PreparedMatrix | undefined;

  constructor(
    readonly Q: LinearMap,
    readonly warnings: readonly string[] = [],
  ) {}

  /** Q on a back end, and the diagonal of a D for which D - Q is semidefinite. */
  async load(backend: Backend, pause: Pause): Promise<{ Q: DeviceMap; D: Float64Array }> {
    const Q = this.Q.load(backend);
    const shape = this.sparse() ? this.diagonal() : this.diagonal().map(() => 1);
    const C = upload(
      backend,
      shape.map((entry) => (entry > 0 ? 1 / Math.sqrt(entry) : 0)),
    );
    const { bound } = await topEigenvalue(backend, shape.length, (q, out) =>
      compute(backend, { out, C, Qv: Q.times(expression({ C, q }, 'C * q')) }, 'out = C * Qv'),
    )(pause);
    return { Q, D: scaledBy(shape, bound) };
  }

  /** The constraints with Qx = 0 added, which a ray must meet too. */
  flatDirections({ A, rowBounds, box }: Constraints): [Constraints, PreparedMatrix] {
    this.withRows ??= new PreparedMatrix(stacked([A, this.Q]));
    const extended = (side: Float64Array): Float64Array => joined([side, new Float64Array(A.cols)]);
    const bounds = { lower: extended(rowBounds.lower), upper: extended(rowBounds.upper) };
    return [{ A: this.withRows.A, rowBounds: bounds, box }, this.withRows];
  }
}
