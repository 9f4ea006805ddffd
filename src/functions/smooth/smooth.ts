import type { Backend } from '../../backend/backend.js';
import type { Host } from '../../backend/host.js';
import type { Entries } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { type Numbers, show, toFinite } from '../../common/validate.js';
import { type Course, type LineRestriction, restrictionByGradients } from './line-restriction.js';
import type { Oracle, ValueAndGradient } from './oracle.js';

/** Upper bounds, or Infinity. */
export interface Constants {
  /** |D³f[u,u,v]| <= M ⟨∇²f u, u⟩ ‖v‖ */
  readonly M: number;
  /** The Lipschitz constants of the second and the third derivative. */
  readonly L2: number;
  readonly L3: number;
}

/** How large a function's argument can grow from a unit step in x: in any one entry, and in length. */
export interface Gain {
  readonly entry: number;
  readonly length: number;
}

/** Multiplications in a product with the Hessian, and in forming all of it if there is a faster way than products. */
export interface Cost {
  readonly product: number;
  readonly hessian?: number;
  /** Whether its oracle has a `shape`. */
  readonly hasShape?: boolean;
}

export type Hint = 'start' | 'ray';

/** A smooth convex function, for `minimize`. */
export abstract class SmoothFunction {
  /** Never set. It keeps other objects of the same shape from passing for this type. */
  declare protected readonly isSmoothFunction: true;
  /** @internal Whether it may be infinite somewhere. */
  readonly hasDomain: boolean = false;
  /** @internal */
  readonly isQuadratic: boolean = false;
  /** @internal Whether it is known never to be negative. */
  readonly isNonNegative: boolean = false;
  /** @internal False if its Hessian comes from differences. */
  readonly knowsHessian: boolean = true;
  /** @internal Names the part that cannot run on WebGPU, if there is one. */
  readonly cpuOnly: string | undefined;

  constructor(
    /** Absent where the function has a form in every dimension. */
    readonly dimension: number | undefined,
  ) {}

  /** f(x), in f64. */
  value(x: Numbers): number {
    return this.evaluate(toFinite('x', x, this.dimension)).value;
  }

  /** ∇f(x), in f64. */
  gradient(x: Numbers): Float64Array {
    return this.evaluate(toFinite('x', x, this.dimension)).gradient;
  }

  /** @internal In f64, from the user's own data. */
  abstract evaluate(x: Float64Array): ValueAndGradient;
  /** @internal The function times `scale`, on vectors of this size. */
  abstract load(backend: Backend, size: number, scale: number): Oracle;
  /** @internal */
  abstract cost(size: number): Cost;
  /** @internal */
  abstract constants(gain: Gain): Constants;
  /** @internal An upper bound on the slope far out along d. */
  abstract recession(d: Float64Array): number;
  /** @internal The usual size of the Hessian's diagonal, where it can be told. */
  abstract diagonal(size: number): Float64Array | undefined;

  /** @internal The same function for one solver, as `LinearMap.hostedOn` gives the same map. `size` is that of its argument. */
  hostedOn(_host: Host | undefined, _size?: number): SmoothFunction {
    return this;
  }

  /** @internal The value alone. */
  valueAt(x: Float64Array): number {
    return this.evaluate(x).value;
  }

  /** @internal Products with the Hessian at x, on the host, where they are exact. */
  hessianAt(_x: Float64Array): ((d: Float64Array) => Float64Array) | undefined {
    return undefined;
  }

  /** @internal The function times `scale`, along a course. */
  loadRestriction(backend: Backend, course: Course, scale: number): LineRestriction {
    return restrictionByGradients(this, backend, course, scale);
  }

  /** @internal The constant of self-concordance: an M with |φ'''| <= M φ''^(3/2) along all lines, or Infinity. */
  concordance(): number {
    return this.isQuadratic ? 0 : Infinity;
  }

  /** @internal A point that is likely to lie in the domain, or a ray along which it may fall for ever. */
  hint(_wanted: Hint): Float64Array | undefined {
    return undefined;
  }

  /**
   * @internal Where the domain is known: a smooth convex measure of how far x is from lying `margin` deep within it.
   * Entry i counts in multiples of `units` i.
   */
  shortfall(_x: Float64Array, _margin: number, _units: Entries): ValueAndGradient | undefined {
    return undefined;
  }

  /** @internal Whether it is known to be a sum of functions of one entry each. */
  get isSeparable(): boolean {
    return false;
  }
}

export function toSmooth(field: string, f: unknown, index?: number): SmoothFunction {
  if (f instanceof SmoothFunction) return f;
  const hint = typeof f === 'function' ? '; wrap it as smoothFunction({ value })' : '';
  const wanted = 'must be a smooth function, such as leastSquares or smoothFunction make';
  throw new InputError(field, `${wanted}, but is ${show(f)}${hint}`, index);
}

/** The product of bounds, in which 0 outweighs Infinity. */
export function boundOf(...factors: number[]): number {
  return factors.includes(0) ? 0 : factors.reduce((product, factor) => product * factor);
}
