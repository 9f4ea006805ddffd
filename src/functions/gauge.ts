/**
 * The natural residual of 0 ∈ F(x) + ∂g(x), relative to the problem's own sizes: x against its length, and F against
 * the terms that cancel in it. A probe shows those, as F changes by as much when each x_j changes by its own size.
 */

import { isUneven, unitFree } from '../common/units.js';
import {
  axpy,
  dot,
  hadamard,
  joined,
  noise,
  norm,
  quotient,
  scaledBy,
  startsOf,
  tabulate,
} from '../common/vectors.js';
import type { Proximable } from './proximable/proximable.js';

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

/** Of one block: its relative residual, and the part of the slope that g does not balance. */
interface Balance {
  readonly residual: number;
  readonly left: Vector;
}

export interface Reading {
  /** An error of this point, freed of units. `relative` is another relative measure of it, which may be kinder. */
  unitFree(absolute: number, relative?: number): number;
  /** The size of F·x, term by term, and that of x in the units of the first block. */
  readonly worth: number;
  readonly length: number;
}

/** Shares of x by which the probe moves. Only a short one has a value near the edge of F's domain, or sees all of a steep F. */
const PROBES = [1e-4, 1e-9, 1e-12];
/** This share of the slope stands for a size of 0. */
const NONE = 1e-60;
/** Steps that show how far x = 0 has to go. The second serves where the first is lost in rounding. */
const FIRST_STEPS = [1, 1e12];
/** A relative residual that is no more than rounding. */
const ROUNDING = 1e-12;
const DUST = 1e-15;
/** Multipliers bring this many times the rounding of a gradient alone. */
const MULTIPLIER_ROUNDING = 10;
/** What is left of the slope may be this many tolerances of a part of the data, however tiny that part is. */
const PART_SLACK = 100;
/** x has run off if the slope at the origin is below the first share of its terms, and the second share of it is left. */
const [DROWNED, UNSPENT] = [1e-6, 1e-3];

export class Gauge {
  /** The origin, or the start where that stands in. */
  readonly reference: Vector;
  private readonly starts: number[];
  private readonly isUneven: boolean;
  /** The point of the domain that is nearest to 0, and F there if it is finite. */
  private readonly origin: { x: Vector; slope?: Vector };
  private readonly least: readonly Sizes[];

  /** x cannot run off if F is the gradient of a function that is bounded below. */
  constructor(
    private readonly blocks: readonly Block[],
    private readonly F: (x: Vector) => Vector,
    start: Vector,
    private readonly mayRunOff = true,
  ) {
    this.starts = startsOf(blocks.map(({ units }) => units.length));
    this.isUneven = blocks.some(({ units }) => isUneven(units));
    const x = this.enter(new Float64Array(start.length));
    const isStart = x.every((entry, j) => entry === start[j]);
    const slope = isStart ? this.finiteAt(x) : this.unaskedAt(x);
    this.origin = { x, slope };
    this.reference = x;
    this.least = blocks.map(({ g, units }) => ({
      length: g?.offset(units) ?? 0,
      slope: g?.slopeOffset(units) ?? 0,
    }));

    // Where 0 is a solution, the data have no size, and the start stands in.
    const standIn = isStart ? this.besideDust(slope) : start;
    if (!slope || !standIn || x.some(Boolean)) return;
    const there = isStart ? this.unaskedAt(standIn) : this.finiteAt(start);
    if (!there) return;
    const change = axpy(there, -1, slope);
    const sizes = this.sizesAt(standIn, isStart ? [change] : [this.probe(start, there), change]);
    if (worstOf(this.balances(x, slope, sizes, 0)) > (isStart ? DUST : ROUNDING)) return;
    this.least = sizes;
    this.reference = standIn;
  }

  /**
   * `slope` is what g must balance: F(x), unless `own` is that and `others` are further terms. `error` bounds what
   * differences have added to it.
   */
  read(x: Vector, slope: Vector, error = 0, own = slope, others: readonly Vector[] = []): Reading {
    const local = [this.probe(x, own), ...others];
    // Where F is flat round its solution, as x⁴ is, its change from the origin gives it a size.
    const wide = this.sizesAt(x, this.origin.slope ? [...local, axpy(own, -1, this.origin.slope)] : local);
    const balances = this.balances(x, slope, wide, error);
    const ofEntries = this.againstEntries(balances, local) / PART_SLACK;
    const ofParts = Math.max(ofEntries, this.againstWeights(x, slope, balances) / PART_SLACK);
    const products = x.reduce((sum, entry, j) => sum + Math.abs(entry * slope[j]), 0);
    return {
      worth: wide.reduce((sum, sizes) => sum + sizes.length * sizes.slope, products),
      length: wide[0].length,
      unitFree: (given, other = Infinity) => {
        const whole = Math.min(worstOf(balances), other);
        // In uneven units the two measures agree only by chance, which earns the absolute one no slack.
        const absolute = this.isUneven ? Math.max(given, whole) : given;
        const relative = Math.max(whole, Math.min(ofParts, other));
        if (unitFree(absolute, relative, whole) === absolute) return absolute;
        if (this.hasRunOff(x, balances, wide)) return unitFree(absolute, relative, Infinity);
        const terms = error ? local : [...local, this.probe(x, own, PROBES.slice(1))];
        const ofRounding = Math.max(
          worstOf(this.balances(x, slope, this.sizesAt(x, terms), error)),
          ofEntries,
        );
        return unitFree(
          absolute,
          relative,
          Math.min(ofRounding / (others.length > 0 ? MULTIPLIER_ROUNDING : 1), other),
        );
      },
    };
  }

