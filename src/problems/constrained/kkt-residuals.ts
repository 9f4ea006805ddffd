/** How far a point and its multipliers are from the Karush-Kuhn-Tucker conditions. */

import { unitFree } from '../../common/units.js';
import {
  axpy,
  dot,
  hadamard,
  infinityNorm,
  norm,
  quotient,
  scaledBy,
  tabulate,
} from '../../common/vectors.js';
import type { Gauge } from '../../functions/gauge.js';
import { naturalResidual } from '../../functions/proximable/proximable.js';
import type { ValueAndGradient } from '../../functions/smooth/oracle.js';
import { largestDistance } from '../linear/distance.js';
import type { MinimizeTask } from '../minimize/task.js';
import type { Local } from './constraint.js';
import type { ConstraintList } from './constraint-list.js';
import type { LinearPart } from './infeasibility.js';
import { Membership } from './membership.js';
import { Rows } from './rows.js';

/** A minimisation under constraints, as its measures need it. */
export interface Constrained {
  readonly plain: MinimizeTask;
  readonly constraints: ConstraintList;
  readonly gauge: Gauge;
  linearPart(): LinearPart | undefined;
  units(): Float64Array;
}

/** f and c at a point. */
export interface Site extends Local, ValueAndGradient {
  /** c - P(c) */
  readonly excess: Float64Array;
  /** The largest distance to a constraint, and that one's place in the list. */
  readonly violation: number;
  readonly worst: number;
  /** That distance, freed of units. */
  readonly infeasibility: number;
}

/** How well some multipliers fit a site. */
export interface Balance {
  readonly y: Float64Array;
  readonly residual: number;
  /** The same in the user's units. */
  readonly absolute: number;
  /** ‖x - prox(x - ∇f - Jᵀy)‖ */
  readonly stationarity: number;
  /** What the slacks and violations are worth at these prices. */
  readonly worth: number;
  readonly bound: number;
}

/** The share of its terms that a lower bound gives up, as large multipliers cancel. */
const ROUNDING = 16 * Number.EPSILON;
/** The pulls of the constraints count up to this many times the gradient. More cancel only because y has run far off. */
const MOST_CANCELLING = 10;

/** Nothing where f or a constraint is not finite. */
export function siteAt(task: Constrained, x: Float64Array): Site | undefined {
  if (!x.every(Number.isFinite)) return undefined;
  const { constraints, plain } = task;
  const firstOrder = plain.f.evaluate(x);
  const local = constraints.at(x);
  const { values, norms } = local;
  if (!Number.isFinite(firstOrder.value + norm(firstOrder.gradient)) || !isFiniteAt(local)) return undefined;
  const excess = axpy(values, -1, constraints.nearest(values));
  const distances = constraints.distances(quotient(excess, norms));
  const violation = infinityNorm(distances);
  const errors = errorsAt(task, local, excess, distances);
  const infeasibility = infinityNorm(errors);
  const worst = errors.indexOf(infeasibility);
  return { ...firstOrder, ...local, excess, violation, infeasibility, worst };
}

/** The distance to each constraint, freed of units. Rows are judged as in a linear system, and other sets against x. */
function errorsAt(
  task: Constrained,
  { x, pullBack }: Local,
  excess: Float64Array,
  distances: Float64Array,
): Float64Array {
  const { constraints } = task;
  const units = task.units();
  const errors = distances.map((distance, k) => {
    const item = constraints.items[k];
    if (distance === 0 || item instanceof Rows) return 0;
    const own = constraints.part(excess, k);
    if (item instanceof Membership) return unitFree(distance, item.set.relativeSize(own, norm(x) + distance));
    const only = new Float64Array(excess.length);
    constraints.part(only, k).fill(1);
    const normal = pullBack(only);
    const miss = distance * norm(normal);
    // An entry at 0 adds no term, however large its coefficient.
    const live = units.map((unit, j) => (x[j] ? unit : 0));
    return unitFree(distance, miss / (miss + norm(hadamard(normal, live)) * norm(quotient(x, units))) || 1);
  });
  const part = task.linearPart();
  const { residual, worst } = part
    ? largestDistance(part.yardstick, x, Infinity)
    : { residual: 0, worst: undefined };
  if (part && worst?.kind === 'row') errors[part.itemOf(worst.index)] = residual;
  else if (worst)
    for (const [k, item] of constraints.items.entries())
      if (item instanceof Rows) errors[k] = distances[k] && residual;
  return errors;
}

export function balanceAt(task: Constrained, site: Site, given: Float64Array): Balance {
  const { x, value, gradient, error = 0, values, norms, pullBack, violation, infeasibility } = site;
  const { constraints } = task;
  const { g } = task.plain;
  const { y, support } = constraints.prices(given, values);
  const slope = axpy(gradient, 1, pullBack(y));
  const stationarity = naturalResidual(g, x, slope).residual + error;
  // For each constraint of unit length, this is the smaller of its slack and its multiplier.
  const pushed = tabulate(y.length, (i) => values[i] + y[i] * norms[i] ** 2);
  const miss = axpy(values, -1, constraints.nearest(pushed));
  const complementarity = infinityNorm(constraints.distances(quotient(miss, norms)));
  // The Lagrangian lies above its tangent at x.
  const conjugate = g && !error ? g.conjugateAt(scaledBy(slope, -1)) : Infinity;
  const length = norm(x);
  const terms = y.reduce(
    (sum, price, i) => sum + Math.abs(price) * (Math.abs(values[i]) + norms[i] * length),
    0,
  );
  const bound = value + dot(y, values) - support - dot(slope, x) - conjugate - ROUNDING * terms;
  const worth = y.reduce((sum, price, i) => sum + Math.abs(price * miss[i]), 0);
  const pulls = pullBack(y.map((price, i) => (i % 2 ? price : -price)));
  const [usual, own] = [gradient, pulls].map((terms) => norm(hadamard(terms, task.units())));
  const believed = own > MOST_CANCELLING * usual ? (MOST_CANCELLING * usual) / own : 1;
  const reading = task.gauge.read(x, slope, error, gradient, [gradient, scaledBy(pulls, believed)]);
  const slack = Math.abs(support - dot(y, values));
  const residual = Math.max(
    infeasibility,
    reading.unitFree(stationarity),
    unitFree(complementarity, slack && slack / (reading.worth + slack)),
  );
  const absolute = Math.max(violation, stationarity, complementarity);
  return { y, residual, absolute, stationarity, worth, bound };
}

export function isFiniteAt({ values, norms }: Local): boolean {
  return Number.isFinite(norm(values) + norm(norms));
}
