/** Farkas certificates: multipliers y whose combination of the rows no x within its bounds can meet. */
import type { Constraints } from './constraints.js';

/** The contradiction must exceed rounding by this share of its terms' sizes. */
const MARGIN = 1e-10;
/** How small an entry of Aᵀy must be if it points to an infinite bound, and so has to be left out. */
const NEGLIGIBLE = 1e-8;

/**
 * With g = Aᵀy, every feasible x has g·x <= s = Σ y_i (upper_i if y_i > 0, else lower_i).
 * The variable bounds give g·x >= t. So t > s is a contradiction.
 */
export function provesInfeasible(
  { A, rowBounds, box }: Constraints,
  rowNorms: Float64Array,
  y: Float64Array,
): boolean {
  let gap = 0;
  let sizes = 0;
  let largestRow = 0;
  for (let i = 0; i < A.rows; i++) {
    if (y[i] === 0) continue;
    const term = y[i] * (y[i] > 0 ? rowBounds.upper[i] : rowBounds.lower[i]);
    gap -= term;
    sizes += Math.abs(term);
    largestRow = Math.max(largestRow, Math.abs(y[i]) * rowNorms[i]);
  }
  if (!Number.isFinite(gap)) return false;

  const g = new Float64Array(A.cols);
  A.adjoint(y, g);
  let leftOut = 0;
  for (let j = 0; j < A.cols; j++) {
    const bound = g[j] > 0 ? box.lower[j] : box.upper[j];
    if (Number.isFinite(bound)) {
      gap += g[j] * bound;
      sizes += Math.abs(g[j] * bound);
    } else leftOut = Math.max(leftOut, Math.abs(g[j]));
  }
  return gap > MARGIN * sizes && leftOut <= NEGLIGIBLE * Math.min(gap, largestRow);
}
