/**
 * The face on which an optimum lies, and the projection onto it: Mehrotra and Ye, "Finding an Interior Point in the Optimal
 * Face of Linear Programs". It works on v = (x, y) of the scaled problem, with w = (x, Ax) and the multipliers λ of w.
 */
import type { Pause } from '../../backend/platform.js';
import { excess } from '../../common/bounds.js';
import { addTo, hadamard, joined, quotient, tabulate } from '../../common/vectors.js';
import type { Stacked } from '../../methods/interior/stacked.js';
import { type DirectKkt, PINNED } from '../../numerics/sparse/kkt.js';
import type { Candidate } from '../../solver/contracts.js';

/** Errors below this share of a usual entry are rounding. */
const EXACT = 1e-11;
/** What stands on the diagonal in place of 0, as a share of a usual entry. Each pass cuts the error by about as much. */
const PROXIMAL = 1e-8;
const MOST_PASSES = 4;

const meanSize = (v: Float64Array): number =>
  v.reduce((sum, entry) => sum + Math.abs(entry), 0) / v.length || 1;

export class Face {
  /** For each w_p: -1 if it is held at its lower bound, 1 at its upper, and 0 if it is free. */
  readonly side: Float64Array;
  private readonly v: Float64Array;
  private readonly cost: Float64Array;
  private w!: Float64Array;
  private lambda!: Float64Array;
  private readonly usual: Record<'w' | 'lambda', number>;

  /** A bound is taken to hold where its slack is smaller than its multiplier, each beside its usual size. */
  constructor(
    private readonly problem: Stacked,
    { x, y = new Float64Array(problem.A.rows) }: Candidate,
  ) {
    const { task, A, bounds, size } = problem;
    this.v = joined([quotient(x, A.scales.cols), quotient(y, A.scales.rows)]);
    this.cost = hadamard(task.cost ?? new Float64Array(A.cols), A.scales.cols);
    this.measure();
    const { w, lambda } = this;
    this.usual = { w: meanSize(w), lambda: meanSize(joined([lambda, this.cost])) };
    const ratio = this.usual.w / this.usual.lambda;
    this.side = tabulate(size, (p) => {
      if (bounds.upper[p] - w[p] < ratio * lambda[p] || bounds.lower[p] === bounds.upper[p]) return 1;
      return w[p] - bounds.lower[p] < -ratio * lambda[p] ? -1 : 0;
    });
  }

  /** In the task's own units. What is held is exactly at its bound. */
  get candidate(): Candidate {
    const { task, A, cols } = this.problem;
    const { lower, upper } = task.constraints.box;
    const within = (j: number): number =>
      Math.max(lower[j], Math.min(this.v[j] * A.scales.cols[j], upper[j]));
    const x = tabulate(cols, (j) => (this.side[j] < 0 ? lower[j] : this.side[j] > 0 ? upper[j] : within(j)));
    return { x, y: hadamard(this.v.subarray(cols), A.scales.rows) };
  }

  /** Moves x onto the face, and y so that free variables have no reduced cost. False if that cannot be done. */
  async project(kkt: DirectKkt, pause: Pause): Promise<boolean> {
    const { v, side, usual } = this;
    const { task, cols, size, curvatures } = this.problem;
    const ratio = usual.lambda / usual.w;
    const isCurved = task.term !== undefined;
    const [ofVariable, ofRow] = [(isCurved ? PROXIMAL : 1) * ratio, PROXIMAL / ratio];
    /** Whether entry p of v is known: a variable that is held, or the multiplier of a row that is not. */
    const isKnown = (p: number): boolean => p < cols === (side[p] !== 0);
    for (let p = 0; p < size; p++) if (isKnown(p)) v[p] = p < cols ? this.boundOf(p) : 0;
    await kkt.prepare(
      tabulate(size, (p) => (isKnown(p) ? PINNED : p < cols ? curvatures[p] + ofVariable : ofRow)),
      pause,
      1,
    );

    for (let pass = 0, last = Infinity; ; pass++) {
      this.measure();
      const b = tabulate(size, (p) =>
        isKnown(p) ? 0 : p < cols ? this.lambda[p] : this.boundOf(p) - this.w[p],
      );
      const error = b.reduce(
        (most, entry, p) => Math.max(most, Math.abs(entry) / (p < cols ? usual.lambda : usual.w)),
        0,
      );
      if (pass === MOST_PASSES || error <= Number.EPSILON || !(error < last / 10)) return error <= EXACT;
      last = error;
      if (isCurved) addTo(v, 1, await kkt.solve(b, pause));
      else {
        // With no curvature, these are two problems of least squares.
        addTo(v.subarray(0, cols), 1, await kkt.solve(b.slice().fill(0, 0, cols), pause));
        addTo(v.subarray(cols), 1, (await kkt.solve(b.fill(0, cols), pause)).subarray(cols));
      }
    }
  }

  /** Holds the bounds that the point violates, and frees those whose multiplier has the wrong sign. Gives how many. */
  revise(): number {
    const { side, w, lambda, usual } = this;
    const { bounds } = this.problem;
    let changes = 0;
    for (let p = 0; p < side.length; p++) {
      const beyond = excess(w[p], bounds, p);
      const isWrong =
        side[p] === 0
          ? Math.abs(beyond) > EXACT * usual.w
          : bounds.lower[p] < bounds.upper[p] && side[p] * lambda[p] < -EXACT * usual.lambda;
      if (!isWrong) continue;
      side[p] = side[p] === 0 ? Math.sign(beyond) : 0;
      changes++;
    }
    return changes;
  }

  /** Also holds the bounds that the point meets but for rounding. */
  holdAllMet(): void {
    const { side, w, usual } = this;
    const { lower, upper } = this.problem.bounds;
    for (let p = 0; p < side.length; p++)
      side[p] ||= upper[p] - w[p] <= EXACT * usual.w ? 1 : w[p] - lower[p] <= EXACT * usual.w ? -1 : 0;
  }

  private boundOf(p: number): number {
    return this.problem.bounds[this.side[p] < 0 ? 'lower' : 'upper'][p];
  }

  private measure(): void {
    const { problem, v, cost } = this;
    const x = v.subarray(0, problem.cols);
    const slope = problem.A.transposeTimes(v.subarray(problem.cols));
    if (problem.task.term) addTo(slope, 1, problem.curve(x));
    this.w = problem.lift(x);
    this.lambda = v.slice();
    for (let j = 0; j < x.length; j++) this.lambda[j] = -cost[j] - slope[j];
  }
}
