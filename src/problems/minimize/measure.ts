/** How far a point is from a minimiser: by its Frank-Wolfe gap where the set gives one, and otherwise by its natural residual. */

import { axpy, dot, hadamard, norm } from '../../common/vectors.js';
import type { Gauge } from '../../functions/gauge.js';
import { Indicator } from '../../functions/proximable/indicator.js';
import { naturalResidual, type Proximable } from '../../functions/proximable/proximable.js';
import type { ValueAndGradient } from '../../functions/smooth/oracle.js';
import type { SmoothFunction } from '../../functions/smooth/smooth.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import type { Candidate, Evaluation } from '../../solver/contracts.js';
import { describeResidual, withObjective } from '../../solver/wording.js';

export interface Objective {
  readonly size: number;
  readonly f: SmoothFunction;
  /** It includes `over`. */
  readonly g?: Proximable;
  /** Where that is all of g. */
  readonly over?: ConvexSet;
}

interface Measured extends Objective {
  readonly gauge: Gauge;
  readonly readAt?: Gauge['read'];
  units(): Float64Array;
}

/** What a minimisation adds to a result. */
export interface MinimizeFields {
  /** f(x) + g(x) */
  objective?: number;
  /** Where the residual is the Frank-Wolfe gap: that, which bounds how far the objective is from its least. */
  gap?: number;
  /** With `unbounded`: the objective falls without bound along x + t ray. */
  ray?: Float64Array;
}

export interface Measure extends ValueAndGradient {
  residual: number;
  /** The same in the user's units. */
  absolute: number;
  fields: MinimizeFields;
  /** prox(x - ∇f(x)) */
  target?: Float64Array;
  /** Where there is a gap: that from x to the set. */
  distance?: number;
}

/** The square of a gradient's rounding, as a share of f. */
const LEAST_FALL = 1e-24;
export function measureAt(task: Measured, x: Float64Array): Measure {
  const { f, g, over } = task;
  const firstOrder = f.evaluate(x);
  const { value, gradient, error = 0 } = firstOrder;
  const objective = value + (g?.valueAt(x) ?? 0);
  const fields = Number.isNaN(objective) ? {} : { objective };
  const hasSlope = Number.isFinite(value + norm(gradient));
  const reading = hasSlope
    ? (task.readAt?.(x, gradient, error) ?? task.gauge.read(x, gradient, error))
    : undefined;
  const judged = (absolute: number, relative?: number): Pick<Measure, 'residual' | 'absolute'> => {
    const free = reading?.unitFree(absolute, relative) ?? absolute;
    const residual = free > absolute && isRounding(task, x, firstOrder) ? absolute : free;
    return { residual, absolute };
  };
  const corner = reading && over?.extremePoint(gradient);
  if (g && corner) {
    const reach = axpy(x, -1, corner);
    const distance = norm(axpy(x, -1, g.enter(x)));
    const gap = Math.max(dot(gradient, reach), 0) + error * norm(reach);
    const relative = Math.max(gap && gap / reading.worth, distance && distance / norm(x));
    const errors = judged(Math.max(gap, distance), relative);
    return { ...firstOrder, ...errors, distance, fields: { ...fields, gap } };
  }
  const { residual, target } = naturalResidual(g, x, gradient);
  return { ...firstOrder, ...judged(residual + error), fields, target };
}

/** Near x = 0 a probe shows no terms. The gradient is then rounding if differences cannot tell it from 0, or if
 * it turns round before f can change. */
function isRounding(
  { f, g, units }: Measured,
  x: Float64Array,
  { value, gradient, error = 0 }: ValueAndGradient,
): boolean {
  if (g && !(g instanceof Indicator || g.valueAt(x) === 0)) return false;
  if (error > 0 && norm(gradient) <= 2 * error) return true;
  const direction = hadamard(hadamard(gradient, units()), units());
  const ahead = axpy(x, (-LEAST_FALL * Math.abs(value)) / dot(gradient, direction), direction);
  if (!(norm(axpy(ahead, -1, x)) > norm(x) && ahead.every(Number.isFinite))) return false;
  return dot(f.evaluate(ahead).gradient, direction) < 0;
}

export function undecided(
  candidate: Candidate,
  measure: Measure,
  tolerance: number,
  caveat = '',
): Evaluation<MinimizeFields, never> {
  const { residual, fields } = measure;
  const detail = describeMeasure(measure, tolerance) + caveat;
  return { candidate, residual, merit: fields.objective, detail, fields };
}

export function describeMeasure({ residual, fields, error }: Measure, tolerance: number): string {
  const name = fields.gap === undefined ? 'residual' : 'gap';
  const caveat = error ? ', with the gradient taken from differences' : '';
  return withObjective(fields.objective, describeResidual(residual, tolerance, name) + caveat);
}
