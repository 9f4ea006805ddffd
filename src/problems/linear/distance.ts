/** How far a point is from its constraints, in f64 on the original data. */
import type { Bounds } from '../../common/bounds.js';
import { type ConstraintRef, type Constraints, refer } from './constraints.js';
import type { PreparedMatrix } from './prepared-matrix.js';

export interface Distance {
  /** NaN if any value is not finite. */
  readonly distance: number;
  /** The constraint that is so far away, if any is violated. */
  readonly worst?: ConstraintRef;
}

/** The largest distance to one constraint. If `relative`, each is over 1 + the size of the bound that it misses. */
export function largestDistance(
  constraints: Constraints,
  matrix: PreparedMatrix,
  x: Float64Array,
  relative = false,
): Distance {
  const row = farthest(matrix.product(x), constraints.rowBounds, relative, matrix.rowNorms);
  const variable = farthest(x, constraints.box, relative);
  const distance = Math.max(row.distance, variable.distance);
  if (!(distance > 0)) return { distance };
  const isRow = row.distance >= variable.distance;
  return { distance, worst: refer(constraints, isRow ? 'row' : 'variable', (isRow ? row : variable).index) };
}

function farthest(
  values: Float64Array,
  { lower, upper }: Bounds,
  relative: boolean,
  norms?: Float64Array,
): { distance: number; index: number } {
  let distance = 0;
  let index = -1;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) return { distance: Number.NaN, index: i };
    const norm = norms ? norms[i] : 1;
    // Few rows beat the farthest so far, so this branch is well predicted.
    const most = distance * norm;
    if (lower[i] - values[i] <= most && values[i] - upper[i] <= most) continue;
    const violation = Math.max(lower[i] - values[i], values[i] - upper[i]);
    if (violation <= 0) continue;
    const bound = values[i] < lower[i] ? lower[i] : upper[i];
    const scaled = violation / (relative && norm > 0 ? norm + Math.abs(bound) : norm);
    if (scaled > distance) {
      distance = scaled;
      index = i;
    }
  }
  return { distance, index };
}
