/** The closed convex cone that x must lie in, and how far a point is from being stationary on it. */

import { at } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { axpy, infinityNorm, noise, norm, scaledBy, tabulate } from '../../common/vectors.js';
import { checkDimensions } from '../../functions/proximable/terms.js';
import { Box } from '../../sets/box.js';
import { type ConvexSet, toSet } from '../../sets/convex-set.js';

export class Cone {
  /** Without a set, it is the whole space. */
  constructor(readonly set?: ConvexSet) {}

  /** Whether a change of each entry's unit leaves it as it is. */
  get isEntrywise(): boolean {
    return !this.set || this.set instanceof Box;
  }

  nearest(v: Float64Array): Float64Array {
    return this.set?.nearest(v, v) ?? v;
  }

  /** The part of the slope that the cone does not balance at x. `size` is that of a usual slope. */
  unbalanced(x: Float64Array, slope: Float64Array, size: number): Float64Array {
    const { set } = this;
    if (!set) return slope;
    if (set instanceof Box) {
      const isHeld = (j: number): boolean => x[j] === at(slope[j] > 0 ? set.lower : set.upper, j);
      return tabulate(x.length, (j) => (isHeld(j) ? 0 : slope[j]));
    }
    // The natural residual, with x and the slope in the same units.
    const point = scaledBy(x, size / (norm(x) || 1));
    return axpy(point, -1, this.nearest(axpy(point, -1, slope)));
  }
}

export function toCone(over: ConvexSet | undefined, size: number): Cone {
  if (over === undefined) return new Cone();
  checkDimensions({ over: toSet('over', over) }, size);
  if (!isCone(over, size)) {
    const cones = 'box({ lower: 0 }) or secondOrderCone()';
    throw new InputError('over', `must be a cone with an exact projection, such as ${cones}`);
  }
  return new Cone(over);
}

const FAR = 2 ** 100;

/** The projection onto a cone commutes with scaling. */
function isCone(set: ConvexSet, size: number): boolean {
  if (!set.isExact) return false;
  const project = (v: Float64Array): Float64Array => set.nearest(v, v);
  const probes = [noise(size), new Float64Array(size).fill(1)].flatMap((v) => [v, scaledBy(v, -1)]);
  return probes.every((v) =>
    [FAR, 1 / FAR].every((t) => infinityNorm(axpy(project(v), -1 / t, project(scaledBy(v, t)))) <= 1e-9),
  );
}
