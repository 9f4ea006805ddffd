/**
 * Newton steps on the host, as accurate as QR. A small gradient can hide a large fall along a valley, as in a fit on
 * Unix times. The check looks for that fall, and the automatic choice takes it.
 */

import { at } from '../../common/entries.js';
import { axpy, hadamard, norm, quotient, scaledBy } from '../../common/vectors.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import type { Proximable } from '../../functions/proximable/proximable.js';
import type { SmoothFunction } from '../../functions/smooth/smooth.js';
import { solveByDirections } from '../../numerics/iterative/conjugate-directions.js';

export interface Improvement {
  readonly x: Float64Array;
  /** How far the objective fell, beyond its rounding. */
  readonly gain: number;
}

/** A gradient below this share of √f hides no fall that matters, up to a condition number of 1e10 in A. */
const LEAST_GRADIENT = 1e-13;
/** A step this short is taken on trust, as the value cannot show what it gains. */
const SHORT = 1e-3;
const ROUNDING = 16 * Number.EPSILON;
const STEPS = [1, 1 / 4, 1 / 16, 1 / 256];

/** One step in the entries that are at no bound or kink of g. Any other g is taken as linear, and the step is then
 * moved into its domain. In `units`, the Hessian's diagonal is about 1. */
export function improve(
  { f, g }: { f: SmoothFunction; g?: Proximable },
  units: Float64Array,
  x: Float64Array,
): Improvement | undefined {
  const hessian = f.hessianAt(x);
  if (!hessian) return undefined;
  const { l1, l2, center, lower, upper } = (g instanceof Entrywise ? g : new Entrywise({})).parts;
  const valueAt = (point: Float64Array): number => f.valueAt(point) + (g?.valueAt(point) ?? 0);
  const { gradient } = f.evaluate(x);
  const descent = scaledBy(g ? axpy(gradient, 1, g.subgradient(x)) : gradient, -1);
  const isHeld = (j: number): boolean =>
    x[j] === at(descent[j] > 0 ? upper : lower, j) || (at(l1, j) > 0 && x[j] === at(center, j));
  const free = units.map((unit, j) => (isHeld(j) ? 0 : unit));
  const value = valueAt(x);
  const root = Math.sqrt(Math.abs(value));
  const curved = (v: Float64Array): Float64Array => axpy(hessian(v), 1, hadamard(v, l2));
  const d = solveByDirections(curved, descent, free, LEAST_GRADIENT * root);
  if (!d.some(Boolean)) return undefined;
  for (const t of STEPS) {
    const next = g?.enter(axpy(x, t, d)) ?? axpy(x, t, d);
    const length = norm(quotient(next, units));
    const noise = 1e3 * ROUNDING * root ** 2 + ROUNDING * length * (root + ROUNDING * length);
    const fall = value - valueAt(next);
    if (fall > noise) return { x: next, gain: fall - noise };
    if (t === 1 && fall >= -noise)
      return norm(quotient(d, units)) <= SHORT * length ? { x: next, gain: 0 } : undefined;
  }
  return undefined;
}

/** A clause for the message of a point that this step refutes. */
export function describeGain({ gain }: Improvement): string {
  return `, but a Newton step lowers the objective by ${gain.toPrecision(2)}`;
}
