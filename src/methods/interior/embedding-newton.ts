/** Newton's equations at a point of the self-dual embedding, reduced to one saddle system. */

import type { Pause } from '../../backend/platform.js';
import { axpy, dot, hadamard, scaledBy } from '../../common/vectors.js';
import { type KktSolver, PINNED } from '../../numerics/sparse/kkt.js';
import type { Embedding, Point } from './embedding.js';

/** The move that cuts the residuals by the share η, and changes each product s_k z_k by `change[k]`. */
export type Direction = (eta: number, change: Float64Array) => Promise<Point>;

interface Residuals {
  /** For a variable, of its dual equation. For a row, of its equation, if it is one. */
  readonly stacked: Float64Array;
  readonly ofSlacks: Float64Array;
}

/** Factorises the equations. */
export async function linearise(point: Embedding, saddle: KktSolver, pause: Pause): Promise<Direction> {
  const { sides, s, z } = point;
  const { cols, size } = point.stacked;
  const { stacked, ofSlacks } = residuals(point);
  const D = new Float64Array(size);
  for (let k = 0; k < sides.length; k++) D[sides[k].p] += z[k] / s[k];
  await saddle.prepare(diagonal(point, D), pause, point.goal.curvature);

  /** The move with τ held, and its first-order effect on the gap by way of the residuals. */
  async function withTauHeld(eta: number, change: Float64Array): Promise<Point & { effect: number }> {
    // Eliminating ds and dz leaves dλ = h + D dw.
    const h = new Float64Array(size);
    for (let k = 0; k < sides.length; k++)
      h[sides[k].p] += (sides[k].sign * (change[k] + eta * z[k] * ofSlacks[k])) / s[k];
    const b = new Float64Array(size);
    for (let p = 0; p < size; p++) b[p] = -eta * stacked[p] - (p < cols || h[p] === 0 ? h[p] : h[p] / D[p]);
    const solution = await saddle.solve(b, pause);

    let effect = 0;
    for (let p = 0; p < size; p++) effect += (p < cols ? 1 : -1) * solution[p] * stacked[p];
    const ds = new Float64Array(s.length);
    const dz = change.slice();
    for (let k = 0; k < sides.length; k++) {
      const { p, sign } = sides[k];
      const dw = p < cols ? solution[p] : (solution[p] - h[p]) / D[p];
      ds[k] = -eta * ofSlacks[k] - sign * dw;
      dz[k] = (change[k] - z[k] * ds[k]) / s[k];
      effect -= dz[k] * ofSlacks[k];
    }
    return { x: solution.subarray(0, cols), lambda: solution, s: ds, z: dz, effect };
  }

  // To raise τ, scale the whole point and undo what that does to residuals and products. No bound then enters a
  // right side except through its residual. The equation of the gap decides how much.
  const total = dot(s, z);
  const undo = await withTauHeld(1, scaledBy(hadamard(s, z), -2));
  return async (eta, change) => {
    const held = await withTauHeld(eta, change);
    const totalChange = change.reduce((sum, entry) => sum + entry, 0);
    const dTau = (totalChange + eta * total + held.effect) / (total - undo.effect);
    const part = (name: keyof Point): Float64Array =>
      axpy(held[name], dTau, axpy(undo[name], 1, point[name]));
    return { x: part('x'), lambda: part('lambda'), s: part('s'), z: part('z') };
  };
}

function residuals(point: Embedding): Residuals {
  const { sides, goal, x, lambda, s } = point;
  const { A, cols, size } = point.stacked;
  const w = axpy(point.stacked.lift(x), -1, hadamard(goal.softness, lambda));
  const ATy = A.transposeTimes(lambda.subarray(cols));
  const stacked = new Float64Array(size);
  const slope = goal.curvature ? axpy(goal.cost, goal.curvature, point.stacked.curve(x)) : goal.cost;
  for (let j = 0; j < cols; j++) if (!point.isEquation(j)) stacked[j] = slope[j] + ATy[j] + lambda[j];
  for (let p = cols; p < size; p++) if (point.isEquation(p)) stacked[p] = w[p] - goal.bounds.lower[p];
  const ofSlacks = new Float64Array(sides.length);
  for (let k = 0; k < sides.length; k++)
    ofSlacks[k] = s[k] + sides[k].sign * (w[sides[k].p] - sides[k].bound);
  return { stacked, ofSlacks };
}

/** The diagonal of the saddle system, from D_p = Σ z_k/s_k. */
function diagonal(point: Embedding, D: Float64Array): Float64Array {
  const { goal, x, lambda, s, z } = point;
  const { cols, size, curvatures } = point.stacked;
  const mu = dot(s, z) / s.length;
  const [ofVariable, ofRow] = [x, lambda.subarray(cols)].map((unknowns) => {
    const usual = Math.sqrt(mu) + unknowns.reduce((sum, entry) => sum + Math.abs(entry), 0) / unknowns.length;
    return (unknown: number): number => (goal.proximal * mu) / (usual + Math.abs(unknown)) ** 2;
  });
  const entries = new Float64Array(size);
  for (let j = 0; j < cols; j++)
    entries[j] = point.isEquation(j) ? PINNED : D[j] + goal.curvature * curvatures[j] + ofVariable(x[j]);
  for (let p = cols; p < size; p++)
    entries[p] = Math.min(goal.softness[p] + (point.isEquation(p) ? ofRow(lambda[p]) : 1 / D[p]), PINNED);
  return entries;
}
