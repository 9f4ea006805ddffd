/** The linear system of every Newton step on linear constraints: [P Aᵀ; A -Q] v = b, with Q diagonal, and P too unless its plan has a coupling. */
import type { Backend } from '../../backend/backend.js';
import type { Pause } from '../../backend/platform.js';
import { axpy, dot, hadamard, quotient } from '../../common/vectors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import type { FactorPlan } from './kkt-ordering.js';
import { Ldl } from './ldl.js';

/** As an entry of P or Q, this holds an unknown at 0. */
export const PINNED = 1e100;

/** Vectors have an entry for each column of A, and then one for each row. */
export interface KktSolver {
  /** Multiplications in the latest `prepare` and `solve`. */
  readonly work: number;
  /** Takes the diagonals of P and Q, which are positive, and the factor on the coupling, 0 by default. */
  prepare(diagonal: Float64Array, pause: Pause, coupling?: number): Promise<void>;
  solve(b: Float64Array, pause: Pause): Promise<Float64Array>;
}

const ACCURACY = 1e-12;
const MOST_REFINEMENTS = 15;
const MOST_IDLE = 3;

/** By a sparse factorisation, with iterative refinement. */
export class DirectKkt implements KktSolver {
  readonly work: number = this.plan.work;
  private readonly ldl: Ldl;
  private upper: CsrMatrix = this.plan.upper;
  /** In the order of elimination, like all that follows. */
  private diagonal: Float64Array = new Float64Array(0);
  /** An equation with a large diagonal entry has large terms, and their rounding is harmless. */
  private weights: Float64Array = new Float64Array(0);

  constructor(
    backend: Backend,
    private readonly cols: number,
    private readonly plan: FactorPlan,
  ) {
    this.ldl = new Ldl(backend, plan.upper, plan.supernodes);
  }

  prepare(diagonal: Float64Array, pause: Pause, coupling = 0): Promise<void> {
    const { order, upper, isCoupled } = this.plan;
    if (isCoupled) {
      const { rowPtr, colIndex } = upper;
      const values = upper.values.slice();
      for (let i = 0; i < order.length; i++)
        for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++)
          if (order[i] < this.cols && order[colIndex[k]] < this.cols) values[k] *= coupling;
      this.upper = upper.withValues(values);
      this.ldl.setUpper(values);
    }
    this.diagonal = new Float64Array(order.length);
    for (let k = 0; k < order.length; k++)
      this.diagonal[k] = (order[k] < this.cols ? 1 : -1) * diagonal[order[k]];
    this.weights = this.diagonal.map((entry) => 1 / Math.sqrt(1 + Math.abs(entry)));
    return this.ldl.factor(this.diagonal, pause);
  }

  async solve(given: Float64Array, pause: Pause): Promise<Float64Array> {
    const { order } = this.plan;
    const b = new Float64Array(order.length);
    for (let k = 0; k < order.length; k++) b[k] = given[order[k]];

    const v = await this.refined(b, pause);
    const solution = new Float64Array(order.length);
    for (let k = 0; k < order.length; k++) solution[order[k]] = v[k];
    return solution;
  }

  /**
   * The generalised conjugate residual method, with the factor as its preconditioner. Plain refinement would crawl
   * along the few directions that rounding has spoilt.
   */
  private async refined(b: Float64Array, pause: Pause): Promise<Float64Array> {
    const { weights, ldl } = this;
    const weightedProduct = (v: Float64Array): Float64Array =>
      hadamard(multiply(this.upper, this.diagonal, v), weights);
    let v = await ldl.solve(b);
    let r = hadamard(b, weights);
    const enough = ACCURACY ** 2 * dot(r, r);
    r = axpy(r, -1, weightedProduct(v));
    const earlier: { d: Float64Array; Md: Float64Array; squares: number }[] = [];
    for (let idle = 0; earlier.length < MOST_REFINEMENTS && idle < MOST_IDLE && dot(r, r) > enough; ) {
      let d = await ldl.solve(quotient(r, weights));
      let Md = weightedProduct(d);
      for (const other of earlier) {
        const share = dot(Md, other.Md) / other.squares;
        d = axpy(d, -share, other.d);
        Md = axpy(Md, -share, other.Md);
      }
      const squares = dot(Md, Md);
      const t = dot(r, Md) / squares;
      if (!Number.isFinite(t)) break;
      idle = t * t * squares < 0.5 * dot(r, r) ? idle + 1 : 0;
      v = axpy(v, t, d);
      r = axpy(r, -t, Md);
      earlier.push({ d, Md, squares });
      await pause();
    }
    return v;
  }
}

/** M v, for the symmetric M with this upper triangle and diagonal. */
function multiply(
  { rowPtr, colIndex, values }: CsrMatrix,
  diagonal: Float64Array,
  v: Float64Array,
): Float64Array {
  const out = new Float64Array(v.length);
  for (let i = 0; i < v.length; i++) {
    const own = v[i];
    let total = diagonal[i] * own;
    for (let k = rowPtr[i], end = rowPtr[i + 1]; k < end; k++) {
      total += values[k] * v[colIndex[k]];
      out[colIndex[k]] += values[k] * own;
    }
    out[i] += total;
  }
  return out;
}
