/**
 * How every check is freed of the user's units. An error has two measures: the absolute one, which `tolerance` bounds
 * on data of ordinary size, and the relative one, against the terms in which it arises. docs/solving.md says more.
 */

/** Terms down to this many times below 1 count as ordinary. From its square on, only the relative measure counts. */
const ORDINARY = 10;
/** Beside terms this large, the default tolerance is about fifty roundings, and no more can be asked. */
const LARGE = 1e8;
/** A larger relative error is no rounding, and its absolute measure stands. */
const NEAR_ROUNDING = 1e-9;

/** The absolute error, but raised where small units would hide it, and lowered where large ones leave only rounding. */
export function unitFree(absolute: number, relative: number, ofRounding = relative): number {
  const raised = relative && relative * Math.min(1, relative / (ORDINARY ** 2 * absolute));
  return Math.min(Math.max(absolute, raised), ofRounding < NEAR_ROUNDING ? LARGE * ofRounding : Infinity);
}

/** Whether `unitFree` would raise an error, and whether it would lower it. Each spares the work of a closer measure. */
export const isRaised = (absolute: number, relative: number): boolean => relative > ORDINARY * absolute;
export const isLowered = (absolute: number, relative: number): boolean =>
  relative < NEAR_ROUNDING && LARGE * relative < absolute;

/** 1, where that is within a factor `span` of `size`, and otherwise the nearest number that is. */
export function nearOne(size: number, span: number): number {
  return Math.max(size / span, Math.min(1, size * span));
}

/** In binary digits, the standard deviation of units beyond which methods need them evened out. */
const UNEVEN = 4;

/** Sizes that are 0 or not finite do not count. */
export function isUneven(sizes: Float64Array): boolean {
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let j = 0; j < sizes.length; j++) {
    const log = Math.log(Math.abs(sizes[j])) * Math.LOG2E;
    if (!Number.isFinite(log)) continue;
    count++;
    sum += log;
    squares += log * log;
  }
  return squares / count - (sum / count) ** 2 > UNEVEN ** 2;
}

/** Whether a size is too far from 1 for a method that starts by taking it for 1. */
export function isOdd(size: number): boolean {
  return nearOne(size, ORDINARY ** 3) !== 1;
}
