/**
 * A point of the homogeneous self-dual embedding of: minimise cost·x + x·Qx/2, with bounds on w = (x, Ax - εy).
 *
 * Each finite side k of an inequality has a slack s_k = sign_k (bound_k - w_p) and a multiplier z_k. The multiplier
 * λ_p of w_p is Σ sign_k z_k, or is free for an equation; y is the rows' part of λ, and v = (x, y). The last entries of s
 * and z are the embedding's τ and κ. Points may be scaled at will, so τ is kept at 1. All vectors live on the CPU back end.
 */

import type { Pause } from '../../backend/platform.js';
import { workSpace } from '../../kernels/allocate.js';
import { RecordKernels } from '../../kernels/record-kernels.js';
import type { DirectKkt } from '../../numerics/sparse/kkt.js';
import { saddleModule as wasm } from '../../numerics/sparse/module.js';
import type { Goal, Stacked } from './stacked.js';
import { leastSquaresStart } from './start.js';

const KERNELS = ['linearise', 'aim', 'pullIn', 'pose', 'recover', 'raiseTau', 'advance'] as const;

/** A direction in one of two places, and the longest steps along it that keep s and z positive. */
export interface Move {
  readonly place: number;
  readonly dTau: number;
  readonly primal: number;
  readonly dual: number;
}

/** Place 0 holds the move that undoes what a scaling of the point does to its residuals and products. */
const [UNDO, PLACES] = [0, 3];
/** Of the saddle system's solutions. */
const ACCURACY = 1e-10;

/**
 * Variables that run far out have next to nothing on the diagonal, and drown the others in the normal equations. So each gets a
 * share of y/x there, which grows by a factor after a solve that was poor, and falls again after one that was not.
 */
const FLOOR = { least: 1e-14, most: 1e-10, factor: 10, poorSolve: 1e-4 };

export class Embedding {
  /** The mean of s_k z_k. */
  mu = 0;
  /** The factor by which the point has been scaled to keep τ at 1. It grows without end if there is no optimum. */
  growth = 1;
  /** For the goal as it was given: the largest violation of a bound, and the largest of its relative errors. */
  violation = Infinity;
  error = Infinity;
  /** Whether x and y are free to take steps of different lengths. */
  isLinear = true;
  private readonly backend = this.kkt.backend;
  private readonly size = this.kkt.v.length;
  private readonly sideStart = this.backend.indices(this.size + 1);
  private readonly arrays;
  private readonly kernels: RecordKernels;
  private readonly run: Record<(typeof KERNELS)[number], (...given: number[]) => void>;
  private goal!: Goal;
  private pairs = 1;
  /** The cost is divided by this, so that x and λ start at the same size, `unit`. */
  private dualScale = 1;
  private unit = 1;
  private meanSizes = [0, 0];
  private undoEffect = 0;
  private accuracy = 0;
  private floor = 0;

  constructor(
    private readonly kkt: DirectKkt,
    private readonly cols: number,
    /** How many of Gondzio's correctors a step may try. */
    readonly correctors: number,
  ) {
    const { backend, size, sideStart } = this;
    const mostSides = 2 * size + 1;
    const byEntry = () => workSpace(backend, size);
    const bySide = () => workSpace(backend, mostSides);
    this.arrays = {
      ...{ v: byEntry(), own: byEntry(), curvature: byEntry(), level: byEntry() },
      ...{ residual: byEntry(), h: byEntry(), D: byEntry() },
      ...{ sign: bySide(), bound: bySide(), s: bySide(), z: bySide(), slackResidual: bySide() },
    };
    const moveLength = size + 3 * mostSides;
    this.kernels = new RecordKernels(backend, wasm, {
      ...{ size, cols, sideStart, ...this.arrays },
      ...{ diagonal: kkt.diagonal, b: kkt.b, solution: kkt.v, product: kkt.product },
      ...{ moves: workSpace(backend, PLACES * moveLength), moveLength },
    });
    const groups = backend.groups(size, 8 * size);
    this.run = this.kernels.bindAll(KERNELS, groups);
  }

  /** The mean of s_k z_k beside its first value, had the point not been scaled. The residuals fall with it. */
  get reduction(): number {
    return this.mu / (this.growth * this.unit) ** 2;
  }

  /** x, and the multipliers for the goal as it was given, of which only the rows' count. */
  read(): Record<'x' | 'y', Float64Array> {
    const y = this.backend.view(this.arrays.v).slice();
    const x = y.slice(0, this.cols);
    for (let p = this.cols; p < y.length; p++) y[p] *= this.dualScale;
    return { x, y };
  }

