/** What methods and checks ask of a smooth function, or of a map. */
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import type { ResidentMatrix } from '../../operators/resident.js';

/** Along a direction d: dᵀ∇²f d, and an r with |D³f[d,d,d]| <= r dᵀ∇²f d all along the line. */
export type Line = Record<'curvature' | 'reach', Scalar>;

/** A smooth function on a back end. */
export interface Oracle {
  /** out = ∇f(x). With `moved`, x is the last point plus that multiple of the d of `along`, which saves a product. */
  gradient(x: Vector, out: Vector, moved?: Scalar): Step;
  /** Makes x, the point of the last gradient, that of the higher derivatives. Later gradients leave it so. */
  expand(x: Vector): Step;
  hessianTimes(d: Vector, out: Vector): Step;
  /** out = D³f[d,d] */
  third(d: Vector, out: Vector): Step;
  /** Adds its curvature to the line's, and raises the line's reach to its own. */
  along(d: Vector, line: Line): Step;
  /** Adds the Hessian to the lower triangle of H, where that is faster than a product for each column. */
  addHessian?(H: ResidentMatrix): Step;
  /** Where the Hessian is diag(weights), plus scale · v vᵀ if there is a `rankOne`. */
  readonly shape?: { weights: Vector; rankOne?: { v: Vector; scale: number } };
}

export interface ValueAndGradient {
  readonly value: number;
  readonly gradient: Float64Array;
  /** A bound on the gradient's error, where it comes from differences. */
  readonly error?: number;
}

/** A map on a back end. */
export interface MapOracle {
  /** out = F(x) */
  apply(x: Vector, out: Vector): Step;
  /** Makes x, the point of the last `apply`, that of the derivatives. */
  expand(x: Vector): Step;
  jacobianTimes(d: Vector, out: Vector): Step;
  /** out = D²F[d,d] */
  second(d: Vector, out: Vector): Step;
}
