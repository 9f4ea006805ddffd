/**
 * The natural residual of 0 ∈ F(x) + ∂g(x), relative to the problem's own sizes: x against its length, and F against
 * the terms that cancel in it. A probe shows those, as F changes by as much when each x_j changes by its own size.
 */
import { unitFree } from '../common/units.js';
import { dot, joined, noise, norm, over, plus, startsOf, tabulate, times } from '../common/vectors.js';
import type { Proximable } from './proximable.js';

type Vector = Float64Array;

/** Consecutive entries that are of one kind, as x and y of a saddle point each are. */
export interface Block {
  /** In which its entries are alike. Only their ratios count. */
  readonly units: Vector;
  readonly g?: Proximable;
}

/** How large x and the terms of F are in one block, in its units. */
interface Sizes {
  readonly length: number;
  readonly slope: number;
}

export interface Reading {
  /** An error of this point, freed of units. `relative` is another relative measure of it, which may be kinder. */
  unitFree(absolute: number, relative?: number): number;
  readonly relative: number;
  /** The size of F·x, term by term, and that of x in the units of the first block. */
  readonly worth: number;
  readonly length: number;
}

/** Shares of x by which the probe moves. Near the edge of F's domain only a short one has a value. */
const PROBES = [1e-4, 1e-8, 1e-12];
/** This share of the slope stands for a size of 0. */
const NONE = 1e-60;
/** A relative residual that is no more than rounding. */
const ROUNDING = 1e-12;
/** What is left of the slope must also be small beside an l1 weight, however tiny. It may be this many tolerances of it. */
const WEIGHT_SLACK = 100;
/** x has run off if the slope at the origin is below the first share of its terms, and the second share of it is left. */
const [DROWNED, UNSPENT] = [1e-6, 1e-3];

export class Gauge {
  private readonly starts: number[];
  /** The point of the domain that is nearest to 0, and F there if it is finite. */
  private readonly origin: { x: Vector; slope?: Vector };
  private readonly least: readonly Sizes[];
  /** The origin, or the start where that stands in. */
  readonly reference: Vector;

  constructor(
    private readonly blocks: readonly Block[],
    private readonly F: (x: Vector) => Vector,
    start: Vector,
  ) {
    this.starts = startsOf(blocks.map(({ units }) => units.length));
    const x = this.enter(new Float64Array(start.length));
    this.origin = {
      x,
      slope: x.every((entry, j) => entry === start[j]) ? this.finiteAt(x) : this.unaskedAt(x),
    };
    this.reference = x;
    this.least = blocks.map(({ g }) => ({ length: g?.offset ?? 0, slope: 0 }));
    // Where 0 is a solution, the data have no size, and the start stands in.
    const { slope } = this.origin;
    const atStart = slope && start.some(Boolean) && !x.some(Boolean) ? this.finiteAt(start) : undefined;
    if (!slope || !atStart) return;
    const sizes = this.sizesAt(start, [this.probe(start, atStart), plus(atStart, -1, slope)]);
    if (this.measure(x, slope, sizes, 0).residual <= ROUNDING) [this.least, this.reference] = [sizes, start];
  }

  /**
   * `slope` is what g must balance: F(x), unless `own` is that and `others` are further terms. `error` bounds what
   * differences have added to it.
   */
  read(x: Vector, slope: Vector, error = 0, own = slope, others: readonly Vector[] = []): Reading {
    const local = [this.probe(x, own), ...others];
    // Where F is flat round its solution, as x⁴ is, its change from the origin gives it a size.
    const wide = this.sizesAt(x, this.origin.slope ? [...local, plus(own, -1, this.origin.slope)] : local);
    const { residual, ofWeights, worth, unbalanced } = this.measure(x, slope, wide, error);
    const ofRounding = (): number =>
      this.hasRunOff(x, unbalanced, wide)
        ? Infinity
        : this.measure(x, slope, this.sizesAt(x, local), error).residual;
    return {
      relative: residual,
      worth,
      length: wide[0].length,
      unitFree(absolute, other = Infinity) {
        const relative = Math.max(Math.min(residual, other), ofWeights);
        const isPlain = unitFree(absolute, relative, Math.min(residual, other)) === absolute;
        return isPlain ? absolute : unitFree(absolute, relative, Math.min(ofRounding(), other));
      },
    };
  }

