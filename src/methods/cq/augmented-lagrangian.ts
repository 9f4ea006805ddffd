/**
 * The method of multipliers for a nearest point, on the host. Each step minimises the distance to `nearestTo` plus a
 * penalty for each set, by L-BFGS. A set S has σ distance(v + y/σ, S)²/2, and a level set max(μ + σ c(v), 0)²/(2σ). So it
 * is fast on smooth level sets, which no method of projections is.
 */

import { checkOptions } from '../../common/validate.js';
import { axpy, dot, infinityNorm, norm, scaledBy, startsOf } from '../../common/vectors.js';
import { lbfgsSteps } from '../../numerics/iterative/lbfgs.js';
import type { FeasibilityTask } from '../../problems/feasibility/task.js';
import { type ConvexSet, residualOf } from '../../sets/convex-set.js';
import { LevelSet } from '../../sets/level-set.js';
import type { Method, Turn } from '../../solver/contracts.js';
import { hostLoop } from '../../solver/host-loop.js';
import type { Minimum } from '../multiplier-steps.js';
import { multiplierSteps } from '../multiplier-steps.js';

const MOST_INNER_STEPS = 400;
const LARGEST_PENALTY = 1e8;
const RULE = { growth: 4, patience: 20, mostPolish: Infinity };

/** The nearest point, with multipliers that prove it. CPU only. */
export function augmentedLagrangian(options: Record<string, never> = {}): Method<'sets'> {
  checkOptions(options, []);
  return {
    id: 'augmented-lagrangian',
    problems: ['feasibility', 'splitFeasibility'],
    cpuOnly: true,
    start(task: FeasibilityTask) {
      const work = (): number => MOST_INNER_STEPS * task.work;
      return hostLoop(work, (turn) => {
        const lagrangian = new Lagrangian(task, turn().from.candidate.x);
        return multiplierSteps(turn, RULE, (sigma, change) => lagrangian.minimise(turn(), sigma, change), 1);
      });
    },
  };
}

/** One factor of one set. */
interface Penalty {
  readonly set: ConvexSet;
  readonly output: number;
  /** Where its part starts, in its output's image and among all multipliers. */
  readonly offset: number;
  readonly place: number;
  readonly length: number;
  /** For a level set, its multiplier, and ‖ξ‖², by which σ is divided. */
  mu: number;
  slope: number;
}

/** A multiplier, as factor times direction. */
interface Pull {
  readonly penalty: Penalty;
  readonly factor: number;
  readonly direction: Float64Array;
}

class Lagrangian {
  private readonly penalties: Penalty[] = [];
  private readonly anchor: Float64Array = this.task.nearestTo ?? this.x;
  private y: Float64Array;
  private recent: Penalty[][] = [];
  private sigma = 1;

  constructor(
    private readonly task: FeasibilityTask,
    private x: Float64Array,
  ) {
    let place = 0;
    for (const [output, { sets, length }] of task.all.entries()) {
      for (const pieces of sets.map((set) => set.pieces(length))) {
        const offsets = startsOf(pieces.map((piece) => piece.length));
        for (const [k, offset] of offsets.slice(0, -1).entries())
          this.penalties.push({ ...pieces[k], output, offset, place: place + offset, mu: 0, slope: 1 });
        place += length;
      }
    }
    this.y = new Float64Array(place);
  }

  async minimise(
    { from, tolerance, clock }: Turn<unknown>,
    sigma: number,
    lastChange: number,
  ): Promise<Minimum> {
    this.sigma = Math.min(sigma, LARGEST_PENALTY);
    const { absolute = from.residual, unit = 1 } = from;
    const accuracy = Math.max(Math.min(absolute, lastChange), tolerance * unit) / 10;
    this.rescale();
    // Of many sets few bind, so minimise with those that pulled lately, and add any that then do.
    const start = this.x;
    const working = new Set(this.recent.flat());
    let { pulls, gradient } = this.evaluate(this.x, this.penalties);
    do {
      for (const { penalty } of pulls) working.add(penalty);
      const gradientAt = (x: Float64Array): Float64Array => this.evaluate(x, working).gradient;
      this.x = start;
      for (const x of lbfgsSteps(gradientAt, start, accuracy, MOST_INNER_STEPS)) {
        this.x = x;
        await clock.pause();
      }
      ({ pulls, gradient } = this.evaluate(this.x, this.penalties));
    } while (pulls.some(({ penalty }) => !working.has(penalty)));

    this.recent = [...this.recent.slice(-2), pulls.map(({ penalty }) => penalty)];
    const y = new Float64Array(this.y.length);
    for (const penalty of this.penalties) penalty.mu = 0;
    for (const { penalty, factor, direction } of pulls) {
      y.set(scaledBy(direction, factor), penalty.place);
      penalty.mu = factor;
    }
    const change = norm(axpy(y, -1, this.y)) / this.sigma;
    this.y = y;
    const candidate = { x: this.x, y: scaledBy(y, this.task.metric?.size ?? 1) };
    return { candidate, rho: this.sigma, change, mayStiffen: norm(gradient) <= accuracy };
  }

  /** Makes each level set's function count like a distance. One that holds with room keeps its last scale. */
  private rescale(): void {
    const images = this.task.all.map((output) => output.image(this.x));
    for (const penalty of this.penalties) {
      const { set, output, offset, length } = penalty;
      if (!(set instanceof LevelSet)) continue;
      const [value, xi] = set.evaluate(images[output].subarray(offset, offset + length));
      const slope = dot(xi, xi);
      if (slope > 0 && (value > 0 || penalty.mu > 0 || slope > penalty.slope)) penalty.slope = slope;
    }
  }

  /** The gradient at x, with the metric taken at size 1, and the multipliers that x suggests, where they are not 0. */
  private evaluate(x: Float64Array, penalties: Iterable<Penalty>): { gradient: Float64Array; pulls: Pull[] } {
    const { all, metric } = this.task;
    const images = all.map((output) => output.image(x));
    const sigmas = all.map(({ gain }) => this.sigma / gain());
    const totals = images.map(({ length }) => new Float64Array(length));
    const pulls: Pull[] = [];
    for (const penalty of penalties) {
      const { set, output, offset, place, length, mu, slope } = penalty;
      const v = images[output].subarray(offset, offset + length);
      const sigma = sigmas[output];
      const [value, direction] =
        set instanceof LevelSet
          ? set.evaluate(v)
          : [0, residualOf(set, axpy(v, 1 / sigma, this.y.subarray(place, place + length)))];
      const factor = set instanceof LevelSet ? Math.max(mu + (sigma * value) / slope, 0) : sigma;
      if (factor === 0 || infinityNorm(direction) === 0) continue;
      for (let j = 0; j < length; j++) totals[output][offset + j] += factor * direction[j];
      pulls.push({ penalty, factor, direction });
    }
    const offset = axpy(x, -1, this.anchor);
    const own = metric ? scaledBy(metric.R.times(offset), 1 / metric.size) : offset;
    return { gradient: all.reduce((sum, output, k) => axpy(sum, 1, output.pullBack(totals[k])), own), pulls };
  }
}
