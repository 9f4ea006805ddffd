/**
 * A reconstruction, and the f64 check that says when to stop. Methods see the system
 * |Ax - b| <= band, with the views in an order that spreads any run of them over all angles, and in a unit that makes
 * pixels about 1.
 */

import type { Capabilities } from '../../backend/backend.js';
import type { Host } from '../../backend/host.js';
import { clampInto, toBounds } from '../../common/bounds.js';
import { axpy, dot, infinityNorm, norm, scaledBy } from '../../common/vectors.js';
import { largestDistance } from '../../problems/linear/distance.js';
import { PreparedMatrix } from '../../problems/linear/prepared-matrix.js';
import { type LinearFields, LinearTask } from '../../problems/linear/task.js';
import type { Candidate, Evaluation, Query, Start } from '../../solver/contracts.js';
import { startingPoint } from '../../solver/options.js';
import type { Status } from '../../solver/result.js';
import { compare } from '../../solver/wording.js';
import type { History } from './noise-rules.js';
import { isPlausible, NoiseRules, withCheck } from './noise-rules.js';
import type { Projector } from './projector.js';
import { refuseBlindProjector } from './projector.js';
import { type BandInput, usedRays, withViews } from './scan.js';

/** Steps past the stopping point fit noise, so checks come often. Beside a GPU's step, a large one is too dear for that. */
const SHORT_WINDOW = 4;
const DEAR_WORK = 2 ** 27;

export class ReconstructionTask extends LinearTask {
  readonly projector: Projector;
  readonly isUsed: (ray: number) => boolean;
  private readonly b: Float64Array;
  /** A power of two, so that it adds no rounding. */
  private readonly unit: number;
  /** By how much the user expects a typical ray to miss. */
  private readonly statedMiss: number;
  private readonly rules: NoiseRules | undefined;

  constructor(
    { projector: given, noise, xLower = 0, xUpper }: BandInput,
    sinogram: Float64Array,
    readonly band: number,
    host?: Host,
  ) {
    const { size, pixelSize, angles } = given.geometry;
    const { projector, sinogram: reordered } = withViews(given, sinogram, spreadOrder(angles));
    const A = projector.hostedOn(host);
    const unit = 2 ** Math.round(Math.log2(infinityNorm(sinogram) / (size * pixelSize) || 1));
    const b = scaledBy(reordered, 1 / unit);
    const { lower, upper } = toBounds(['xLower', xLower], ['xUpper', xUpper], A.cols);
    const box = { lower: scaledBy(lower, 1 / unit), upper: scaledBy(upper, 1 / unit) };
    const matrix = new PreparedMatrix(A);
    const isUsed = usedRays(A, matrix.rowNorms);
    const rowBounds = { lower: new Float64Array(b.length), upper: new Float64Array(b.length) };
    for (let i = 0; i < b.length; i++) {
      const reach = isUsed(i) ? band / unit : Infinity;
      rowBounds.lower[i] = b[i] - reach;
      rowBounds.upper[i] = b[i] + reach;
    }
    super({ A, rowBounds, box }, matrix);

    const norms = matrix.rowNorms.filter((_, i) => isUsed(i));
    this.projector = A;
    this.isUsed = isUsed;
    this.b = b;
    this.statedMiss = Math.max(band, 2 * (noise ?? 0)) / unit;
    this.unit = unit;
    if (norms.length === 0) refuseBlindProjector();
    this.rules = noise === 0 ? undefined : new NoiseRules(A, norms, noise);
  }

  override shortestWindow(capabilities: Capabilities, worth: number): number {
    return Math.ceil(((!capabilities.cheapReads && this.work > DEAR_WORK ? 4 : 1) * SHORT_WINDOW) / worth);
  }

  override start(from: Start): { task: LinearTask; candidate: Candidate } {
    const x = clampInto(scaledBy(startingPoint(from, this.size), 1 / this.unit), this.constraints.box);
    return { task: this, candidate: { x } };
  }

  override check(
    candidate: Candidate,
    { tolerance, steps = 0, findings = [] }: Query<History>,
  ): Evaluation<LinearFields & { x: Float64Array }> {
    const { matrix, band } = this;
    const { x } = candidate;
    const all = axpy(matrix.product(x), -1, this.b);
    const residual = norm(all) / (norm(this.b) || 1);
    const r = all.slice();
    for (let i = 0; i < r.length; i++) if (!this.isUsed(i)) r[i] = 0;
    const misfit = norm(r) * this.unit;
    const history = withCheck(findings, misfit, steps);
    const evaluation = (status: Status | undefined, clause: string) => ({
      ...{ candidate, residual, status, fields: { x: scaledBy(x, this.unit) }, findings: history },
      detail: `the relative misfit is ${residual.toPrecision(3)}, ${clause}`,
    });
    if (residual <= tolerance) return evaluation('solved', compare(residual, tolerance));
    const isInBand = band > 0 && largestDistance(this.yardstick, x, 0).distance <= tolerance;
    const reason = isInBand
      ? `and every ray that crosses the image lies within the band of ${band.toPrecision(3)}`
      : this.rules?.judge(misfit, history, () => this.gain(x, r));
    // With all rays in use fitted, only those beside the image are left.
    if (!reason && norm(r) > (tolerance / 100) * norm(this.b))
      return evaluation(undefined, compare(residual, tolerance));
    const miss = norm(all) / Math.sqrt(all.length);
    if (reason && (miss <= this.statedMiss || isPlausible(this.projector, this.b, miss)))
      return evaluation('noise-level', reason);
    if (norm(r) < norm(all) / 2)
      return evaluation(
        'stalled',
        'mostly in rays that miss the image; check its size and the unit of each length',
      );
    return evaluation('stalled', 'which is too much for noise; check the geometry and the bounds');
  }

  /** From a back end's ‖r‖ and gain, about the residual. It is 0 where a rule for noise may end the run. */
  estimate(length: number, gain: number): number {
    return this.rules?.isMet(length * this.unit, gain) ? 0 : length / (norm(this.b) || 1);
  }

  /** ‖Aᵀr‖²/‖r‖², over the pixels that are free to follow the gradient. */
  private gain(x: Float64Array, r: Float64Array): number {
    const { lower, upper } = this.constraints.box;
    const gradient = this.projector.transposeTimes(r);
    for (let j = 0; j < x.length; j++) if (x[j] === (gradient[j] > 0 ? lower[j] : upper[j])) gradient[j] = 0;
    return dot(gradient, gradient) / dot(r, r);
  }
}

/** Sorts the views by direction, and then strides through them by the golden ratio. */
function spreadOrder(angles: Float64Array): number[] {
  const fraction = (value: number): number => value - Math.floor(value);
  const sortedBy = (key: (k: number) => number): number[] =>
    [...angles.keys()].sort((i, j) => key(i) - key(j));
  const byDirection = sortedBy((view) => fraction(angles[view] / Math.PI));
  const golden = (Math.sqrt(5) - 1) / 2;
  return sortedBy((k) => fraction(k * golden)).map((k) => byDirection[k]);
}
