/** The search for the point of least violation, and its f64 check. */

import { excess } from '../../common/bounds.js';
import { amended } from '../../common/cache.js';
import { infinityNorm, tabulate } from '../../common/vectors.js';
import type { Candidate, Evaluation, Query } from '../../solver/contracts.js';
import { describeResidual, withObjective } from '../../solver/wording.js';
import { type Constraints, withoutRows } from './constraints.js';
import { largestDistance } from './distance.js';
import { dualSide } from './duality.js';
import { admissible } from './proof/certificate.js';
import { FarkasCheck } from './proof/farkas-check.js';
import { type LinearFields, LinearTask } from './task.js';
import { explain } from './wording.js';
import type { Yardstick } from './yardstick.js';

/** What `leastViolation` adds to a result. */
export interface ViolationFields extends LinearFields {
  /** Σ weight_i violation_i² / 2, over the rows that are not hard. */
  objective?: number;
  /** How far each row lies above its upper bound (positive) or below its lower bound (negative). */
  violations?: Float64Array;
  /** For each row, the rate at which the least objective changes with the bound that holds it. */
  duals?: Float64Array;
}

export class LeastViolationTask extends LinearTask {
  override readonly softness: Float64Array;
  override readonly farkas: FarkasCheck;
  /** Proves that the hard and soft constraints cannot be met together. */
  readonly wholeFarkas: FarkasCheck = new FarkasCheck(this.yardstick);
  protected override readonly dualSign = -1;

  /** A hard row has an infinite weight. */
  constructor(
    constraints: Constraints,
    private readonly weights: Float64Array,
  ) {
    super(withoutRows(constraints, (i) => weights[i] === 0));
    this.softness = weights.map((weight) => (weight > 0 ? 1 / weight : 0));
    this.farkas = this.ofHardRows(this.yardstick);
  }

  override check(candidate: Candidate, query: Query): Evaluation<ViolationFields> {
    const { constraints, matrix, weights } = this;
    const { tolerance } = query;
    const { x } = candidate;
    const Ax = matrix.product(x);
    const violations = tabulate(Ax.length, (i) => excess(Ax[i], constraints.rowBounds, i));
    const objective =
      violations.reduce((sum, v, i) => sum + (weights[i] < Infinity ? weights[i] * v * v : 0), 0) / 2;
    const asSystem = super.check(candidate, query);
    if (asSystem.status === 'infeasible') return asSystem;
    const measured = { ...asSystem.fields, objective, violations };
    if (asSystem.status || objective === 0) return { ...asSystem, fields: measured };

    // Any multipliers bound the objective. Those that x itself gives the soft rows also vouch for x, to first order.
    const proposed = candidate.y ?? new Float64Array(Ax.length);
    const implied = violations.map((v, i) => (weights[i] < Infinity ? weights[i] * v : proposed[i]));
    const [byMethod, byPoint] = [proposed, implied].map((y) => this.optimality(x, y, objective));
    const { y, error } = byMethod.error < byPoint.error ? byMethod : byPoint;
    const residual = Math.max(error, largestDistance(this.farkas.yardstick, x, tolerance).residual);

    const fields = { ...measured, duals: y.map((entry) => 0 - entry) };
    const proposals = [byMethod.y, byPoint.y, ...(candidate.certificates ?? [])];
    const { proof } = this.wholeFarkas.prove(residual <= tolerance ? proposals : []);
    if (proof) {
      const { detail, ...explained } = explain(this.wholeFarkas, proof);
      const evaluation = {
        candidate,
        residual,
        errorEstimate: byPoint.error,
        fields: { ...fields, ...explained },
      };
      return { ...evaluation, status: 'least-violation', detail: withObjective(objective, detail, 'as') };
    }
    const least = Math.min(residual, asSystem.residual);
    const caveat = least <= tolerance ? ', but nothing proves that the rows cannot be met' : '';
    const detail = withObjective(objective, describeResidual(least, tolerance) + caveat);
    const { absolute, unit, nearProof } = asSystem;
    return { candidate, residual: least, absolute, unit, nearProof, detail, fields };
  }

  protected override judgedBy(given: Yardstick): this {
    const whole = super.judgedBy(given.with(withoutRows(given.constraints, (i) => this.weights[i] === 0)));
    return amended(whole, { wholeFarkas: whole.farkas, farkas: this.ofHardRows(whole.yardstick) });
  }

  private ofHardRows(whole: Yardstick): FarkasCheck {
    return new FarkasCheck(whole.ofPart(withoutRows(whole.constraints, (i) => this.weights[i] < Infinity)));
  }

  /** The larger of the relative gap, and the dual violation over the largest term of Aᵀy. */
  private optimality(
    x: Float64Array,
    given: Float64Array,
    objective: number,
  ): { y: Float64Array; error: number } {
    const { constraints, matrix, weights } = this;
    const y = admissible(given, constraints.rowBounds);
    const dual = dualSide(this.yardstick, new Float64Array(x.length), x, y);
    const bound =
      dual.objective - y.reduce((sum, entry, i) => sum + (entry ? (entry * entry) / weights[i] : 0), 0) / 2;
    const gap = Math.abs(objective - bound) / (objective + Math.abs(bound));
    return { y, error: dual.residual(infinityNorm(y, matrix.rowNorms), objective / x.length, gap) };
  }
}
