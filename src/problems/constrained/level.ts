import type { Backend } from '../../backend/backend.js';
import { entryOf } from '../../backend/memory.js';
import { axpy, dot, norm, scaledBy } from '../../common/vectors.js';
import { smoothFunction } from '../../functions/smooth/own-function.js';
import { compute } from '../../kernels/compute.js';
import { Grid } from '../../sets/grid.js';
import { EmptySet, type LevelSet } from '../../sets/level-set.js';
import type { Constraint, DeviceConstraint, Local, Penalty, Prices } from './constraint.js';

/** Of a difference of gradients, beside the size of x. */
const DIFFERENCE_STEP = 1e-7;

const MOST_DOUBLINGS = 200;

/** h(x) <= 0 */
export class Level implements Constraint {
  readonly length = 1;
  readonly work: number = 2 * this.size;
  readonly cpuOnly: string | undefined = this.set.cpuOnly;

  constructor(
    private readonly set: LevelSet,
    private readonly size: number,
  ) {}

  at(x: Float64Array): Local {
    const [value, xi] = this.set.evaluate(x);
    // Where the set holds, the subgradient may well be undefined, as that of a norm is at 0.
    if (value <= 0 && !xi.every(Number.isFinite)) xi.fill(0);
    if (value > 0 && !xi.some(Boolean)) this.confirmMinimum(x);
    const norms = Float64Array.of((value > 0 ? this.meanSlope(x, value, xi) : norm(xi)) || 1);
    return { x, values: Float64Array.of(value), norms, pullBack: ([y]) => scaledBy(xi, y) };
  }

  nearest([value]: Float64Array): Float64Array {
    return Float64Array.of(Math.min(value, 0));
  }

  distance([miss]: Float64Array): number {
    return Math.abs(miss);
  }

  prices([y]: Float64Array): Prices {
    return { y: Float64Array.of(Math.max(y, 0)), support: 0 };
  }

  recedes(): boolean {
    return false;
  }

  penalty([y]: Float64Array, rho: number, near: Float64Array, unit: number): Penalty {
    const { set } = this;
    const { values, norms } = this.at(near);
    // Deep inside the set, the depth says more about the slope at its edge than the gradient does.
    const weight = rho / Math.max(norms[0], -values[0] / (unit + norm(near))) ** 2;
    const price = (x: Float64Array): number => Math.max(y + weight * set.value(x), 0);
    const gradientAt = (x: Float64Array): Float64Array => set.evaluate(x)[1];
    const f = smoothFunction({
      value: (x) => price(x) ** 2 / (2 * weight),
      gradient(x, out) {
        const own = price(x);
        if (own !== 0) out.set(scaledBy(gradientAt(x), own));
      },
      // Only h is differenced, as the penalty's own Hessian jumps at the edge.
      hessianTimes(x, d, out) {
        const own = price(x);
        const step = (DIFFERENCE_STEP * (unit + norm(x))) / norm(d);
        if (own === 0 || step === Infinity) return;
        const xi = gradientAt(x);
        const change = axpy(gradientAt(axpy(x, step, d)), -1, xi);
        out.set(axpy(scaledBy(xi, weight * dot(xi, d)), own / step, change));
      },
    });
    return { f, multipliers: (x) => Float64Array.of(price(x)) };
  }

  load(backend: Backend): DeviceConstraint {
    const evaluate = this.set.loadFunctions(new Grid(backend, 1, this.size), [this.set], false);
    const xi = backend.vector(this.size);
    return {
      evaluate: (x, values) => evaluate(x, entryOf(values, 0), xi),
      addPull: (y, out) =>
        compute(backend, { out, xi, y: entryOf(y, 0) }, 'out = y != 0 ? out + y * xi : out'),
      excess: (values, s) => compute(backend, { values, s }, 's = max(values, 0)'),
    };
  }

  /**
   * The value over the distance to the set. The tangent can put that far too near, as it does for 1/x - 1 close to 0. So
   * the distance is doubled for as long as h, twice as far down its slope, has fallen and is still positive.
   */
  private meanSlope(x: Float64Array, value: number, xi: Float64Array): number {
    const steepest = norm(xi);
    let slope = steepest;
    let last = value;
    for (let k = 0; k < MOST_DOUBLINGS && slope > 0; k++, slope /= 2) {
      const further = this.set.value(axpy(x, (-2 * value) / slope / steepest, xi));
      if (!(further > 0 && further < last)) break;
      last = further;
    }
    return slope;
  }

  /** A subgradient of 0 proves the set empty, unless the callback forgot to write it. The set tells which. */
  private confirmMinimum(x: Float64Array): void {
    try {
      this.set.nearest(x, x);
    } catch (error) {
      if (!(error instanceof EmptySet)) throw error;
    }
  }
}
