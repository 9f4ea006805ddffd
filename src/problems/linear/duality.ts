/** The dual side of a check: what multipliers y prove about the least value of cost·x. */
import { excess } from '../../common/bounds.js';
import { lazy } from '../../common/cache.js';
import { plus } from '../../common/vectors.js';
import type { Constraints } from './constraints.js';
import type { PreparedMatrix } from './prepared-matrix.js';
import { rowBound, variableBound } from './proof/certificate.js';

/** A reduced cost this small beside its terms is rounding, which a bound of 1e12 would blow up. */
const ROUNDING = 1e-12;
/** A bound this many times farther out than x answers for no reduced cost, just as if it were infinite. */
const REMOTE = 1e3;

export interface DualSide {
  /** cost + Aᵀy */
  readonly reducedCosts: Float64Array;
  /** A lower bound on cost·x over the constraints, if there is no violation. */
  readonly objective: number;
  /** The sizes of the reduced costs that no bound answers for. */
  readonly violations: Float64Array;
  /** To first order, the most by which the violations on both sides falsify the gap. */
  readonly error: number;
  /** What the violations could gain by running out to their remote bounds. */
  readonly atRemoteBounds: number;
}

/** y must be admissible. */
export function dualSide(
  { rowBounds, box }: Constraints,
  matrix: PreparedMatrix,
  cost: Float64Array,
  x: Float64Array,
  y: Float64Array,
): DualSide {
  const Ax = matrix.product(x);
  let objective = 0;
  let error = 0;
  for (let i = 0; i < y.length; i++) {
    if (y[i] === 0) continue;
    objective -= y[i] * rowBound(rowBounds, i, y[i]);
    error += Math.abs(y[i] * excess(Ax[i], rowBounds, i));
  }

  const reducedCosts = plus(cost, 1, matrix.adjointProduct(y));
  const terms = lazy(() => matrix.termSizes('transposeTimes', y));
  let atRemoteBounds = 0;
  const violations = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) {
    const r = reducedCosts[j];
    const bound = variableBound(box, j, r);
    const isRemote = Math.abs(bound) > REMOTE * (1 + Math.abs(x[j]));
    if (isRemote) violations[j] = Math.abs(r);
    else objective += r * bound;
    error += violations[j] * Math.abs(x[j]);
    if (isRemote && Number.isFinite(bound) && Math.abs(r) > ROUNDING * terms()[j]) {
      atRemoteBounds += Math.abs(r * bound);
    }
  }
  return { reducedCosts, objective, violations, error, atRemoteBounds };
}
