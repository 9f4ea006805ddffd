/** A linear system during one solve, and its f64 check. */
import type { Backend } from '../../backend/backend.js';
import { type Bounds, clampInto } from '../../common/bounds.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import type { Candidate, Method, Task, Verdict } from '../../solver/contracts.js';
import { provesInfeasible } from './certificate.js';
import { type ConstraintRef, type Constraints, describe, refer } from './constraints.js';

/** What a linear system adds to a result. */
export interface LinearFields {
  /** The constraint that is farthest from `x`, if `x` violates any. */
  worst?: ConstraintRef;
  certificate?: Float64Array;
}

export class LinearTask implements Task<LinearFields> {
  readonly dimension: number;
  readonly work: number;
  readonly cpuOnly: string | undefined;
  readonly rowNorms: Float64Array;
  private lastProduct: { x: Float64Array; Ax: Float64Array } | undefined;

  constructor(
    readonly constraints: Constraints,
    private readonly choose: (task: LinearTask, backend: Backend) => Method,
  ) {
    const { A } = constraints;
    this.dimension = A.cols;
    this.work = A.work + A.rows + A.cols;
    this.cpuOnly = A.cpuOnly;
    this.rowNorms = A.measureRows();
  }

  automatic(backend: Backend): Method {
    return this.choose(this, backend);
  }

  /** An empty row that excludes 0 is a certificate by itself. */
  start(x0: Float64Array): Candidate {
    const x = clampInto(x0, this.constraints.box);
    const { lower, upper } = this.constraints.rowBounds;
    const empty = this.rowNorms.findIndex((norm, i) => norm === 0 && (lower[i] > 0 || upper[i] < 0));
    if (empty < 0) return { x };
    const y = new Float64Array(lower.length);
    y[empty] = upper[empty] < 0 ? 1 : -1;
    return { x, certificates: [y] };
  }

  /** A x on the original data. The check and the next window both want it, so the last one is kept. */
  product(x: Float64Array): Float64Array {
    if (this.lastProduct?.x !== x) {
      const { A } = this.constraints;
      const Ax = new Float64Array(A.rows);
      // The usual start needs no pass over a matrix whose entries are all finite.
      const isOrigin = A instanceof StoredMatrix && x.every((entry) => entry === 0);
      if (!isOrigin) A.apply(x, Ax);
      this.lastProduct = { x, Ax };
    }
    return this.lastProduct.Ax;
  }

  check(candidate: Candidate, tolerance: number): Verdict<LinearFields> {
    const { constraints, rowNorms } = this;
    const row = farthest(this.product(candidate.x), constraints.rowBounds, rowNorms);
    const variable = farthest(candidate.x, constraints.box);
    const residual = Math.max(row.distance, variable.distance);
    const fields: LinearFields = {};
    let detail = Number.isNaN(residual) ? 'the residual is not a number' : 'every constraint holds';
    if (residual > 0) {
      const isRow = row.distance >= variable.distance;
      fields.worst = isRow
        ? refer(constraints, 'row', row.index)
        : refer(constraints, 'variable', variable.index);
      const comparison = `${residual <= tolerance ? 'within' : 'above'} the tolerance of ${tolerance}`;
      detail = `the largest violation is ${residual.toPrecision(3)}, at ${describe(fields.worst)}, ${comparison}`;
    }
    if (residual <= tolerance) return { candidate, residual, status: 'solved', detail, fields };

    const certificate = candidate.certificates?.find((y) => provesInfeasible(constraints, rowNorms, y));
    if (!certificate) return { candidate, residual, detail, fields };
    detail = 'the certificate combines the constraints into a contradiction';
    return { candidate, residual, status: 'infeasible', detail, fields: { ...fields, certificate } };
  }
}

/** The largest violation over its norm. It is NaN if any value is not finite. */
function farthest(
  values: Float64Array,
  { lower, upper }: Bounds,
  norms?: Float64Array,
): { distance: number; index: number } {
  let distance = 0;
  let index = -1;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) return { distance: Number.NaN, index: i };
    const violation = Math.max(lower[i] - values[i], values[i] - upper[i]);
    if (violation <= 0) continue;
    const scaled = norms ? violation / norms[i] : violation;
    if (scaled > distance) {
      distance = scaled;
      index = i;
    }
  }
  return { distance, index };
}
