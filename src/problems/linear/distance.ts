/** How far a point is from its constraints, in f64 on the original data. */
import { type Bounds, excess } from '../../common/bounds.js';
import { lazy } from '../../common/cache.js';
import { isLowered, isRaised, unitFree } from '../../common/units.js';
import { infinityNorm, quotient } from '../../common/vectors.js';
import { type ConstraintRef, refer } from './constraints.js';
import type { Yardstick } from './yardstick.js';

export interface Distance {
  /** The largest error of one constraint, freed of units. NaN if any value is not finite. */
  readonly residual: number;
  /** The largest distance to one constraint. */
  readonly distance: number;
  /** The largest error in the user's units, which is the same unless it is over the bounds. */
  readonly absolute: number;
  /** The constraint with that error, if any is violated, and the distance that a residual of 1 would mean there. */
  readonly worst?: ConstraintRef;
  readonly unit: number;
}

/** Constraint `index` misses `bound` by `violation`, and has the error `absolute` in the user's units. */
interface Miss extends Record<'index' | 'absolute' | 'violation' | 'bound', number> {
  readonly isRow: boolean;
}

/** Measures each violation against its own bound and terms too, as Oettli and Prager do. */
class OwnTerms {
  /** Whether an error above the tolerance was only estimated. */
  hasGuessed = false;
  private readonly largest = lazy(() => infinityNorm(this.x));
  /** Rounding comes from the x at hand, which may be this share of its units. */
  private readonly level = lazy(() => Math.min(infinityNorm(quotient(this.x, this.yardstick.units.cols)), 1));

  /** Given a finite tolerance, it does without units that have yet to be worked out. */
  constructor(
    private readonly yardstick: Yardstick,
    private readonly x: Float64Array,
    private readonly tolerance = Infinity,
  ) {}

  /** Errors up to `enough` need not be told apart. */
  errorOf({ isRow, index, absolute, violation, bound }: Miss, enough: number): number {
    const { yardstick, x, tolerance } = this;
    const { stored, rowNorms } = yardstick.matrix;
    const reach = (isRow ? rowNorms[index] : 1) * this.largest();
    if (isRow && rowNorms[index] === 0) return Math.max(absolute, 1);
    const terms = isRow ? (stored?.termsOfRow(index, x) ?? reach) : Math.abs(x[index]);
    const against = (size: number): number => violation / (Math.abs(bound) + size);
    const errorAt = (size: number, ofRounding = size): number =>
      unitFree(absolute, against(size), against(ofRounding));

    const plain = isRow ? yardstick.plainTerms(terms, bound) : terms;
    const most = errorAt(plain);
    const isOrdinary = !isRaised(absolute, against(plain)) && !isLowered(absolute, against(terms + reach));
    if (isOrdinary || most <= enough) return most;
    if (tolerance < Infinity && !yardstick.hasUnits) {
      this.hasGuessed ||= most > tolerance;
      return most > tolerance ? errorAt(terms + reach) : most;
    }
    const believed = isRow ? yardstick.believedTerms(index, terms, bound) : terms;
    const least = isRow ? yardstick.leastTerm(index) : yardstick.units.cols[index];
    return errorAt(Math.max(believed, least), Math.max(believed, this.level() * least));
  }
}

/** The units cost many passes over the matrix, so they are worked out only where they could decide the status. */
function sparingUnits<Found extends Record<'residual' | 'absolute', number>>(
  yardstick: Yardstick,
  x: Float64Array,
  tolerance: number,
  measure: (terms: OwnTerms) => Found,
): Found {
  const terms = new OwnTerms(yardstick, x, tolerance);
  const found = measure(terms);
  const isClose = Math.min(found.residual, found.absolute) <= tolerance;
  return terms.hasGuessed && isClose ? measure(new OwnTerms(yardstick, x)) : found;
}