  /** A callback's value at 0 may be mere dust, such as 0.1 + 0.2 - 0.3. A point of ordinary size would show that. */
  private besideDust(slope?: Vector): Vector | undefined {
    const isCallback = this.blocks.length === 1 && this.blocks[0].units.every((unit) => unit === 1);
    return slope?.some(Boolean) && isCallback && norm(slope) < ROUNDING
      ? this.enter(noise(slope.length))
      : undefined;
  }

  private balances(x: Vector, slope: Vector, sizes: readonly Sizes[], error: number): Balance[] {
    return this.blocks.map((block, k) =>
      balanceOf(block, this.part(x, k), this.part(slope, k), sizes[k], error),
    );
  }

  /** A tiny l1 weight still decides between points that fit equally well. */
  private againstWeights(x: Vector, slope: Vector, balances: readonly Balance[]): number {
    const shares = this.blocks.map(({ units, g }, k) => {
      const { left } = balances[k];
      const own = g?.ownSlope(this.part(x, k), axpy(left, -1, this.part(slope, k)));
      const weight = own ? norm(hadamard(own, units)) : 0;
      return weight > 0 ? norm(hadamard(left, units)) / weight : 0;
    });
    return Math.max(...shares);
  }

  /** Where no units are known, as for a callback, an entry of F that has a constant term is also held to its own terms. */
  private againstEntries(balances: readonly Balance[], terms: readonly Vector[]): number {
    const [{ units, g }] = this.blocks;
    const first = this.origin.slope;
    if (!first || this.reference !== this.origin.x || this.blocks.length > 1) return 0;
    if (units.some((unit) => unit !== 1) || (g && !g.conform(units))) return 0;
    const sizeOf = (j: number): number =>
      terms.reduce((sum, term) => sum + Math.abs(term[j]), Math.abs(first[j]));
    return balances[0].left.reduce(
      (most, left, j) => (first[j] ? Math.max(most, Math.abs(left) / sizeOf(j)) : most),
      0,
    );
  }

  /** With no solution, x runs off until its rounding drowns the data. Its slope is then still about what it was. */
  private hasRunOff(x: Vector, balances: readonly Balance[], sizes: readonly Sizes[]): boolean {
    const { origin, mayRunOff } = this;
    if (!mayRunOff || !origin.slope) return false;
    const ways = axpy(x, -1, origin.x);
    const slopes = origin.slope;
    return this.blocks.some(({ units }, k) => {
      const way = this.part(ways, k);
      const first = this.part(slopes, k);
      const { left } = balances[k];
      const size = norm(hadamard(first, units));
      if (size === 0 || size > DROWNED * sizes[k].slope) return false;
      return (
        norm(hadamard(left, units)) > UNSPENT * size ||
        Math.abs(dot(left, way)) > UNSPENT * Math.abs(dot(first, way))
      );
    });
  }

  private sizesAt(x: Vector, terms: readonly Vector[]): Sizes[] {
    return this.blocks.map(({ units }, k) => ({
      length: Math.max(norm(quotient(this.part(x, k), units)), this.least[k].length),
      slope: Math.max(...terms.map((term) => norm(hadamard(this.part(term, k), units))), this.least[k].slope),
    }));
  }

  /** About Σ_k |J_jk x_k| for each j, up to signs, where J is the Jacobian of F. */
  private probe(x: Vector, slope: Vector, shares = PROBES): Vector {
    const signs = noise(x.length);
    for (const share of x.some(Boolean) ? shares : []) {
      const moved = tabulate(x.length, (j) => x[j] * (1 + share * (Math.sign(signs[j]) + signs[j])));
      // F may end where the domain of g does.
      const there = this.finiteAt(this.enter(moved));
      if (there) return scaledBy(axpy(there, -1, slope), 1 / (1.5 * share));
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

function worstOf(balances: readonly Balance[]): number {
  return Math.max(...balances.map(({ residual }) => residual));
}

/** ‖x - prox(x - tF)‖ over the length of x, with the t at which a slope of the size of its terms would move x that far. */
function balanceOf({ units, g }: Block, x: Vector, F: Vector, sizes: Sizes, error: number): Balance {
  const moveBy = (t: Vector | number): Vector =>
    g ? axpy(x, -1, g.prox(axpy(x, -1, hadamard(F, t)), t)) : hadamard(F, t);
  const size = norm(hadamard(F, units));
  const none = NONE * (size || 1);
  const length =
    FIRST_STEPS.reduce((known, t) => known || norm(quotient(moveBy(t), units)), sizes.length) || none;
  const terms = sizes.slope || none;
  const weights = tabulate(
    units.length,
    (j) => (terms + Math.abs(F[j] * units[j])) / length / units[j] / units[j],
  );
  // A step beyond the range of f64 would show nothing.
  if (size > 0 && !weights.every((weight) => weight > 1e-300 && weight < 1e300))
    return { residual: 1, left: F };
  const steps =
    (g ? g.conform(weights) : weights)?.map((weight) => 1 / weight) ??
    (length / (terms + size)) * units[0] ** 2;
  const move = moveBy(steps);
  const blur = error && (error * norm(units)) / Math.sqrt(units.length) / (terms + size);
  // With no slope at all the step is all but infinite, and a conjugate may lose its move in rounding.
  const atOne = sizes.slope + size > 0 ? 0 : norm(quotient(moveBy(1), units));
  return {
    residual: Math.max(norm(quotient(move, units)), atOne) / length + Math.min(blur, 1),
    left: typeof steps === 'number' ? scaledBy(move, 1 / steps) : quotient(move, steps),
  };
}
