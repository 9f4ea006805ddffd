/** Where the interior-point method starts: at the x of least squared violations, much as Mehrotra proposes. */
import type { Pause } from '../../backend/platform.js';
import { excess } from '../../common/bounds.js';
import { axpy, infinityNorm, tabulate } from '../../common/vectors.js';
import { type DirectKkt, PINNED } from '../../numerics/sparse/kkt.js';

import type { Goal, Stacked } from './stacked.js';

/** w = (x, Ax), how far that may be from a solution, and the factor by which the multipliers are likely to be larger. */
export async function leastSquaresStart(
  stacked: Stacked,
  { bounds, cost, curvature, softness }: Goal,
  kkt: DirectKkt,
  pause: Pause,
): Promise<{ w: Float64Array; unit: number; dualScale: number }> {
  const { cols, size } = stacked;
  const { lower, upper } = bounds;
  const violations = (w: Float64Array): Float64Array => tabulate(size, (p) => excess(w[p], bounds, p));
  const stiffness = (p: number): number => {
    if (lower[p] === upper[p]) return p < cols ? PINNED : 1e-6;
    return p >= cols && lower[p] === -Infinity && upper[p] === Infinity ? PINNED : 1;
  };
  const nearest = tabulate(cols, (j) => -excess(0, bounds, j));
  await kkt.prepare(tabulate(size, stiffness), pause);
  const shift = (await kkt.solve(violations(stacked.lift(nearest)), pause)).subarray(0, cols);
  const x = axpy(nearest, -1, shift);
  const w = stacked.lift(x);
  const unit = Math.max(infinityNorm(violations(w)), infinityNorm(shift) / 10) || 1;

  const usualBend = stacked.curvatures.reduce((sum, entry) => sum + entry, 0) / cols;
  const bend = curvature && curvature * Math.max(infinityNorm(stacked.curve(x)) / unit, usualBend);
  return {
    w,
    unit,
    dualScale: Math.max(infinityNorm(cost) / unit, bend) || 1 / (infinityNorm(softness) || 1),
  };
}
