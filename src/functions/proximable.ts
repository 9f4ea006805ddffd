import type { Backend } from '../backend/backend.js';
import { norm, plus } from '../common/vectors.js';
import type { Prox } from '../numerics/fista.js';

/** A convex function whose prox is cheap, for the `g` of `minimize`. */
export abstract class Proximable {
  /** `dimension` is absent where the function has a form in every dimension. */
  constructor(readonly dimension: number | undefined) {}

  /** @internal At a point of its domain. */
  abstract valueAt(x: Float64Array): number;
  /** @internal The prox with the step 1, in f64, as a new vector. */
  abstract prox(z: Float64Array): Float64Array;
  /** @internal */
  abstract load(backend: Backend, size: number): Prox;
  /** @internal Any one, at a point of its domain. */
  abstract subgradient(x: Float64Array): Float64Array;
  /** @internal A direction near d that never leaves the domain, and the slope far out along it. */
  abstract recession(d: Float64Array): { ray: Float64Array; slope: number };
  /** @internal Weights near these, for which the prox can take a step for each entry. */
  abstract conform(weights: Float64Array): Float64Array | undefined;

  /** @internal The nearest point of its domain. */
  enter(x: Float64Array): Float64Array {
    return x;
  }

  /** @internal What x - prox(x - gradient) may fail to show, as a slope vanishes in the rounding of a huge x. */
  lostToRounding(x: Float64Array, gradient: Float64Array): number {
    const slopes = plus(gradient, 1, this.subgradient(x));
    return norm(slopes.filter((slope, j) => Math.abs(slope) <= Number.EPSILON * Math.abs(x[j])));
  }

  /** @internal Throws unless it can act on a vector of this size. */
  checkSize(_size: number): void {}

  /** @internal Whether the zeros of its prox are worth having exactly. */
  get makesZeros(): boolean {
    return false;
  }

  /** @internal Names the part that cannot run on WebGPU, if there is one. */
  get cpuOnly(): string | undefined {
    return undefined;
  }
}