  private measure(x: Vector, slope: Vector, sizes: readonly Sizes[], error: number) {
    let [residual, ofWeights, worth] = [0, 0, 0];
    const unbalanced: Vector[] = [];
    for (const [k, { units, g }] of this.blocks.entries()) {
      const [point, F] = [this.part(x, k), this.part(slope, k)];
      const size = norm(times(F, units));
      const [length, terms] = [sizes[k].length, sizes[k].slope].map((own) => own || NONE * (size || 1));
      // The step at which a slope of the size of its terms would move x by its length.
      const whole = terms + size;
      const wanted = units.map((unit, j) => (terms + Math.abs(F[j] * unit)) / length / unit / unit);
      const steps =
        (g ? g.conform(wanted) : wanted)?.map((weight) => 1 / weight) ?? (length / whole) * units[0] ** 2;
      // A step beyond the range of f64 would show nothing.
      if (!wanted.every((weight) => weight > 1e-300 && weight < 1e300) && size > 0)
        residual = Math.max(residual, 1);
      const push = times(F, steps);
      const move = g ? plus(point, -1, g.prox(plus(point, -1, push), steps)) : push;
      const left = typeof steps === 'number' ? times(move, 1 / steps) : over(move, steps);
      unbalanced.push(left);
      const blur = error && (error * norm(units)) / Math.sqrt(units.length) / whole;
      residual = Math.max(residual, norm(over(move, units)) / length + blur);
      worth += length * terms + point.reduce((sum, entry, j) => sum + Math.abs(entry * F[j]), 0);
      const weights = g?.makesZeros ? norm(times(g.subgradient(point), units)) : 0;
      if (weights > 0) ofWeights = Math.max(ofWeights, norm(times(left, units)) / weights / WEIGHT_SLACK);
    }
    return { residual, ofWeights, worth, unbalanced };
  }

  /** With no solution, x runs off until its rounding drowns the data. Its slope is then still about what it was. */
  private hasRunOff(x: Vector, unbalanced: readonly Vector[], sizes: readonly Sizes[]): boolean {
    const { origin } = this;
    return this.blocks.some(({ units }, k) => {
      const [way, first] = [this.part(plus(x, -1, origin.x), k), origin.slope && this.part(origin.slope, k)];
      const size = first ? norm(times(first, units)) : 0;
      if (!first || size === 0 || size > DROWNED * sizes[k].slope) return false;
      const left = unbalanced[k];
      return (
        norm(times(left, units)) > UNSPENT * size ||
        Math.abs(dot(left, way)) > UNSPENT * Math.abs(dot(first, way))
      );
    });
  }

  private sizesAt(x: Vector, terms: readonly Vector[]): Sizes[] {
    return this.blocks.map(({ units }, k) => ({
      length: Math.max(norm(over(this.part(x, k), units)), this.least[k].length),
      slope: Math.max(...terms.map((term) => norm(times(this.part(term, k), units))), this.least[k].slope),
    }));
  }

  /** About Σ_k |J_jk x_k| for each j, up to signs, where J is the Jacobian of F. */
  private probe(x: Vector, slope: Vector): Vector {
    const signs = noise(x.length);
    for (const share of x.some(Boolean) ? PROBES : []) {
      const moved = tabulate(x.length, (j) => x[j] * (1 + share * (Math.sign(signs[j]) + signs[j])));
      // F may end where the domain of g does.
      const there = this.finiteAt(this.enter(moved));
      if (there) return times(plus(there, -1, slope), 1 / (1.5 * share));
    }
    return new Float64Array(x.length);
  }

  private finiteAt(x: Vector): Vector | undefined {
    const slope = this.F(x);
    return Number.isFinite(norm(slope)) ? slope : undefined;
  }

  /** A user who starts elsewhere may have done so because a callback refuses this point. */
  private unaskedAt(x: Vector): Vector | undefined {
    try {
      return this.finiteAt(x);
    } catch {
      return undefined;
    }
  }

  private enter(x: Vector): Vector {
    return joined(this.blocks.map(({ g }, k) => g?.enter(this.part(x, k)) ?? this.part(x, k)));
  }

  private part(whole: Vector, k: number): Vector {
    return whole.subarray(this.starts[k], this.starts[k + 1]);
  }
}
