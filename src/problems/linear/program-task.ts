/** A linear or quadratic program, and its f64 check. */

import { amended } from '../../common/cache.js';
import { unitFree } from '../../common/units.js';
import { checkOptions, type Numbers, toFinite } from '../../common/validate.js';
import { axpy, dot, infinityNorm, scaledBy } from '../../common/vectors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import type { Candidate, Evaluation, Query } from '../../solver/contracts.js';
import { describeResidual, withObjective } from '../../solver/wording.js';
import type { Constraints, LinearBounds } from './constraints.js';
import { largestDistance } from './distance.js';
import { dualSide } from './duality.js';
import { OWN_BOUNDS } from './fields.js';
import { describeLeak } from './leak.js';
import { admissible } from './proof/certificate.js';
import { findRay } from './proof/ray.js';
import { QuadraticTerm } from './quadratic-term.js';
import { type LinearFields, LinearTask } from './task.js';
import { describeDistance, describeRay } from './wording.js';

export interface Objective {
  readonly cost: Float64Array;
  readonly offset: number;
  /** 1 to minimise, -1 to maximise. */
  readonly sign: number;
  /** Already times the sign. */
  readonly term?: QuadraticTerm;
}

/** What a solver or a batch may change in a program. */
export interface ProgramChanges extends LinearBounds {
  cost?: Numbers;
}

/** What a linear program adds to a result. With `infeasible` or `unbounded` it has no duals and no gap. */
export interface ProgramFields extends LinearFields {
  /** cost·x + x·Qx/2 + offset */
  objective?: number;
  /** For each row, the rate at which the optimum changes with the bound that holds it. */
  duals?: Float64Array;
  /** The same for each variable: cost + Qx - Aᵀ duals. */
  reducedCosts?: Float64Array;
  /** In the sense of the program, with its offset. */
  dualObjective?: number;
  /** The difference of the two objectives, over 1 + both their sizes. */
  gap?: number;
  /** With `unbounded`: x + t ray is feasible for all t > 0, and its objective improves with t. */
  ray?: Float64Array;
}

/** A point is no optimum, whatever its residual, if its violations move the objective by this many tolerances. */
const MOST_ERROR = 50;
/** Below this, rounding alone might do that. */
const LEAST_TOLERANCE = 1e-7;
/** Huge bounds excuse little: a run goes on until each distance is this many tolerances, or 1/this² of them over its bound. */
const DISTANCE_SLACK = 1e3;
/** A quadratic objective below this may be on its way to 0. */
const LEAST_UNIT = 1e-6;

function costOf({ cost, sign, term }: Objective): Float64Array | undefined {
  return term || cost.some(Boolean) ? scaledBy(cost, sign) : undefined;
}

export class ProgramTask extends LinearTask {
  override readonly cost: Float64Array | undefined = costOf(this.objective);
  /** With one there is no optimum, and all that is left to ask is whether there is a point. */
  readonly ray: Float64Array | undefined;
  protected override readonly dualSign: number = -this.objective.sign;

  constructor(
    constraints: Constraints,
    readonly objective: Objective,
  ) {
    super(constraints, undefined, objective.term);
  }

  override with(changes: ProgramChanges): this {
    checkOptions(changes, [...OWN_BOUNDS, 'cost'], 'changes');
    const { cost = this.objective.cost, ...bounds } = changes;
    const objective = { ...this.objective, cost: toFinite('cost', cost, this.size).slice() };
    return amended(super.with(bounds), { objective, cost: costOf(objective) });
  }

  override partOn(constraints: Constraints, cost: Float64Array, Q?: CsrMatrix): LinearTask {
    return new ProgramTask(constraints, {
      cost,
      offset: 0,
      sign: 1,
      term: Q?.work ? new QuadraticTerm(Q) : undefined,
    });
  }

  override check(candidate: Candidate, query: Query): Evaluation<ProgramFields> {
    const { tolerance } = query;
    if (this.ray) return this.checkWithRay(candidate, this.ray, tolerance);
    const measured = this.checkOptimality(candidate, tolerance);
    const isSure = ({ status, errorEstimate = 0 }: Evaluation): boolean =>
      Boolean(status) && errorEstimate <= tolerance;
    const evaluation = isSure(measured) ? measured : this.refute(measured);
    if (!this.cost || isSure(evaluation)) return evaluation;

    const rays = candidate.rays?.filter((ray) => dot(this.objective.cost, ray) !== 0) ?? [];
    if (rays.length === 0) return evaluation;
    const [constraints, matrix] = this.term?.flatDirections(this.constraints) ?? [
      this.constraints,
      this.matrix,
    ];
    const { proof, near } = findRay(constraints, matrix, this.yardstick.units.cols, this.cost, rays);
    if (!proof) return { ...evaluation, nearProof: evaluation.nearProof || near };
    // This point has run far off, so the search for a feasible one starts anew.
    const { task: sequel, candidate: origin } = amended(this, { ray: proof, cost: undefined }).start({});
    return { ...sequel.check(origin, query), sequel };
  }

