/**
 * The f64 test that sets do not meet, and that x minimises F = Σ distance² over the hard set. With g the part of the
 * gradient that this set does not absorb, any solution is at least F/‖g‖ away.
 */

import { excess } from '../../common/bounds.js';
import { nearOne, unitFree } from '../../common/units.js';
import { axpy, dot, hadamard, infinityNorm, norm, scaledBy } from '../../common/vectors.js';
import { solveByDirections } from '../../numerics/iterative/conjugate-directions.js';
import { Box } from '../../sets/box.js';
import { type ConvexSet, residualOf } from '../../sets/convex-set.js';
import type { Output } from './output.js';
import type { Scale } from './scale.js';

/** The pulls must cancel to this share of the tolerance, and show that no solution is within this many times 1 + ‖x‖. */
const USUAL = { share: 1e-2, radius: 1e4 };
/** Where g is no more than rounding, so that nothing could lower it, they must cancel to this share, and clear this. */
const LEAST = { share: 1e-6, radius: 10 };

/** The 1 gives way to the size of the data where that is more than this factor from it. */
const ORDINARY_SPAN = 100;

/** `images` has x, and then its image under each output. */
export function isLeastViolation(
  { all, hard, scale }: { all: readonly Output[]; hard: ConvexSet | undefined; scale: Scale },
  images: readonly Float64Array[],
  tolerance: number,
): boolean {
  const [x] = images;
  const unit = nearOne(scale.length() || 1, ORDINARY_SPAN);
  const outside = hard ? norm(residualOf(hard, x)) : 0;
  if (unitFree(outside, outside && outside / (norm(x) + scale.length())) > tolerance) return false;
  let g: Float64Array = new Float64Array(x.length);
  let F = 0;
  let terms = 0;
  let entries = 0;
  const violated: [output: Output, size: number][] = [];
  for (const [k, output] of all.entries()) {
    if (k === 0 && hard) continue;
    const residuals = output.sets.map((set) => residualOf(set, images[k]));
    const squares = residuals.reduce((sum, r) => sum + dot(r, r), 0);
    if (squares === 0) continue;
    F += squares;
    entries += output.length * residuals.length;
    terms += residuals.reduce((sum, r) => sum + norm(hadamard(r, output.rowNorms())) ** 2, 0);
    g = axpy(g, 1, output.pullBack(residuals.reduce((sum, r) => axpy(sum, 1, r))));
    violated.push([output, Math.sqrt(squares)]);
  }
  if (!(F > 0 && F < Infinity)) return false;
  if (hard && terms > 0) {
    // This is (x - P(x - tg))/t, but keeps the entries of g that are too small to move x.
    g = axpy(g, terms / F, residualOf(hard, axpy(x, -F / terms, g)));
  }

  const isRounding = norm(g) <= 16 * Number.EPSILON * (terms / F) * Math.sqrt(entries) * norm(x);
  const { share, radius } = isRounding
    ? LEAST
    : { ...USUAL, share: Math.min(USUAL.share * tolerance, LEAST.share) };
  if (!(norm(g) <= Math.min(share * Math.sqrt(terms), F / (radius * (unit + norm(x)))))) return false;
  const units = scale.yardstick?.units.cols;
  if (units && infinityNorm((!hard && flatPull(scale, images)) || g, units) > F / radius) return false;
  const outputs = violated.map(([output]) => output);
  if (x.length <= FEW_UNKNOWNS && hasValley(all, hard, outputs, x, g, F)) return false;
  if (!hard && hasLooseEntry(all[0], x, g, F)) return false;
  // A variable with a short column could still go far. Only a box leaves the entries of g apart.
  if (hard && !(hard instanceof Box)) return true;
  return g.every(
    (entry, j) =>
      Math.abs(entry) <=
      LEAST.share * violated.reduce((sum, [output, size]) => sum + size * output.columnNorms()[j], 0),
  );
}

/** g of boxes and slabs, from their rows. A projection loses the pull on a large entry in its rounding. */
function flatPull(scale: Scale, images: readonly Float64Array[]): Float64Array | undefined {
  const polyhedron = scale.isPolyhedral ? scale.polyhedron() : undefined;
  if (!polyhedron) return undefined;
  const { A, rowBounds, box, product } = polyhedron;
  const ofRows = A.transposeTimes(product(images).map((value, i) => excess(value, rowBounds, i)));
  return images[0].map((entry, j) => ofRows[j] + excess(entry, box, j));
}

const FEW_UNKNOWNS = 64;

/** Columns that are nearly parallel, as Unix times are to a column of ones, hide a long way down behind a small g. */
function hasValley(
  all: readonly Output[],
  hard: ConvexSet | undefined,
  violated: readonly Output[],
  x: Float64Array,
  g: Float64Array,
  F: number,
): boolean {
  if (!violated.some(({ A }) => A)) return false;
  const gram = (d: Float64Array): Float64Array =>
    violated.reduce((sum, output) => axpy(sum, 1, output.pullBack(output.image(d))), scaledBy(d, 0));
  const units = x.map(
    (_, j) => 1 / (Math.hypot(...violated.map(({ columnNorms }) => columnNorms()[j])) || 1),
  );
  const moved = axpy(x, -1, solveByDirections(gram, g, units, 0));
  const next = hard?.nearest(moved, moved) ?? moved;
  const distances = all.flatMap((output) =>
    output.sets.map((set) => norm(residualOf(set, output.image(next)))),
  );
  return Math.hypot(...distances) ** 2 < (1 - TRIAL_SHARE) * F;
}

/** So many entries are tried, each with the step that would take this share off F if F were linear. */
const [MOST_TRIALS, TRIAL_SHARE] = [32, 1e-2];

/** An entry in a large unit of its own has only small pulls, however far it could go. It shows in pulls that do not cancel. */
function hasLooseEntry({ sets }: Output, x: Float64Array, g: Float64Array, F: number): boolean {
  const squaresAt = (point: Float64Array): number =>
    sets.reduce((sum, set) => sum + norm(residualOf(set, point)) ** 2, 0);
  const pulls = sets.reduce((sum, set) => axpy(sum, 1, residualOf(set, x).map(Math.abs)), scaledBy(x, 0));
  const own = squaresAt(x);
  const suspects = [...x.keys()]
    .filter((j) => pulls[j] > 0 && Math.abs(g[j]) > 1e-3 * pulls[j])
    .slice(0, MOST_TRIALS);
  return suspects.some(
    (j) => squaresAt(x.with(j, x[j] - (TRIAL_SHARE * F) / (2 * g[j]))) < own - (TRIAL_SHARE * F) / 4,
  );
}
