import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { InputError } from '../common/errors.js';
import { checkArray, type Numbers, show, toFinite } from '../common/validate.js';
import { axpy, norm } from '../common/vectors.js';
import type { Grid } from './grid.js';
import type { Lmo } from './lmo.js';

/** Sets on a back end. Their vectors lie one after another. */
export interface Batch {
  /** Builds the outer sets that stand in for sets with no projection. */
  linearise?(at: Vector): Step;
  /** r = z - P(z) */
  residual(z: Vector, r: Vector): Step;
  /** out = (I - J) d, with J a generalised Jacobian of P at z. It must follow `residual` at that z. */
  curvature(z: Vector, d: Vector, out: Vector): Step;
}

/** A closed convex set. */
export abstract class ConvexSet {
  /** Never set. It keeps other objects of the same shape from passing for this type. */
  declare protected readonly isConvexSet: true;
  /** @internal About how far from 0 it is centred. Its projection has the rounding of that size, however small x is. */
  readonly offset: number = 0;
  /** @internal */
  readonly batchKey: unknown = this.constructor;
  /** @internal Whether it has a projection. */
  readonly isExact: boolean = true;
  /** @internal Names the part that cannot run on WebGPU, if there is one. */
  readonly cpuOnly: string | undefined;

  constructor(
    /** Absent where the set has a form in every dimension. */
    readonly dimension: number | undefined,
  ) {}

  /** The nearest point. For a level set, that of its outer half-space at x. */
  project(x: Numbers): Float64Array {
    const v = toFinite('x', x, this.dimension);
    return this.nearest(v, v);
  }

  /** For a level set it is the value over the subgradient's norm, which is a lower bound. */
  distance(x: Numbers): number {
    return norm(residualOf(this, toFinite('x', x, this.dimension)));
  }

  /** @internal P(v) in f64, as a new vector. A level set takes its outer half-space at `base`. */
  abstract nearest(v: Float64Array, base: Float64Array): Float64Array;

  /** @internal The point of the set that x stands for, where rounding has carried x out of it. */
  settle(x: Float64Array): Float64Array {
    return this.nearest(x, x);
  }

  /** @internal Loads this set together with others of its length and its `batchKey`. */
  abstract load(grid: Grid, sets: readonly this[], useModuli: boolean): Batch;

  /** @internal A point of the set with the least g·x, for the bounded sets that can tell. */
  extremePoint(_g: Float64Array): Float64Array | undefined {
    return undefined;
  }

  /** @internal The same on a back end, from g into s. */
  loadLmo(_backend: Backend, _g: Vector, _s: Vector): Lmo | undefined {
    return undefined;
  }

  /** @internal The size of a residual v - P(v), relative to that of the terms of v. */
  relativeSize(residual: Float64Array, terms: number): number {
    return norm(residual) / (terms + this.offset);
  }

  /** @internal Multiplications in a projection, beyond a few for each entry. */
  work(): number {
    return 0;
  }

  /** @internal The sets of which it is the product. */
  pieces(length: number): Piece[] {
    return [{ set: this, length }];
  }
}

/** A set, on a vector of some length. */
export interface Piece {
  readonly set: ConvexSet;
  readonly length: number;
}

export function toSet(field: string, set: unknown, index?: number): ConvexSet {
  if (set instanceof ConvexSet) return set;
  throw new InputError(field, `must be a set, such as box or ball make, but is ${show(set)}`, index);
}

export function toSets(field: string, sets: unknown): ConvexSet[] {
  return Array.from(checkArray(field, sets), (set, index) => toSet(field, set, index));
}

/** v - P(v) */
export function residualOf(set: ConvexSet, v: Float64Array): Float64Array {
  return axpy(v, -1, set.nearest(v, v));
}
