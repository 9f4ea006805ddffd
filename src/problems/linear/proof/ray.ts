/** Rays: directions that no constraint blocks, and along which the cost falls. */

import { excess, recessionCone } from '../../../common/bounds.js';
import { lazy } from '../../../common/cache.js';
import { dot, infinityNorm } from '../../../common/vectors.js';
import type { Constraints } from '../constraints.js';
import type { PreparedMatrix } from '../prepared-matrix.js';
import { CANCELLED, prunings, type Search } from './pruning.js';

/** The fall in cost must exceed rounding by this share of its terms' sizes. */
const MARGIN = 1e-9;
/** And it must be this many times any row's rise, each as a share of its terms. */
const CLEARANCE = 1e6;
/** A direction that a row blocks at a wider angle than this is not worth pruning. */
const NEAR_MISS = 1e-5;

/** A ray near one of the proposals. `units` has the usual size of each variable. */
export function findRay(
  { A, rowBounds, box }: Constraints,
  matrix: PreparedMatrix,
  units: Float64Array,
  cost: Float64Array,
  proposals: readonly Float64Array[] = [],
): Search<Float64Array> {
  const [rowCone, boxCone] = [rowBounds, box].map(recessionCone);
  const rises = (d: Float64Array): Float64Array =>
    A.times(d).map((Ad, i) => Math.abs(excess(Ad, rowCone, i)));

  function isRay(d: Float64Array): boolean {
    const fall = -dot(cost, d) / dot(cost.map(Math.abs), d.map(Math.abs));
    if (!(fall > MARGIN)) return false;
    const terms = matrix.termSizes('times', d);
    const share = Math.min(CANCELLED, fall / CLEARANCE);
    return rises(d).every((rise, i) => rise <= share * terms[i]);
  }

  const weights = units.map((unit) => 1 / unit);
  const rowWeights = lazy(() => matrix.termSizes('times', units).map((size) => 1 / (size || 1)));
  let near = false;
  for (const proposal of proposals) {
    const d = proposal.map((entry, j) => entry - excess(entry, boxCone, j));
    if (!(dot(cost, d) < 0 && infinityNorm(rises(d), rowWeights()) <= NEAR_MISS * infinityNorm(d, weights)))
      continue;
    near = true;
    // Variables with no cost may merely drift along, and the ray should not blame them.
    for (const direction of [d.map((entry, j) => (cost[j] ? entry : 0)), d])
      for (const proof of prunings(direction, weights)) if (isRay(proof)) return { proof, near };
  }
  return { near };
}