  /** No slack starts below `unit`, and all products s_k z_k start equal, so remote bounds do no harm. */
  async start(stacked: Stacked, goal: Goal, pause: Pause): Promise<void> {
    const { backend, kkt, size, cols, arrays } = this;
    const { w, unit, dualScale } = await leastSquaresStart(stacked, goal, kkt, pause);
    Object.assign(this, { goal, unit, dualScale, mu: unit * unit, growth: 1, floor: FLOOR.least });
    this.isLinear = goal.curvature === 0 && !goal.softness.some(Boolean);
    const { lower, upper } = goal.bounds;
    const sideStart = backend.integers(this.sideStart);
    const [v, own, curvature, level, sign, bound, s, z] = (
      ['v', 'own', 'curvature', 'level', 'sign', 'bound', 's', 'z'] as const
    ).map((name) => backend.view(arrays[name]));
    const sizes = [0, 0];
    let k = 0;
    for (let p = 0; p < size; p++) {
      const isEquation = lower[p] === upper[p];
      let lambda = 0;
      sideStart[p] = k;
      for (let side = -1; side <= 1 && !isEquation; side += 2) {
        bound[k] = side < 0 ? lower[p] : upper[p];
        if (!Number.isFinite(bound[k])) continue;
        sign[k] = side;
        s[k] = Math.max(side * (bound[k] - w[p]), unit);
        z[k] = this.mu / s[k];
        lambda += side * z[k++];
      }
      level[p] = isEquation ? lower[p] : Infinity;
      v[p] = p >= cols ? lambda : isEquation ? lower[p] : w[p];
      own[p] = p < cols ? goal.cost[p] / dualScale : goal.softness[p] * dualScale;
      if (p < cols) curvature[p] = (goal.curvature * stacked.curvatures[p]) / dualScale;
      sizes[Number(p >= cols)] += Math.abs(v[p]);
    }
    sideStart[size] = k;
    s[k] = 1;
    z[k] = this.mu;
    this.pairs = k + 1;
    this.setMeanSizes(sizes[0], sizes[1]);
    this.linearise();
  }

  /** Works out the residuals, and the saddle system of Newton's equations. */
  linearise(): void {
    const { backend, kkt, kernels, goal, mu, dualScale, unit } = this;
    kkt.setCoupling(goal.curvature / dualScale);
    backend.write(kkt.v, backend.view(this.arrays.v));
    kkt.multiply();
    const [x, y] = this.meanSizes;
    const [usualX, usualY] = [Math.sqrt(mu) + x, Math.sqrt(mu) + y];
    this.run.linearise(goal.proximal * mu, usualX, usualY, (this.floor * usualY) / usualX);
    this.violation = kernels.largest(0);
    const gap = (mu * this.pairs) / (1 / dualScale + Math.abs(kernels.sum(2)));
    this.error = Math.max(gap, kernels.largest(1) / (unit + y), this.violation / (1 + x + unit));
  }

  /**
   * To raise τ, a move scales the whole point and undoes what that does to residuals and products. No bound then enters a
   * right side except through its residual.
   */
  async factor(pause: Pause): Promise<void> {
    await this.kkt.factor(pause);
    this.accuracy = ACCURACY;
    this.run.aim(UNDO, UNDO, 0, 2, 0);
    const error = await this.solveWithTauHeld(UNDO, 1, pause);

    this.undoEffect = this.kernels.sum(0);
    const wanted = error > FLOOR.poorSolve ? this.floor * FLOOR.factor : this.floor / FLOOR.factor;
    this.floor = Math.max(FLOOR.least, Math.min(wanted, FLOOR.most));
    // A factor that needed no refinement for one right side is trusted with the others.
    if (error < this.accuracy / 10) this.accuracy = Infinity;
  }

  /** The move that cuts the residuals by the share η, and takes each product s_k z_k to `target`, less `trust` times that of `earlier`. */
  towards(target: number, eta: number, pause: Pause, earlier?: Move, trust = 0): Promise<Move> {
    const place = nextPlace(earlier);
    this.run.aim(place, earlier?.place ?? place, target, 1, trust);
    return this.complete(place, eta, pause);
  }

  /** `earlier`, with the products pulled in that would block steps of these lengths. */
  corrected(
    earlier: Move,
    target: number,
    eta: number,
    steps: readonly number[],
    pause: Pause,
  ): Promise<Move> {
    const place = nextPlace(earlier);
    this.run.pullIn(place, earlier.place, target, ...steps);
    return this.complete(place, eta, pause);
  }

  advance({ place, dTau }: Move, [primal, dual]: readonly number[]): void {
    const { kernels } = this;
    this.run.advance(place, dTau, primal, dual);
    this.growth /= Math.sqrt((1 + primal * dTau) * (1 + dual * dTau));
    this.mu = kernels.sum(0) / this.pairs;
    this.setMeanSizes(kernels.sum(1), kernels.sum(2));
    this.linearise();
  }

  private setMeanSizes(ofX: number, ofY: number): void {
    this.meanSizes = [ofX / (this.cols || 1), ofY / (this.size - this.cols || 1)];
  }

  private async solveWithTauHeld(place: number, eta: number, pause: Pause): Promise<number> {
    this.run.pose(place, eta);
    const error = await this.kkt.solveInPlace(pause, this.accuracy);
    this.run.recover(place, eta);
    return error;
  }

  /** The equation of the gap decides how much τ rises. */
  private async complete(place: number, eta: number, pause: Pause): Promise<Move> {
    const { kernels } = this;
    await this.solveWithTauHeld(place, eta, pause);
    const total = this.mu * this.pairs;
    const dTau = (kernels.sum(1) + eta * total + kernels.sum(0)) / (total - this.undoEffect);
    this.run.raiseTau(place, dTau);
    return { place, dTau, primal: 1 / kernels.largest(0), dual: 1 / Math.max(kernels.largest(1), -dTau) };
  }
}

const nextPlace = (earlier?: Move): number => (earlier?.place === 1 ? 2 : 1);
