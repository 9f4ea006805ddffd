import type { Backend } from '../../backend/backend.js';
import { type Bounds, clampInto, excess, recessionCone } from '../../common/bounds.js';
import { lazy } from '../../common/cache.js';
import { axpy, infinityNorm, quotient, scaledBy } from '../../common/vectors.js';
import { Composition, imageOfRay } from '../../functions/smooth/composition.js';
import { violationLoss } from '../../functions/smooth/losses.js';
import { Separable } from '../../functions/smooth/separable.js';
import { upload } from '../../kernels/allocate.js';
import { compute, store } from '../../kernels/compute.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { admissible, rowBound } from '../linear/proof/certificate.js';
import type { Constraint, DeviceConstraint, Local, Penalty, Prices } from './constraint.js';

/** lower <= Ax <= upper */
export class Rows implements Constraint {
  readonly length: number = this.A.rows;
  readonly work: number = this.A.work + this.A.rows;
  readonly cpuOnly: string | undefined = this.A.cpuOnly;
  readonly norms: () => Float64Array = lazy(() => this.A.measureRows().map((size) => size || 1));

  constructor(
    readonly A: LinearMap,
    readonly bounds: Bounds,
  ) {}

  at(x: Float64Array): Local {
    return { x, values: this.A.times(x), norms: this.norms(), pullBack: (y) => this.A.transposeTimes(y) };
  }

  nearest(values: Float64Array): Float64Array {
    return clampInto(values.slice(), this.bounds);
  }

  distance(miss: Float64Array): number {
    return infinityNorm(miss);
  }

  prices(given: Float64Array): Prices {
    const y = admissible(given, this.bounds);
    const support = y.reduce((sum, price, i) => sum + (price && price * rowBound(this.bounds, i, price)), 0);
    return { y, support };
  }

  recedes(d: Float64Array): boolean {
    const cone = recessionCone(this.bounds);
    return imageOfRay(this.A, d).every((value, i) => excess(value, cone, i) === 0);
  }

  penalty(y: Float64Array, rho: number): Penalty {
    const { A, bounds } = this;
    const weights = this.norms().map((size) => rho / size ** 2);
    const shift = quotient(y, weights);
    const shifted = { lower: axpy(bounds.lower, -1, shift), upper: axpy(bounds.upper, -1, shift) };
    return {
      f: new Composition(new Separable(violationLoss(shifted, 2), scaledBy(weights, 1 / 2)), A),
      multipliers: (x) => A.times(x).map((value, i) => weights[i] * excess(value, shifted, i)),
    };
  }

  load(backend: Backend): DeviceConstraint {
    const A = this.A.load(backend);
    const [lower, upper] = [this.bounds.lower, this.bounds.upper].map((side) => upload(backend, side));
    return {
      evaluate: (x, values) => store(A.times(x), values),
      addPull: (y, out) => compute(backend, { out, ATy: A.transposeTimes(y) }, 'out = out + ATy'),
      excess: (values, s) =>
        compute(backend, { values, s, lower, upper }, 's = values - clamp(values, lower, upper)'),
    };
  }
}
