/**
 * A row with a big M or a huge bound may hold to the tolerance, and yet be missed by the whole of a small variable. The
 * bounds that the rows imply show that.
 */
import { excess } from '../../common/bounds.js';
import { describeConstraint, refer } from './constraints.js';
import type { FarkasCheck } from './proof/farkas-check.js';

/** A variable may lie beyond its implied bounds by this share of its size, or by this many tolerances of it. */
const [LEAST_SHARE, SLACK] = [1e-3, 100];

/** A clause for the message, if x leaks. */
export function describeLeak(
  { constraints, yardstick, impliedBox }: FarkasCheck,
  x: Float64Array,
  tolerance: number,
): string | undefined {
  const box = impliedBox();
  const share = Math.max(LEAST_SHARE, SLACK * tolerance);
  const leaking = x.findIndex((entry, j) => {
    const beyond = Math.abs(excess(entry, box, j));
    const crossing = box.lower[j] - box.upper[j];
    if (!(beyond > 0)) return false;
    const least = share * Math.min(1, yardstick.units.cols[j]);
    return beyond > least + share * Math.abs(entry) || crossing > least;
  });
  if (leaking < 0) return undefined;
  return `, but ${describeConstraint(refer(constraints, 'variable', leaking))} lies beyond the bounds that the rows imply`;
}