  private checkOptimality(candidate: Candidate, tolerance: number): Evaluation<ProgramFields> {
    const { constraints, yardstick } = this;
    const { offset, sign } = this.objective;
    const { x } = candidate;
    const cost = this.cost ?? this.objective.cost;
    const y =
      this.cost && candidate.y
        ? admissible(candidate.y, constraints.rowBounds)
        : new Float64Array(constraints.A.rows);
    const worth = yardstick.units.objective;
    const primal = largestDistance(yardstick, x, tolerance, true);
    // The tangent at x lies below the objective, so a lower bound for it holds for both.
    const Qx = this.term?.Q.times(x);
    const dual = dualSide(yardstick, Qx ? axpy(cost, 1, Qx) : cost, x, y);
    const curved = Qx ? dot(x, Qx) / 2 : 0;
    const value = dot(cost, x) + curved;
    const bound = dual.objective - curved;
    const objective = sign * value + offset;
    const dualObjective = sign * bound + offset;
    const size = 1 + Math.abs(objective) + Math.abs(dualObjective);
    const gap = Math.abs(value - bound) / size;
    // The offset and the costs of fixed variables are left out, as large ones would hide any error.
    const { lower, upper } = constraints.box;
    const fixed = cost.reduce((sum, price, j) => (lower[j] === upper[j] ? sum + price * x[j] : sum), 0);
    const ownSize = worth + Math.abs(value - fixed) + Math.abs(bound - fixed);
    const unitFreeShare = (error: number): number =>
      unitFree(error / size, error / ownSize, error / (ownSize + Math.abs(fixed)));
    const largestCost = infinityNorm(cost);
    const residual = dual.residual(
      1 + largestCost,
      worth,
      Math.max(primal.residual, unitFreeShare(Math.abs(value - bound))),
    );

    // One large cost, or large x or y can each hide a wrong objective behind a small residual.
    // So can a Q as small as a covariance of daily returns.
    const unit = Qx ? Math.min(1, Math.max(curved + Math.abs(value), LEAST_UNIT)) : 1;
    const slope = Math.min(1, Qx ? Math.max(largestCost, infinityNorm(Qx), LEAST_UNIT) : largestCost);
    const error = Math.abs(value - bound) + dual.error + dual.atRemoteBounds;
    const dualErrors = dual.violations.map(
      (v, j) => v && unitFree(v / (slope + Math.abs(cost[j])), 0, (v * yardstick.units.cols[j]) / worth),
    );
    const errorEstimate = Math.max(
      primal.absolute,
      Math.min(primal.distance / DISTANCE_SLACK, primal.absolute * DISTANCE_SLACK ** 2),
      unitFree(error / Math.min(size, unit + 2 * Math.abs(value)), error / ownSize),
      infinityNorm(dualErrors),
    );

    const unsigned = (entry: number): number => sign * entry + 0;
    const fields = {
      ...(primal.worst && { worst: primal.worst }),
      objective,
      duals: y.map((entry) => unsigned(-entry)),
      reducedCosts: dual.reducedCosts.map(unsigned),
      dualObjective,
      gap,
    };
    let detail = withObjective(objective, describeResidual(residual, tolerance));
    const isMisleading =
      residual <= tolerance && unitFreeShare(dual.error) > MOST_ERROR * Math.max(tolerance, LEAST_TOLERANCE);
    if (isMisleading)
      detail += `, but what is still violated moves the objective by about ${dual.error.toPrecision(2)}`;
    const mayLeak = residual <= tolerance && !isMisleading && primal.distance > 0;
    const leak = mayLeak ? describeLeak(this.farkas, x, tolerance) : undefined;
    detail += leak ?? '';
    const status = residual <= tolerance && !isMisleading && !leak ? 'solved' : undefined;
    const absolute = primal.distance || residual;
    return { candidate, residual, absolute, unit: primal.unit, status, errorEstimate, detail, fields };
  }

  private checkWithRay(
    candidate: Candidate,
    ray: Float64Array,
    tolerance: number,
  ): Evaluation<ProgramFields> {
    const primal = largestDistance(this.yardstick, candidate.x, tolerance, true);
    const { cost, offset, sign, term } = this.objective;
    const curved = term ? dot(candidate.x, term.Q.times(candidate.x)) / 2 : 0;
    const fields = {
      ...(primal.worst && { worst: primal.worst }),
      objective: dot(cost, candidate.x) + sign * curved + offset,
      ray,
    };
    const { residual, distance, unit } = primal;
    const evaluation = { candidate, residual, absolute: distance, unit, fields };
    if (!(residual <= tolerance))
      return this.refute({
        ...evaluation,
        detail: `there is no optimum, and ${describeDistance(primal, tolerance)}`,
      });
    const detail = describeRay(this.constraints, ray);
    return { ...evaluation, status: 'unbounded', errorEstimate: primal.absolute, detail };
  }
}
