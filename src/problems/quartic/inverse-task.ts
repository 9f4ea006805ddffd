/** A quadratic inverse problem while it is being solved, and its f64 check. F = ρ - φ + a constant, for a quadratic φ. */
import { checkOptions, type Numbers } from '../../common/validate.js';
import { dot, largestSize, noise, plus, times } from '../../common/vectors.js';
import type { Candidate, Stages, Verdict } from '../../solver/contracts.js';
import { type Start, startingPoint } from '../../solver/options.js';
import type { Cone } from './cone.js';
import type { Fit, Measurements } from './measurements.js';
import { describe, QuarticTask } from './task.js';

export interface QuadraticInverseFields {
  /** The sum of the squared misfits. */
  objective: number;
}

export class InverseTask extends QuarticTask<QuadraticInverseFields, { d?: Numbers }> {
  /** A method and the check both want the fit of each step. */
  private last: Fit | undefined;

  constructor(
    public data: Measurements,
    cone: Cone,
    private readonly director: (task: InverseTask, run: Stages) => Promise<void>,
  ) {
    super(data.form, cone, data.matrix);
  }

  automatic(run: Stages): Promise<void> {
    return this.director(this, run);
  }

  update(changes: { d?: Numbers }): void {
    checkOptions(changes, this.data.withValues ? ['d'] : [], 'changes');
    if (changes.d !== undefined) this.data = this.data.withValues?.(changes.d) ?? this.data;
  }

  fitAt(x: Float64Array): Fit {
    if (this.last?.x !== x) this.last = this.data.fitAt(x);
    return this.last;
  }

  start(from: Start): Candidate {
    this.last = undefined;
    const x = this.cone.nearest(startingPoint(from, this.size));
    if (this.data.size === 0) return { x: x.fill(0) };
    // Every x with Ax = 0 is stationary, and no method would leave it.
    return { x: this.form.A.times(x).some(Boolean) ? x : this.ownStart() };
  }

  check({ x }: Candidate, tolerance: number): Verdict<QuadraticInverseFields> {
    const { objective, push, pull } = this.fitAt(x);
    const size = Math.max(this.sizeOf(push), this.sizeOf(this.cone.nearest(pull)));
    const residual = Number.isFinite(objective) ? this.residualAt(x, plus(push, -1, pull), size) : Number.NaN;
    const status = residual <= tolerance ? 'solved' : undefined;
    const caveat = status ? '; x is a stationary point, and need not be the best fit' : '';
    const detail = describe(objective, residual, tolerance) + caveat;
    return { candidate: { x }, residual, status, merit: objective, detail, fields: { objective } };
  }

  /** A point of the cone with no pattern, whose measurements are as large as those given. */
  private ownStart(): Float64Array {
    const { cone, form, weights, size } = this;
    // Both signs count, or half of the entries would start on the edge of an orthant.
    const v = times(noise(size), weights);
    const [ahead, behind] = [v, times(v, -0.5)].map((side) => cone.nearest(side));
    const x = plus(ahead, 1, behind);
    const reach = largestSize(form.A.times(x));
    if (reach === 0) return x.fill(0);
    const q = form.squares(form.A.times(times(x, 1 / reach)));
    return times(x, Math.sqrt(this.data.size / Math.sqrt(dot(q, q))) / reach);
  }
}
