/**
 * The f64 test that sets do not meet, and that x minimises F = Σ distance² over the hard set. With g the part of the
 * gradient that this set does not absorb, any solution is at least F/‖g‖ away.
 */
import { dot, norm, plus, times } from '../../common/vectors.js';
import { Box } from '../../sets/box.js';
import { type ConvexSet, residualOf } from '../../sets/convex-set.js';
import type { Output } from './output.js';

/** The pulls must cancel to this share of the tolerance, and show that no solution is within this many times 1 + ‖x‖. */
const USUAL = { share: 1e-2, radius: 1e4 };
/** Where g is no more than rounding, so that nothing could lower it, they must cancel to this share, and clear this. */
const LEAST = { share: 1e-6, radius: 10 };

/** `images` has x, and then its image under each output. */
export function isLeastViolation(
  { all, hard }: { all: readonly Output[]; hard: ConvexSet | undefined },
  images: readonly Float64Array[],
  tolerance: number,
): boolean {
  const [x] = images;
  if (hard && norm(residualOf(hard, x)) > tolerance) return false;
  let g: Float64Array = new Float64Array(x.length);
  let [F, terms, entries] = [0, 0, 0];
  const violated: [output: Output, size: number][] = [];
  for (const [k, output] of all.entries()) {
    if (k === 0 && hard) continue;
    const residuals = output.sets.map((set) => residualOf(set, images[k]));
    const squares = residuals.reduce((sum, r) => sum + dot(r, r), 0);
    if (squares === 0) continue;
    F += squares;
    entries += output.length * residuals.length;
    terms += residuals.reduce((sum, r) => sum + norm(times(r, output.rowNorms())) ** 2, 0);
    g = plus(g, 1, output.pullBack(residuals.reduce((sum, r) => plus(sum, 1, r))));
    violated.push([output, Math.sqrt(squares)]);
  }
  if (!(F > 0 && F < Infinity)) return false;
  if (hard && terms > 0) {
    // This is (x - P(x - tg))/t, but keeps the entries of g that are too small to move x.
    g = plus(g, terms / F, residualOf(hard, plus(x, -F / terms, g)));
  }

  const isRounding = norm(g) <= 16 * Number.EPSILON * (terms / F) * Math.sqrt(entries) * norm(x);
  const { share, radius } = isRounding
    ? LEAST
    : { ...USUAL, share: Math.min(USUAL.share * tolerance, LEAST.share) };
  if (!(norm(g) <= Math.min(share * Math.sqrt(terms), F / (radius * (1 + norm(x)))))) return false;
  // A variable with a short column could still go far. Only a box leaves the entries of g apart.
  if (hard && !(hard instanceof Box)) return true;
  return g.every(
    (entry, j) =>
      Math.abs(entry) <=
      LEAST.share * violated.reduce((sum, [output, size]) => sum + size * output.columnNorms()[j], 0),
  );
}
