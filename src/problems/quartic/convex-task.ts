/** The least ρ(x) - c·x, and its f64 check. */

import { amended } from '../../common/cache.js';
import { checkOptions, type Numbers, toFinite } from '../../common/validate.js';
import { axpy, dot, hadamard, infinityNorm } from '../../common/vectors.js';
import { imageOfRay } from '../../functions/smooth/composition.js';
import type { Candidate, Evaluation, Query, Start } from '../../solver/contracts.js';
import { startingPoint } from '../../solver/options.js';
import { FALLS_ALONG_RAY } from '../../solver/wording.js';
import type { Cone } from './cone.js';
import type { QuarticForm } from './forms.js';
import { describeFit, QuarticTask } from './task.js';

/** What a convex quartic adds to a result. */
export interface ConvexQuarticFields {
  /** ρ(x) - c·x */
  objective: number;
  /** With `unbounded`: a direction in the cone with A ray = 0 and c·ray > 0. */
  ray?: Float64Array;
}

/** An entry of a direction, or c·ray, below this share of its like is taken for rounding. */
const RAY_FLOOR = 1e-9;

export class ConvexQuarticTask extends QuarticTask<ConvexQuarticFields, { c?: Numbers }> {
  constructor(
    form: QuarticForm,
    cone: Cone,
    readonly c: Float64Array,
  ) {
    super(form, cone);
  }

  with(changes: { c?: Numbers }): this {
    checkOptions(changes, ['c'], 'changes');
    return changes.c === undefined ? this : amended(this, { c: toFinite('c', changes.c, this.size) });
  }

  start(from: Start): { task: ConvexQuarticTask; candidate: Candidate } {
    const { c, cone } = this;
    const x = cone.nearest(startingPoint(from, this.size));
    const unopposed = c.map((entry, j) => (this.columnNorms[j] === 0 ? entry : 0));
    // If c pulls nowhere in the cone, 0 is the answer.
    return { task: this, candidate: { x: cone.nearest(c).some(Boolean) ? x : x.fill(0), rays: [unopposed] } };
  }

  check({ x: given, rays = [] }: Candidate, { tolerance }: Query): Evaluation<ConvexQuarticFields> {
    const { c, cone } = this;
    const x = given.every(Number.isFinite) ? cone.nearest(given) : given;
    const push = this.form.gradient(x);
    // Euler's identity gives ρ = x·∇ρ / 4.
    const objective = dot(x, push) / 4 - dot(c, x);
    const residual = Number.isFinite(objective)
      ? this.residualAt(x, axpy(push, -1, c), this.sizeOf(cone.nearest(c)))
      : Number.NaN;
    const evaluation = { candidate: { x }, residual, merit: objective, fields: { objective } };

    // As x turns towards a ray, its residual grows without bound.
    const ray = (residual > 1 ? [...rays, x] : rays).flatMap((d) => this.raysNear(d))[0];
    if (ray) {
      return { ...evaluation, status: 'unbounded', detail: FALLS_ALONG_RAY, fields: { objective, ray } };
    }
    const status = residual <= tolerance ? 'solved' : undefined;
    return { ...evaluation, status, detail: describeFit(objective, residual, tolerance) };
  }

  private raysNear(direction: Float64Array): Float64Array[] {
    const { c, cone, form, units } = this;
    const largest = infinityNorm(direction);
    if (!(largest > 0 && largest < Infinity)) return [];
    const d = direction.map((entry) => entry / largest);
    const floor = RAY_FLOOR * infinityNorm(d.map((entry, j) => entry / units[j]));
    const cleared = d.map((entry, j) => (Math.abs(entry) < floor * units[j] ? 0 : entry));
    return (cleared.some((entry, j) => entry !== d[j]) ? [cleared, d] : [d])
      .map((ray) => cone.nearest(ray))
      .filter((ray) => dot(c, ray) > RAY_FLOOR * infinityNorm(hadamard(c, ray)))
      .filter((ray) => imageOfRay(form.A, ray).every((entry) => entry === 0));
  }
}
