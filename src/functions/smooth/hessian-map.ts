/** The Hessian of a quadratic function, as a linear map. */

import type { Backend } from '../../backend/backend.js';
import { axpy, infinityNorm, scaledBy, tabulate } from '../../common/vectors.js';
import type { Product } from '../../kernels/compute.js';
import type { Input } from '../../kernels/expression.js';
import { ImplicitMap } from '../../operators/implicit/implicit-map.js';
import { stagedProduct } from '../../operators/kernel-product.js';
import type { DeviceMap, LinearMap } from '../../operators/linear-map.js';
import { selectRows } from '../../operators/matrix-input.js';
import { diagonal } from '../../operators/structured.js';
import type { SmoothFunction } from './smooth.js';

/** The entries are worked out, by a product for each column, if that takes no more than this. */
const MOST_PROBING_WORK = 5e7;
/** So far out, the gradient's constant part is lost in its rounding. */
const FAR = 2 ** 100;

/** Nothing if f is linear. */
export function hessianMapOf(f: SmoothFunction, size: number): LinearMap | undefined {
  const entries = f.isSeparable ? f.diagonal(size) : undefined;
  if (entries) return entries.some(Boolean) ? diagonal(entries) : undefined;
  const map = new HessianMap(f, size);
  return size * map.work <= MOST_PROBING_WORK ? selectRows(map, tabulate(size, Number)) : map;
}

class HessianMap extends ImplicitMap {
  protected readonly traits = { work: this.f.cost(this.cols).product, cpuOnly: this.f.cpuOnly };

  private readonly slope = this.f.evaluate(new Float64Array(this.cols)).gradient;

  constructor(
    private readonly f: SmoothFunction,
    size: number,
  ) {
    super(size, size);
  }

  apply(x: Float64Array, out: Float64Array): void {
    const t = FAR / (infinityNorm(x) || 1);
    out.set(scaledBy(axpy(this.f.evaluate(scaledBy(x, t)).gradient, -1, this.slope), 1 / t));
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    this.apply(y, out);
  }

  loadPlain(backend: Backend): DeviceMap {
    const oracle = this.f.load(backend, this.cols, 1);
    const zero = backend.vector(this.cols);
    backend.bind([oracle.gradient(zero, backend.vector(this.cols)), oracle.expand(zero)])();
    const product = (input: Input): Product =>
      stagedProduct(backend, input, this.rows, (d, out) => oracle.hessianTimes(d, out));
    return { times: product, transposeTimes: product };
  }
}
