/** One item of `subjectTo`. Each kind has the form c(x) ∈ S, with a multiplier y_i for each entry of c. */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import type { SmoothFunction } from '../../functions/smooth/smooth.js';

/** c near a point. */
export interface Local {
  readonly x: Float64Array;
  readonly values: Float64Array;
  /** Of the rows of the Jacobian J, but 1 for a row of zeros. A miss over its norm is a distance. */
  readonly norms: Float64Array;
  /** Jᵀy */
  pullBack(y: Float64Array): Float64Array;
}

/** Multipliers with signs that S allows, and the largest y·v for v in S. */
export interface Prices {
  readonly y: Float64Array;
  readonly support: number;
}

export interface DeviceConstraint {
  /** values = c(x) */
  evaluate(x: Vector, values: Vector): Step;
  /** out += Jᵀy, with J at the point of the last `evaluate`. */
  addPull(y: Vector, out: Vector): Step;
  /** s = values - P(values) */
  excess(values: Vector, s: Vector): Step;
}

export interface Constraint {
  /** The entries of c. */
  readonly length: number;
  readonly work: number;
  readonly cpuOnly: string | undefined;
  at(x: Float64Array): Local;
  /** The projection P onto S. */
  nearest(values: Float64Array): Float64Array;
  /** Turns a miss of S, whose entries are already over their norms, into a distance in x. */
  distance(miss: Float64Array): number;
  prices(y: Float64Array, values: Float64Array): Prices;
  /** Whether it is known to hold for ever along d, from a point where it holds. */
  recedes(d: Float64Array): boolean;
  /** ρ/2 times the squared distance from c + y/ρ to S, where ρ is scaled to suit c near x. `unit` is a usual length. */
  penalty(y: Float64Array, rho: number, x: Float64Array, unit: number): Penalty;
  load(backend: Backend): DeviceConstraint;
}

export interface Penalty {
  readonly f: SmoothFunction;
  /** The y for which Jᵀy is the gradient of f at x. */
  multipliers(x: Float64Array): Float64Array;
}
