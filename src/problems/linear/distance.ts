/** How far a point is from its constraints, in f64 on the original data. */
import { type Bounds, excess } from '../../common/bounds.js';
import { lazy } from '../../common/cache.js';
import { isLowered, isRaised, unitFree } from '../../common/units.js';
import { largestSize, over } from '../../common/vectors.js';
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

/** A row is one sum, so its rounding is this many times less than that of a gradient or a projection. */
const CLOSER = 25;

/** Frees of units the error `absolute` of constraint i, which misses `bound` by `violation`. Up to `enough` will do. */
type Judge = (i: number, absolute: number, violation: number, bound: number, enough: number) => number;

/** With `overBounds`, as in a program, each distance is over 1 + the size of the bound that it misses. */
export function largestDistance(yardstick: Yardstick, x: Float64Array, overBounds = false): Distance {
  const { constraints, matrix } = yardstick;
  const row = farthest(
    matrix.product(x),
    constraints.rowBounds,
    overBounds,
    rowJudge(yardstick, x),
    matrix.rowNorms,
  );
  const variable = farthest(x, constraints.box, overBounds, variableJudge(yardstick, x));
  const [residual, distance] = [
    Math.max(row.residual, variable.residual),
    Math.max(row.distance, variable.distance),
  ];
  const absolute = Math.max(row.absolute, variable.absolute);
  if (!(residual > 0)) return { residual, distance, absolute, unit: 1 };
  const isRow = row.residual >= variable.residual;
  const { index, unit } = isRow ? row : variable;
  return { residual, distance, absolute, unit, worst: refer(constraints, isRow ? 'row' : 'variable', index) };
}

/** An error that is `absolute` over all constraints together, freed of units by the one that is relatively worst. */
export function unitFreeError(
  yardstick: Yardstick,
  x: Float64Array,
  Ax: Float64Array,
  absolute: number,
): number {
  const { rowBounds, box } = yardstick.constraints;
  let error = 0;
  const sides = [
    [Ax, rowBounds, rowJudge(yardstick, x)],
    [x, box, variableJudge(yardstick, x)],
  ] as const;
  for (const [values, bounds, judge] of sides) {
    for (let i = 0; i < values.length; i++) {
      const miss = excess(values[i], bounds, i);
      const [violation, bound] = [Math.abs(miss), miss < 0 ? bounds.lower[i] : bounds.upper[i]];
      const most = violation / Math.abs(bound);
      if (miss === 0 || unitFree(absolute, most, CLOSER * most) <= error) continue;
      error = Math.max(error, judge(i, absolute, violation, bound, error));
    }
  }
  return error;
}

function variableJudge(yardstick: Yardstick, x: Float64Array): Judge {
  const [level, largest] = [lazy(() => levelOf(yardstick, x)), lazy(() => largestSize(x))];
  return (j, absolute, violation, bound) => {
    const own = Math.abs(bound) + Math.abs(x[j]);
    if (!isRaised(absolute, violation / own) && !isLowered(absolute, violation / (own + largest())))
      return absolute;
    const unit = yardstick.units.cols[j];
    return unitFree(absolute, violation / Math.max(own, unit), violation / Math.max(own, level() * unit));
  };
}

/** Rounding comes from the x at hand, which may be this share of its units. */
function levelOf({ units }: Yardstick, x: Float64Array): number {
  return Math.min(largestSize(over(x, units.cols)), 1);
}

/** A row is also measured against its own bound and terms, as by Oettli and Prager. The units are asked for last. */
function rowJudge(yardstick: Yardstick, x: Float64Array): Judge {
  const [level, largest] = [lazy(() => levelOf(yardstick, x)), lazy(() => largestSize(x))];
  return (i, absolute, violation, bound, enough) => {
    const { stored, rowNorms } = yardstick.matrix;
    if (rowNorms[i] === 0) return Math.max(absolute, 1);
    const reach = rowNorms[i] * largest();
    const terms = stored ? stored.termsOfRow(i, x) : reach;
    const plain = violation / (Math.abs(bound) + yardstick.plainTerms(terms, bound));
    const error = unitFree(absolute, plain, CLOSER * plain);
    const isOrdinary =
      !isRaised(absolute, plain) &&
      !isLowered(absolute, (CLOSER * violation) / (Math.abs(bound) + terms + reach));
    if (isOrdinary || error <= enough) return error;
    const [believed, least] = [yardstick.believedTerms(i, terms, bound), yardstick.leastTerm(i)];
    const against = (floor: number): number => violation / (Math.abs(bound) + Math.max(believed, floor));
    return unitFree(absolute, against(least), CLOSER * against(level() * least));
  };
}

function farthest(
  values: Float64Array,
  { lower, upper }: Bounds,
  overBounds: boolean,
  judge: Judge,
  norms?: Float64Array,
): Omit<Distance, 'worst'> & { index: number } {
  let [residual, distance, largest, unit, index] = [0, 0, 0, 1, -1];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i]))
      return { residual: Number.NaN, distance: Number.NaN, absolute: Number.NaN, unit, index: i };
    const violation = Math.max(lower[i] - values[i], values[i] - upper[i]);
    const bound = values[i] < lower[i] ? lower[i] : upper[i];
    const norm = norms ? norms[i] : 1;
    // Few rows can beat the worst so far, so this branch is well predicted.
    if (violation <= Math.min(distance * norm, residual * Math.min(norm, Math.abs(bound)))) continue;
    distance = Math.max(distance, violation / norm);
    const absolute = violation / (overBounds && norm > 0 ? norm + Math.abs(bound) : norm);
    largest = Math.max(largest, absolute);
    const error = judge(i, absolute, violation, bound, residual);
    if (error > residual) [residual, unit, index] = [error, absolute / error, i];
  }
  return { residual, distance, absolute: largest, unit, index };
}
