/** Row and column scales that even out a matrix's entries. */

import type { Pause } from '../../backend/platform.js';
import { isUneven } from '../../common/units.js';
import { quotient, scaledBy } from '../../common/vectors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import type { Units } from './natural-units.js';

const RUIZ_PASSES = 10;
/** Largest entries within this factor of 1 need no further pass. */
const EVEN = 1.1;
/** A column of rounding dust must not be blown up, and its cost and curvature with it. */
const MOST_GROWTH = 1e4;

export interface Scales {
  readonly rows: Float64Array;
  readonly cols: Float64Array;
}

/** diag(scales.rows) · A · diag(scales.cols), with no copy of A. */
export interface ScaledMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly work: number;
  readonly scales: Scales;
  /** The same matrix, as scales of the one that a back end holds. */
  readonly ofLoaded: Scales;
  times(x: Float64Array): Float64Array;
  transposeTimes(y: Float64Array): Float64Array;
}

/**
 * Starts from `rowScale`, or from the natural `units` if those are uneven. Divides rows and columns by the square root
 * of their largest entry (Ruiz), and then once by the square root of their 1-norm (Pock and Chambolle). Empty ones keep
 * their scale. `loaded` is A at `rowScale` on a back end, which may do the passes unless the units are uneven.
 */
export async function equilibrate(
  A: CsrMatrix,
  rowScale: Float64Array,
  pause: Pause,
  units?: Units,
  loaded?: DeviceMap,
): Promise<Scales> {
  const startsUneven = units && isUneven(units.cols);
  const scales = startsUneven
    ? { rows: units.rows.map((unit) => 1 / unit), cols: units.cols.slice() }
    : { rows: rowScale.slice(), cols: new Float64Array(A.cols).fill(1) };
  const most = units ? scaledBy(scales.cols, MOST_GROWTH) : undefined;
  const onDevice = startsUneven ? undefined : loaded?.measureScaled?.();
  const measure = async (isSummed: boolean): Promise<Scales> =>
    onDevice?.({ rows: quotient(scales.rows, rowScale), cols: scales.cols }, isSummed) ??
    A.measureScaled(scales, isSummed);
  for (let pass = 0; pass < RUIZ_PASSES; pass++) {
    if (divideByRoots(scales, await measure(false), most) < EVEN) break;
    await pause();
  }
  divideByRoots(scales, await measure(true), most);
  return scales;
}

/** Gives the largest factor by which a size missed 1. */
function divideByRoots(scales: Scales, sizes: Scales, most?: Float64Array): number {
  let spread = 1;
  for (const side of ['rows', 'cols'] as const) {
    const scale = scales[side];
    const size = sizes[side];
    for (let i = 0; i < size.length; i++) {
      if (size[i] === 0) continue;
      scale[i] /= Math.sqrt(size[i]);
      if (side === 'cols' && most && scale[i] > most[i]) scale[i] = most[i];
      else spread = Math.max(spread, size[i], 1 / size[i]);
    }
  }
  return spread;
}
