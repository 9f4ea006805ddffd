/** A linear system as plain arrays, and a residual that shares no code with the library. */
import type { Bound } from '../index.js';
import type { Sparse } from './planted.js';

export interface PlainSystem {
  A: Sparse;
  lower?: Bound;
  upper?: Bound;
  xLower?: Bound;
  xUpper?: Bound;
}

export function expand(bound: Bound | undefined, length: number, absent: number): Float64Array {
  return typeof bound === 'object'
    ? Float64Array.from(bound)
    : new Float64Array(length).fill(bound ?? absent);
}

export function boundsOf(system: PlainSystem): Record<'lower' | 'upper' | 'xLower' | 'xUpper', Float64Array> {
  const { A, lower, upper, xLower, xUpper } = system;
  return {
    lower: expand(lower, A.rows, -Infinity),
    upper: expand(upper, A.rows, Infinity),
    xLower: expand(xLower, A.cols, -Infinity),
    xUpper: expand(xUpper, A.cols, Infinity),
  };
}

/** The largest distance from x to one constraint. */
export function distance(system: PlainSystem, x: ArrayLike<number>): number {
  const { rows, cols, rowPtr, colIndex, values } = system.A;
  const { lower, upper, xLower, xUpper } = boundsOf(system);
  let largest = 0;
  for (let i = 0; i < rows; i++) {
    let product = 0;
    let squares = 0;
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      product += values[k] * x[colIndex[k]];
      squares += values[k] ** 2;
    }
    const violation = Math.max(lower[i] - product, product - upper[i], 0);
    if (violation !== 0) largest = Math.max(largest, violation / Math.sqrt(squares));
  }
  for (let j = 0; j < cols; j++) largest = Math.max(largest, xLower[j] - x[j], x[j] - xUpper[j]);
  return largest;
}
