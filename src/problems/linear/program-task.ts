/** A linear or quadratic program while it is being solved, and its f64 check. */

import { checkOptions, type Numbers, toFinite } from '../../common/validate.js';
import { dot, largestSize, plus, times } from '../../common/vectors.js';
import type { Candidate, Verdict } from '../../solver/contracts.js';
import type { Start } from '../../solver/options.js';
import { describeResidual, withObjective } from '../../solver/wording.js';
import type { Constraints, LinearBounds } from './constraints.js';
import { largestDistance } from './distance.js';
import { dualSide } from './duality.js';
import { OWN_BOUNDS } from './fields.js';
import { admissible } from './proof/certificate.js';
import { findRay } from './proof/ray.js';
import type { QuadraticTerm } from './quadratic-term.js';
import { type Director, type LinearFields, LinearTask } from './task.js';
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
/** A quadratic objective below this may be on its way to 0. */
const LEAST_UNIT = 1e-6;

export class ProgramTask extends LinearTask {
  private ray: Float64Array | undefined;

  constructor(
    constraints: Constraints,
    private objective: Objective,
    director: Director,
  ) {
    super(constraints, director, objective.term);
  }

  override update(changes: ProgramChanges): void {
    checkOptions(changes, [...OWN_BOUNDS, 'cost'], 'changes');
    const { cost = this.objective.cost, ...bounds } = changes;
    const objective = { ...this.objective, cost: toFinite('cost', cost, this.size).slice() };
    super.update(bounds);
    this.objective = objective;
  }

  override snapshot(): () => void {
    const [restoreBounds, { objective }] = [super.snapshot(), this];
    return () => {
      restoreBounds();
      this.objective = objective;
    };
  }

  override start(from: Start): Candidate {
    const { cost, sign } = this.objective;
    this.cost = this.term || cost.some(Boolean) ? times(cost, sign) : undefined;
    this.ray = undefined;
    return { ...super.start(from), y: this.multipliersOf(from, -sign) };
  }

  override check(candidate: Candidate, tolerance: number): Verdict<ProgramFields> {
    if (this.ray) return this.checkWithRay(candidate, this.ray, tolerance);
    const measured = this.checkOptimality(candidate, tolerance);
    const verdict = measured.status ? measured : this.refute(measured);
    if (!this.cost || (verdict.status && (verdict.doubt ?? 0) <= tolerance)) return verdict;

    const rays = candidate.rays?.filter((ray) => dot(this.objective.cost, ray) !== 0) ?? [];
    if (rays.length === 0) return verdict;
    const [constraints, matrix] = this.term?.flatDirections(this.constraints) ?? [
      this.constraints,
      this.matrix,
    ];
    const { proof, near } = findRay(constraints, matrix, this.cost, rays);
    if (!proof) return { ...verdict, nearProof: verdict.nearProof || near };
    this.ray = proof;
    // There is no optimum. All that is left to ask is whether there is a point, and this one has run far off.
    this.cost = undefined;
    return {
      ...this.checkWithRay(super.start({}), this.ray, tolerance),
      afresh: true,
    };
  }

  private checkOptimality(candidate: Candidate, tolerance: number): Verdict<ProgramFields> {
    const { constraints, matrix } = this;
    const { offset, sign } = this.objective;
    const { x } = candidate;
    const cost = this.cost ?? this.objective.cost;
    const y =
      this.cost && candidate.y
        ? admissible(candidate.y, constraints.rowBounds)
        : new Float64Array(constraints.A.rows);
    const primal = largestDistance(constraints, matrix, x, true);
    // The tangent at x lies below the objective, so a lower bound for it holds for both.
    const Qx = this.term?.Q.times(x);
    const dual = dualSide(constraints, matrix, Qx ? plus(cost, 1, Qx) : cost, x, y);
    const curved = Qx ? dot(x, Qx) / 2 : 0;
    const [value, bound] = [dot(cost, x) + curved, dual.objective - curved];
    const [objective, dualObjective] = [sign * value + offset, sign * bound + offset];
    const size = 1 + Math.abs(objective) + Math.abs(dualObjective);
    const gap = Math.abs(value - bound) / size;
    const largestCost = largestSize(cost);
    const residual = Math.max(primal.distance, largestSize(dual.violations) / (1 + largestCost), gap);

    // A large offset, one large cost, or large x or y can each hide a wrong objective behind a small residual.
    // So can a Q as small as a covariance of daily returns.
    const unit = Qx ? Math.min(1, Math.max(curved + Math.abs(value), LEAST_UNIT)) : 1;
    const slope = Math.min(1, Qx ? Math.max(largestCost, largestSize(Qx), LEAST_UNIT) : largestCost);
    const doubt = Math.max(
      (Math.abs(value - bound) + dual.error + dual.atRemoteBounds) /
        Math.min(size, unit + 2 * Math.abs(value)),
      dual.violations.reduce((most, v, j) => (v ? Math.max(most, v / (slope + Math.abs(cost[j]))) : most), 0),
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
      residual <= tolerance && dual.error / size > MOST_ERROR * Math.max(tolerance, LEAST_TOLERANCE);
    if (isMisleading)
      detail += `, but what is still violated moves the objective by about ${dual.error.toPrecision(2)}`;
    return {
      candidate,
      residual,
      status: residual <= tolerance && !isMisleading ? 'solved' : undefined,
      doubt,
      detail,
      fields,
    };
  }

  private checkWithRay(candidate: Candidate, ray: Float64Array, tolerance: number): Verdict<ProgramFields> {
    const primal = largestDistance(this.constraints, this.matrix, candidate.x, true);
    const { cost, offset, sign, term } = this.objective;
    const curved = term ? dot(candidate.x, term.Q.times(candidate.x)) / 2 : 0;
    const fields = {
      ...(primal.worst && { worst: primal.worst }),
      objective: dot(cost, candidate.x) + sign * curved + offset,
      ray,
    };
    const verdict = { candidate, residual: primal.distance, fields };
    if (primal.distance <= tolerance) {
      return {
        ...verdict,
        status: 'unbounded',
        detail: describeRay(this.constraints, ray),
      };
    }
    const open = { ...verdict, detail: `there is no optimum, and ${describeDistance(primal, tolerance)}` };
    return this.refute(open);
  }
}
