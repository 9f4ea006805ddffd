/** A quadratic inverse problem, and its f64 check. F = ρ - φ + a constant, for a quadratic φ. */
import { amended, rememberingLast } from '../../common/cache.js';
import { checkOptions, type Numbers } from '../../common/validate.js';
import { axpy, dot } from '../../common/vectors.js';
import type { Candidate, Evaluation, Query, Start } from '../../solver/contracts.js';
import { startingPoint } from '../../solver/options.js';
import type { Cone } from './cone.js';
import { type Fit, type Measurements, valuesOfTerms } from './measurements.js';
import { ownStart } from './start.js';
import { describeFit, QuarticTask } from './task.js';

/** What a quadratic inverse problem adds to a result. */
export interface QuadraticInverseFields {
  /** The sum of the squared misfits. */
  objective: number;
}

const fitsOf = (data: Measurements) => rememberingLast((x: Float64Array) => data.fitAt(x));

export class InverseTask extends QuarticTask<QuadraticInverseFields, { d?: Numbers }> {
  /** A method and the check both want the fit of each step. */
  readonly fitAt: (x: Float64Array) => Fit;

  constructor(
    readonly data: Measurements,
    cone: Cone,
  ) {
    super(data.form, cone, data.matrix);
    this.fitAt = fitsOf(data);
  }

  with(changes: { d?: Numbers }): this {
    checkOptions(changes, this.data.d ? ['d'] : [], 'changes');
    const data = changes.d === undefined ? this.data : valuesOfTerms(this.form, changes.d);
    return amended(this, { data, fitAt: fitsOf(data) });
  }

  start(from: Start): { task: InverseTask; candidate: Candidate } {
    const x = this.cone.nearest(startingPoint(from, this.size));
    // No term is negative, so then nothing fits better than 0.
    if (this.data.size === 0 || this.data.d?.every((value) => value <= 0))
      return { task: this, candidate: { x: x.fill(0) } };
    // 0 is always stationary, and no method would leave it.
    const start = this.isVanishing(x) ? ownStart(this.data, this.cone, this.units) : x;
    return { task: this, candidate: { x: start } };
  }

  check(candidate: Candidate, { tolerance }: Query): Evaluation<QuadraticInverseFields> {
    // The residual is relative, so steps that tend to 0 would never meet it.
    const x = this.isVanishing(candidate.x) ? new Float64Array(this.size) : candidate.x;
    const { objective, push, pull } = this.fitAt(x);
    const size = Math.max(this.sizeOf(push), this.sizeOf(this.cone.nearest(pull)));
    const residual = Number.isFinite(objective) ? this.residualAt(x, axpy(push, -1, pull), size) : Number.NaN;
    const status = residual <= tolerance ? 'solved' : undefined;
    const caveat = status ? '; x is a stationary point, and need not be the best fit' : '';
    const detail = describeFit(objective, residual, tolerance) + caveat;
    return { candidate: { x }, residual, status, merit: objective, detail, fields: { objective } };
  }

  /** Whether x fits no better than 0, and its measurements are lost in the rounding of those given. */
  private isVanishing(x: Float64Array): boolean {
    const { push, pull } = this.fitAt(x);
    return dot(x, pull) <= 0 && Math.sqrt(Math.abs(dot(x, push))) <= Number.EPSILON * this.data.size;
  }
}
