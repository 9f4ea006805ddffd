/** The dual side of a check: what multipliers y prove about the least value of cost·x. */
import { excess } from '../../common/bounds.js';
import { lazy } from '../../common/cache.js';
import { unitFree } from '../../common/units.js';
import { axpy } from '../../common/vectors.js';
import { rowBound, variableBound } from './proof/certificate.js';
import type { Yardstick } from './yardstick.js';

/** A reduced cost this small beside its terms is rounding, which a bound of 1e12 would blow up. */
const ROUNDING = 1e-12;
/** A bound this many times farther out than x answers for no reduced cost, just as if it were infinite. */
const REMOTE = 1e3;
const ORDINARY_SPAN = 100;
/** Terms count up to this many times their usual size. More cancel only because y has run far off. */
const MOST_CANCELLING = 1e4;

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
  /**
   * The largest violation over `size`, freed of units. Each is also measured against its own terms, and against the
   * slope at which its variable would be worth `worth`. It is at least `enough`, below which nothing needs a look.
   */
  residual(size: number, worth: number, enough: number): number;
}

/** y must be admissible. */
export function dualSide(
  { constraints: { rowBounds, box }, matrix, units }: Yardstick,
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

  const reducedCosts = axpy(cost, 1, matrix.adjointProduct(y));
  const terms = lazy(() => matrix.termSizes('transposeTimes', y));
  let atRemoteBounds = 0;
  const violations = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) {
    const r = reducedCosts[j];
    const bound = variableBound(box, j, r);
    const isRemote = Math.abs(bound) > REMOTE * (Math.min(1, ORDINARY_SPAN * units.cols[j]) + Math.abs(x[j]));
    if (isRemote) violations[j] = Math.abs(r);
    else objective += r * bound;
    error += violations[j] * Math.abs(x[j]);
    if (isRemote && Number.isFinite(bound) && Math.abs(r) > ROUNDING * terms()[j]) {
      atRemoteBounds += Math.abs(r * bound);
    }
  }
  const residual = (size: number, worth: number, enough: number): number =>
    violations.reduce((most, violation, j) => {
      if (violation === 0) return most;
      const own = Math.abs(cost[j]) + worth / units.cols[j];
      if (unitFree(violation / size, violation / own, Infinity) <= most) return most;
      const believed = Math.min(terms()[j], MOST_CANCELLING * own);
      const ofRounding = violation / (Math.abs(cost[j]) + believed);
      return Math.max(most, unitFree(violation / size, violation / (own + believed), ofRounding));
    }, enough);
  return { reducedCosts, objective, violations, error, atRemoteBounds, residual };
}
