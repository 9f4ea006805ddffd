import { amended } from '../../common/cache.js';
import { unitFree } from '../../common/units.js';
import { axpy, norm } from '../../common/vectors.js';
import type { Metric } from '../../numerics/iterative/metric.js';
import { type ConvexSet, residualOf } from '../../sets/convex-set.js';
import { EmptySet } from '../../sets/level-set.js';
import type { Candidate, Evaluation, Query, Start, Task } from '../../solver/contracts.js';
import { startingPoint } from '../../solver/options.js';
import { compare } from '../../solver/wording.js';
import type { Geometry } from './geometry.js';
import { isLeastViolation } from './least-violation.js';
import { Output } from './output.js';
import { Scale } from './scale.js';

/** What a problem of sets adds to a result. */
export interface ConvexFields {
  /** Where the set that is farthest away was given, such as `outputs[0].sets[2]`. */
  worst?: string;
  /** With `infeasible`: a point at which a level set's function is least, and yet positive. */
  certificate?: Float64Array;
}

export interface Farthest {
  distance: number;
  worst?: string;
}

/** Its findings are the last distance. */
export class FeasibilityTask implements Task<ConvexFields, never, number> {
  declare readonly family?: 'sets';
  readonly size: number;
  readonly work: number;
  readonly cpuOnly: string | undefined;
  readonly nearestTo: Float64Array | undefined;
  readonly metric: Metric | undefined;
  /** The sets on x, and those on its images. */
  readonly own: Output;
  readonly outputs: readonly Output[];
  /** Both together. */
  readonly all: readonly Output[];
  /** The only set on x in a split problem. x stays in it even where the sets do not meet. */
  readonly hard: ConvexSet | undefined;
  readonly scale: Scale;

  constructor({ dimension, sets, outputs, nearestTo, metric }: Geometry) {
    this.size = dimension;
    this.nearestTo = nearestTo;
    this.metric = metric;
    this.own = new Output('sets', dimension, sets);
    this.outputs = outputs.map(({ A, sets }, k) => new Output(`outputs[${k}].sets`, A, sets));
    this.all = [this.own, ...this.outputs];
    this.scale = new Scale(this.all, nearestTo);
    this.hard = outputs.length > 0 && sets.length === 1 && sets[0].isExact ? sets[0] : undefined;
    this.work = this.all.reduce(
      (sum, { A, length, sets }) => sum + (A?.work ?? 0) + 4 * length * sets.length,
      dimension,
    );
    const parts = this.all.flatMap(({ path, A, sets }, k) => [
      ...sets.map((set, i) => set.cpuOnly && `${set.cpuOnly} (${this.nameOf(`${path}[${i}]`)})`),
      A?.cpuOnly && `${A.cpuOnly} (${this.nameOf(`outputs[${k - 1}].A`)})`,
    ]);
    this.cpuOnly = [...parts, metric?.R.cpuOnly, metric?.inverse.cpuOnly].find(Boolean);
  }

  /** The sets whose violations count. */
  get soft(): readonly Output[] {
    return this.hard ? this.outputs : this.all;
  }

  get isExact(): boolean {
    return this.all.every(({ sets }) => sets.every((set) => set.isExact));
  }

  start(from: Start): { task: FeasibilityTask; candidate: Candidate } {
    const isGiven = (from.x0 ?? from.warmStart) !== undefined;
    const x = this.nearestTo && !isGiven ? this.nearestTo.slice() : startingPoint(from, this.size);
    return {
      task: amended(this, { scale: this.scale.startingFrom(x) }),
      candidate: { x },
    };
  }

  check(candidate: Candidate, query: Query<number>): Evaluation<ConvexFields, number> {
    if (!candidate.x.every(Number.isFinite))
      return { candidate, residual: Number.NaN, detail: 'x is not finite', fields: {} };
    try {
      return this.judge(candidate, query);
    } catch (error) {
      if (!(error instanceof EmptySet)) throw error;
      const detail = 'a level set is empty, as its function is positive where its subgradient is 0';
      const fields = { certificate: error.witness };
      return { candidate, residual: Infinity, status: 'infeasible', detail, fields };
    }
  }

