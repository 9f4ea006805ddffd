/**
 * A point of the homogeneous self-dual embedding of: minimise cost·x + x·Qx/2, with bounds on w = (x, Ax - εy).
 *
 * Each finite side k of an inequality has a slack s_k = sign_k (bound_k - w_p) and a multiplier z_k. The multiplier
 * λ_p of w_p is Σ sign_k z_k, or is free for an equation; y is the rows' part of λ. The last entries of s and z are
 * the embedding's τ and κ. Points may be scaled at will, so τ is kept at 1.
 */

import type { Pause } from '../../backend/platform.js';
import { type Bounds, excess } from '../../common/bounds.js';
import { axpy, dot, infinityNorm, joined, scaledBy, tabulate } from '../../common/vectors.js';
import { type KktSolver, PINNED } from '../../numerics/sparse/kkt.js';
import type { Stacked } from './stacked.js';

/** What is to be solved, in the scaled units of a `Stacked`. */
export interface Goal {
  readonly bounds: Bounds;
  readonly cost: Float64Array;
  /** The factor on Q. */
  readonly curvature: number;
  /** ε, which is 0 but for soft rows. */
  readonly softness: Float64Array;
  /**
   * Free variables and equations have nothing on the diagonal. A proximal term gives every unknown this share of the
   * curvature that a barrier would have at its own distance from 0. It fades with μ, so it moves no solution.
   */
  readonly proximal: number;
}

export interface Point {
  x: Float64Array;
  lambda: Float64Array;
  s: Float64Array;
  z: Float64Array;
}

interface Side {
  readonly p: number;
  readonly sign: number;
  readonly bound: number;
}

export class Embedding implements Point {
  lambda: Float64Array = new Float64Array(this.stacked.size);
  s: Float64Array;
  z: Float64Array;
  /** Its cost is scaled, so that x and λ have the same typical size. */
  readonly goal: Goal;
  readonly sides: Side[] = [];
  private readonly dualScale: number;
  /** The factor by which the point has been scaled to keep τ at 1. */
  private growth = 1;

  /** Starts from a least-squares point. */
  static async start(stacked: Stacked, goal: Goal, saddle: KktSolver, pause: Pause): Promise<Embedding> {
    const { cols, size } = stacked;
    const { lower, upper } = goal.bounds;
    const violations = (x: Float64Array): Float64Array =>
      stacked.lift(x).map((w, p) => excess(w, goal.bounds, p));
    const stiffness = (p: number): number => {
      if (lower[p] === upper[p]) return p < cols ? PINNED : 1e-6;
      return p >= cols && lower[p] === -Infinity && upper[p] === Infinity ? PINNED : 1;
    };
    const nearest = tabulate(cols, (j) => -excess(0, goal.bounds, j));
    await saddle.prepare(tabulate(size, stiffness), pause);
    const shift = (await saddle.solve(violations(nearest), pause)).subarray(0, cols);
    const x = axpy(nearest, -1, shift);
    const unit = Math.max(infinityNorm(violations(x)), infinityNorm(shift) / 10) || 1;
    return new Embedding(stacked, goal, x, unit);
  }

  /** No slack starts below `unit`, and all products s_k z_k start equal, so remote bounds do no harm. */
  private constructor(
    readonly stacked: Stacked,
    { bounds, cost, curvature, softness, proximal }: Goal,
    public x: Float64Array,
    private readonly unit: number,
  ) {
    const usualBend = stacked.curvatures.reduce((sum, entry) => sum + entry, 0) / stacked.cols;
    const bend = curvature && curvature * Math.max(infinityNorm(stacked.curve(x)) / unit, usualBend);
    this.dualScale = Math.max(infinityNorm(cost) / unit, bend) || 1 / (infinityNorm(softness) || 1);
    this.goal = {
      bounds,
      proximal,
      cost: scaledBy(cost, 1 / this.dualScale),
      curvature: curvature / this.dualScale,
      softness: scaledBy(softness, this.dualScale),
    };
    for (let p = 0; p < stacked.size; p++) {
      if (this.isEquation(p)) continue;
      if (bounds.lower[p] > -Infinity) this.sides.push({ p, sign: -1, bound: bounds.lower[p] });
      if (bounds.upper[p] < Infinity) this.sides.push({ p, sign: 1, bound: bounds.upper[p] });
    }
    const w = stacked.lift(x);
    const slacks = this.sides.map(({ p, sign, bound }) => Math.max(sign * (bound - w[p]), unit));
    this.s = joined([slacks, [1]]);
    this.z = this.s.map((s) => unit ** 2 / s);
    this.settle();
  }

  isEquation(p: number): boolean {
    return this.goal.bounds.lower[p] === this.goal.bounds.upper[p];
  }

  /** The mean of s_k z_k beside its first value, had the point not been scaled. The residuals fall with it. */
  get reduction(): number {
    return dot(this.s, this.z) / this.s.length / (this.growth * this.unit) ** 2;
  }

  /** λ, for the goal as it was given. */
  get multipliers(): Float64Array {
    return scaledBy(this.lambda, this.dualScale);
  }

  advance(alpha: number, move: Point): void {
    const tau = 1 + alpha * move.s[this.sides.length];
    for (const name of ['x', 'lambda', 's', 'z'] as const)
      this[name] = scaledBy(axpy(this[name], alpha, move[name]), 1 / tau);
    this.growth /= tau;
    this.settle();
  }

  /** Puts fixed variables at their values, and makes λ agree with z. */
  private settle(): void {
    const { sides, lambda, z } = this;
    const { cols, size } = this.stacked;
    for (let p = 0; p < size; p++) {
      if (p < cols && this.isEquation(p)) this.x[p] = this.goal.bounds.lower[p];
      if (p < cols || !this.isEquation(p)) lambda[p] = 0;
    }
    for (let k = 0; k < sides.length; k++) lambda[sides[k].p] += sides[k].sign * z[k];
  }
}
