/** True projections onto smooth level sets. They are dear, and run on the host. */

import { HalfspaceError } from '../../common/errors.js';
import { nearOne } from '../../common/units.js';
import { axpy, dot, norm } from '../../common/vectors.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import { LevelSet } from '../../sets/level-set.js';
import { convexSet } from '../../sets/own-set.js';
import { cartesianProduct } from '../../sets/product.js';
import { lbfgsSteps } from './lbfgs.js';

const ACCURACY = 1e-12;
const MOST_ROUNDS = 40;
const MOST_INNER_STEPS = 100;
const PENALTY = 10;

/** The projection did not converge, as it cannot at a kink. */
export class NoProjection extends HalfspaceError {
  constructor() {
    super('No projection onto the level set was found. Its function must be smooth, and negative somewhere.');
  }
}

/** The same set, with a projection that throws `NoProjection` where it fails. */
export function withProjection(set: ConvexSet, length: number): ConvexSet {
  if (set.isExact) return set;
  if (set instanceof LevelSet) return convexSet({ project: (v) => project(set, v) });
  const pieces = set.pieces(length);
  return cartesianProduct({
    sets: pieces.map((piece) => withProjection(piece.set, piece.length)),
    dimensions: pieces.map((piece) => piece.length),
  });
}

/** The method of multipliers, with its one multiplier μ. */
function project(set: LevelSet, v: Float64Array): Float64Array {
  let [value, xi] = set.evaluate(v);
  if (value <= 0) return v;
  const enough = ACCURACY * (norm(v) + nearOne(value / norm(xi) + norm(v), 10));
  for (let round = 0, mu = 0, penalty = PENALTY, p = v; round < MOST_ROUNDS; round++) {
    const sigma = penalty / dot(xi, xi);
    const gradient = (x: Float64Array): Float64Array => {
      const [c, slope] = set.evaluate(x);
      return axpy(axpy(x, -1, v), Math.max(mu + sigma * c, 0), slope);
    };
    for (const x of lbfgsSteps(gradient, p, enough, MOST_INNER_STEPS)) p = x;
    const isStationary = norm(gradient(p)) <= 100 * enough;
    const before = value;
    [value, xi] = set.evaluate(p);
    // From afar, the set's curvature outweighs the usual penalty.
    if (isStationary && Math.abs(value) > Math.abs(before) / 4) penalty *= 4;
    mu = Math.max(mu + sigma * value, 0);
    if (isStationary && Math.abs(value) <= enough * norm(xi)) return p;
  }
  throw new NoProjection();
}