/** With `overBounds`, as in a program, each distance is over 1 + the size of the bound that it misses. */
export function largestDistance(
  yardstick: Yardstick,
  x: Float64Array,
  tolerance: number,
  overBounds = false,
): Distance {
  const { constraints, matrix } = yardstick;
  return sparingUnits(yardstick, x, tolerance, (terms) => {
    const row = farthest(matrix.product(x), constraints.rowBounds, overBounds, terms, matrix.rowNorms);
    const variable = farthest(x, constraints.box, overBounds, terms);
    const residual = Math.max(row.residual, variable.residual);
    const sizes = {
      distance: Math.max(row.distance, variable.distance),
      absolute: Math.max(row.absolute, variable.absolute),
    };
    if (!(residual > 0)) return { residual, ...sizes, unit: 1 };
    const isRow = row.residual >= variable.residual;
    const { index, unit } = isRow ? row : variable;
    return { residual, ...sizes, unit, worst: refer(constraints, isRow ? 'row' : 'variable', index) };
  });
}

/** An error that is `absolute` over all constraints together, freed of units by the one that is relatively worst. */
export function unitFreeError(
  yardstick: Yardstick,
  x: Float64Array,
  Ax: Float64Array,
  absolute: number,
  tolerance: number,
): number {
  const { rowBounds, box } = yardstick.constraints;
  const worstOf = (terms: OwnTerms, values: Float64Array, bounds: Bounds, known: number): number => {
    const isRow = bounds === rowBounds;
    let error = known;
    for (let index = 0; index < values.length; index++) {
      const miss = excess(values[index], bounds, index);
      if (miss === 0) continue;
      const violation = Math.abs(miss);
      const bound = miss < 0 ? bounds.lower[index] : bounds.upper[index];
      if (unitFree(absolute, violation / Math.abs(bound)) <= error) continue;
      error = Math.max(error, terms.errorOf({ isRow, index, absolute, violation, bound }, error));
    }
    return error;
  };
  return sparingUnits(yardstick, x, tolerance, (terms) => ({
    residual: worstOf(terms, x, box, worstOf(terms, Ax, rowBounds, 0)),
    absolute,
  })).residual;
}

/** Rows have `norms`, and variables none. */
function farthest(
  values: Float64Array,
  { lower, upper }: Bounds,
  overBounds: boolean,
  terms: OwnTerms,
  norms?: Float64Array,
): Omit<Distance, 'worst'> & { index: number } {
  const worst = { residual: 0, distance: 0, absolute: 0, unit: 1, index: -1 };
  const sizes = { values, lower, upper, norms };
  for (
    let index = nextRival(sizes, 0, 0, 0);
    index < values.length;
    index = nextRival(sizes, index + 1, worst.distance, worst.residual)
  ) {
    const value = values[index];
    if (!Number.isFinite(value))
      return { ...worst, residual: Number.NaN, distance: Number.NaN, absolute: Number.NaN };
    const bound = value < lower[index] ? lower[index] : upper[index];
    const violation = Math.abs(value - bound);
    const norm = norms ? norms[index] : 1;
    const absolute = violation / (overBounds && norm > 0 ? norm + Math.abs(bound) : norm);
    worst.distance = Math.max(worst.distance, violation / norm);
    worst.absolute = Math.max(worst.absolute, absolute);
    if (unitFree(absolute, violation / Math.abs(bound), Infinity) <= worst.residual) continue;
    const error = terms.errorOf(
      { isRow: norms !== undefined, index, absolute, violation, bound },
      worst.residual,
    );
    if (error > worst.residual) Object.assign(worst, { residual: error, unit: absolute / error, index });
  }
  return worst;
}

/** The next entry that is not finite, or that may be worse than the worst so far. Few are, so the branches are well predicted. */
function nextRival(
  { values, lower, upper, norms }: Bounds & { values: Float64Array; norms?: Float64Array },
  start: number,
  distance: number,
  residual: number,
): number {
  const least = Math.min(distance, residual);
  for (let i = start; i < values.length; i++) {
    const isBelow = values[i] - upper[i] < lower[i] - values[i];
    const bound = isBelow ? lower[i] : upper[i];
    // Only a finite number times 0 is 0.
    const violation = (isBelow ? bound - values[i] : values[i] - bound) + 0 * values[i];
    const norm = norms ? norms[i] : 1;
    if (!(violation <= (norm && least * norm)) || violation > residual * Math.abs(bound)) return i;
  }
  return values.length;
}
