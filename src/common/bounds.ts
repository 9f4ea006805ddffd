import { InputError } from './errors.js';
import { isArray, type Numbers, show, toFloat64 } from './validate.js';

/** One number for all entries, or one for each. */
export type Bound = number | Numbers;

/** lower <= upper, entry by entry; an absent side is infinite. */
export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Modelling tools write 1e20 or 1e30 for "no bound". Taken at its word, it would wreck every norm. */
export const INFINITE_BOUND = 1e20;

type NamedBound = readonly [field: string, bound: Bound | undefined];

function toSide([field, bound]: NamedBound, length: number, absent: number): Float64Array {
  const given = bound === undefined ? absent : bound;
  const uniform = typeof given === 'number';
  if (!uniform && !isArray(given)) {
    throw new InputError(field, `must be a number or an array, but is ${show(given)}`);
  }
  const side = uniform ? Float64Array.of(given) : new Float64Array(toFloat64(field, given, length));
  for (let i = 0; i < side.length; i++) {
    if (Math.abs(side[i]) < INFINITE_BOUND) continue;
    if (Math.sign(side[i]) !== Math.sign(absent)) {
      const reason = Number.isNaN(side[i])
        ? 'is not a number'
        : 'counts as infinite and excludes every point';
      throw new InputError(field, `is ${side[i]}, which ${reason}`, uniform ? undefined : i);
    }
    side[i] = absent;
  }
  return uniform ? new Float64Array(length).fill(side[0]) : side;
}

/** Validated copies of a pair of bounds. A side that is left out is that of `old`, or infinite. */
export function toBounds(low: NamedBound, high: NamedBound, length: number, old?: Bounds): Bounds {
  const lower = old && low[1] === undefined ? old.lower : toSide(low, length, -Infinity);
  const upper = old && high[1] === undefined ? old.upper : toSide(high, length, Infinity);
  for (let i = 0; i < length; i++) {
    if (lower[i] > upper[i]) {
      throw new InputError(low[0], `is ${lower[i]}, which is above ${high[0]}[${i}] = ${upper[i]}`, i);
    }
  }
  return { lower, upper };
}

/** How far `value` lies above (positive) or below (negative) bounds i. */
export function excess(value: number, { lower, upper }: Bounds, i: number): number {
  return value < lower[i] ? value - lower[i] : value > upper[i] ? value - upper[i] : 0;
}

/** Moves `x` to the nearest point within the bounds, and returns it. */
export function clampInto(x: Float64Array, { lower, upper }: Bounds): Float64Array {
  for (let j = 0; j < x.length; j++) {
    if (x[j] < lower[j]) x[j] = lower[j];
    else if (x[j] > upper[j]) x[j] = upper[j];
  }
  return x;
}

/** The directions in which one can go for ever within the bounds. */
export function recessionCone({ lower, upper }: Bounds): Bounds {
  const atOrigin = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
  return { lower: lower.map(atOrigin), upper: upper.map(atOrigin) };
}
