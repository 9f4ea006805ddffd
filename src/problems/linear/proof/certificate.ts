/**
 * Farkas certificates: multipliers y whose combination of the rows no x within its bounds can meet.
 *
 * With g = Aᵀy, every feasible x has g·x <= s = Σ y_i (upper_i if y_i > 0, else lower_i). The variable bounds
 * give g·x >= t. So t > s is a contradiction.
 */
import type { Bounds } from '../../../common/bounds.js';
import type { Yardstick } from '../yardstick.js';

/** The contradiction must exceed rounding by this share of its terms' sizes. */
const MARGIN = 1e-10;
/** How small an entry of g must be if it points to an infinite bound, and so has to be left out. */
const NEGLIGIBLE = 1e-8;
/** Multipliers that miss the allowance by more than this factor are not worth pruning. */
export const NEAR_MISS = 1e3;
const [LEAST_ORDINARY, LARGEST_ORDINARY] = [1e-4, 1e2];

export interface FarkasCertificate {
  readonly y: Float64Array;
  readonly g: Float64Array;
  /** t - s */
  readonly gap: number;
  /** Whether the gap clears rounding. */
  readonly contradicts: boolean;
  /** The largest entry of g that was left out. */
  readonly leftOut: number;
  /** The most that entry j may be, if it is left out. */
  allowance(j: number): number;
  /** The largest share of its allowance that such an entry takes. Beyond NEAR_MISS, it may be less than that. */
  readonly strain: number;
}

export function combine(yardstick: Yardstick, y: Float64Array, g: Float64Array): FarkasCertificate {
  const { rowBounds, box } = yardstick.constraints;
  const { rowNorms } = yardstick.matrix;
  let gap = 0;
  let sizes = 0;
  let largestRow = 0;
  for (let i = 0; i < y.length; i++) {
    if (y[i] === 0) continue;
    const term = y[i] * rowBound(rowBounds, i, y[i]);
    gap -= term;
    sizes += Math.abs(term);
    largestRow = Math.max(largestRow, Math.abs(y[i]) * rowNorms[i]);
  }
  let leftOut = 0;
  for (let j = 0; j < g.length; j++) {
    const bound = variableBound(box, j, g[j]);
    if (Number.isFinite(bound)) {
      gap += g[j] * bound;
      sizes += Math.abs(g[j] * bound);
    } else leftOut = Math.max(leftOut, Math.abs(g[j]));
  }
  const contradicts = gap > MARGIN * sizes;
  const allowance = (j: number): number =>
    NEGLIGIBLE * Math.min(gap / reachOf(yardstick.units.cols[j]), largestRow);
  // Far from a proof, this part of the strain spares the units.
  let strain = contradicts ? leftOut && leftOut / (NEGLIGIBLE * largestRow) : Infinity;
  for (let j = 0; j < g.length && strain > 0 && strain <= NEAR_MISS; j++) {
    if (g[j] !== 0 && !Number.isFinite(variableBound(box, j, g[j])))
      strain = Math.max(strain, Math.abs(g[j]) / allowance(j));
  }
  return { y, g, gap, contradicts, leftOut, allowance, strain };
}

/** The proof rules out all x up to this over NEGLIGIBLE. It is 1 for a variable of ordinary size. */
function reachOf(unit: number): number {
  return Math.max(unit / LARGEST_ORDINARY, Math.min(1, unit / LEAST_ORDINARY));
}

export function holds({ strain }: FarkasCertificate): boolean {
  return strain <= 1;
}

/** The bound of row i to which the multiplier y points. */
export function rowBound({ lower, upper }: Bounds, i: number, y: number): number {
  return y > 0 ? upper[i] : lower[i];
}

/** The bound at which g x_j is least. */
export function variableBound({ lower, upper }: Bounds, j: number, g: number): number {
  return g > 0 ? lower[j] : upper[j];
}

/** y without the entries that point to an infinite bound. It is y itself if there are none. */
export function admissible(y: Float64Array, rowBounds: Bounds): Float64Array {
  let cleaned = y;
  for (let i = 0; i < y.length; i++) {
    if (y[i] === 0 || Number.isFinite(rowBound(rowBounds, i, y[i]))) continue;
    if (cleaned === y) cleaned = y.slice();
    cleaned[i] = 0;
  }
  return cleaned;
}