  /** What the user calls a part of the problem. */
  protected nameOf(path: string): string {
    return path;
  }

  protected farthest(images: readonly Float64Array[]): Farthest {
    const found: Farthest = { distance: 0 };
    for (const [k, { path, sets }] of this.all.entries()) {
      for (const [i, set] of sets.entries()) {
        const distance = norm(residualOf(set, images[k]));
        if (!(distance <= found.distance || Number.isNaN(found.distance)))
          Object.assign(found, { distance, worst: this.nameOf(`${path}[${i}]`) });
      }
    }
    return found;
  }

  private judge(
    candidate: Candidate,
    { tolerance, findings: lastDistance = 0 }: Query<number>,
  ): Evaluation<ConvexFields, number> {
    const images = this.all.map((output) => output.image(candidate.x));
    const { distance, worst } = this.farthest(images);
    const sizes = this.scale.sizesOf(images);
    const apart = this.scale.unitFree(distance, images, sizes, tolerance);
    const optimality = this.optimality(candidate, images, sizes);
    const residual = Math.max(apart, optimality.residual);
    const absolute = Math.max(distance, optimality.absolute);
    const fields = worst ? { worst } : {};
    const gap = worst
      ? `the largest distance is ${distance.toPrecision(3)}, to ${worst}`
      : 'x lies in every set';

    // The test takes a product, and cannot pass while the distance still falls.
    const isLevel = distance > 0.9 * lastDistance;
    const isApart = apart > tolerance && distance < Infinity;
    if (isApart && (candidate.isLeastDistance || (isLevel && isLeastViolation(this, images, tolerance)))) {
      const isTrue = this.isExact || candidate.isLeastDistance;
      const caveat = isTrue ? '' : ', with level sets measured by their outer half-spaces';
      const detail = `the sets do not meet, and ${gap}${caveat}`;
      return { candidate, residual: apart, status: 'least-violation', detail, fields, findings: distance };
    }
    const measure =
      apart === distance ? '' : `, or ${apart.toPrecision(3)} allowing for the size of the sets`;
    let detail = worst ? `${gap}${measure}, ${compare(apart, tolerance)}` : gap;
    if (residual > Math.max(apart, tolerance)) {
      detail += candidate.y
        ? `, but the optimality error is ${residual.toPrecision(3)}`
        : ', but nothing shows that x is the nearest point';
    }
    const status = residual <= tolerance ? 'solved' : undefined;
    const unit = absolute / residual || 1;
    return { candidate, residual, absolute, unit, status, detail, fields, findings: distance };
  }

  /**
   * How far x and the multipliers y_i are from the conditions of a nearest point u: R(x - u) + Σ A_iᵀ y_i = 0, with
   * each y_i normal to its set at A_i x. All is measured as a distance.
   */
  private optimality(
    { x, y, isLowerBound }: Candidate,
    images: readonly Float64Array[],
    sizes: readonly number[],
  ): { residual: number; absolute: number } {
    const { nearestTo, metric } = this;
    const error = { residual: 0, absolute: 0 };
    if (!nearestTo || isLowerBound) return error;
    const count = (miss: Float64Array, size: number): void => {
      const absolute = norm(miss);
      error.absolute = Math.max(error.absolute, absolute);
      error.residual = Math.max(error.residual, unitFree(absolute, absolute && absolute / (size + absolute)));
    };
    let pull: Float64Array = new Float64Array(x.length);
    let next = 0;
    for (const [k, output] of y ? this.all.entries() : []) {
      const v = images[k];
      const reach = output.gain() / (metric?.size ?? 1);
      let total: Float64Array = new Float64Array(v.length);
      for (const set of output.sets) {
        const own = (y as Float64Array).subarray(next, next + v.length);
        next += v.length;
        count(axpy(v, -1, set.nearest(axpy(v, reach, own), v)), sizes[k] + reach * norm(own));
        total = axpy(total, 1, own);
      }
      pull = axpy(pull, 1, output.pullBack(total));
    }
    count(axpy(axpy(x, -1, nearestTo), 1, metric?.inverse.times(pull) ?? pull), sizes[0] + norm(nearestTo));
    return error;
  }
}
