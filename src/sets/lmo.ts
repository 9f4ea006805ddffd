/** Linear minimisation oracles (LMOs) on a back end. */
import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { scalars } from '../kernels/allocate.js';
import { argmin, placesOf } from '../kernels/argmin.js';
import { compute, type Stored } from '../kernels/compute.js';
import type { Spike } from '../operators/linear-map.js';

/** A set whose vertices are 0 or lie on the axes, at this distance. */
export interface Axes {
  readonly radius: number;
  /** Whether the negative half-axes have vertices, and whether 0 is in the set. */
  readonly isSigned: boolean;
  readonly hasOrigin: boolean;
}

export interface Lmo {
  /** Fills s with a point of the set that has the least g·s. */
  readonly step: Step;
  /** Where s is always a multiple of a unit vector. */
  readonly vertex?: Spike & Axes;
}

/** Ties go to the lowest index. The set is moved to `center`. */
export function lmoOnAxes(backend: Backend, g: Vector, s: Vector, axes: Axes, center: Stored = 0): Lmo {
  const own = scalars(backend, 'least', 'place', 'height');
  const state = { ...own, g, s, center, places: placesOf(backend, g.length), radius: axes.radius };
  const height = axes.isSigned ? '-radius * sign(g)' : axes.hasOrigin ? 'radius * (g < 0)' : 'radius';
  const step = [
    argmin(backend, g.length, { g }, axes.isSigned ? '-abs(g)' : 'g', own),
    compute(
      backend,
      state,
      `let entry = places == place ? ${height} : 0
       s = center + entry
       height = sum(entry)`,
    ),
  ];
  return { step, vertex: center === 0 ? { ...axes, ...own } : undefined };
}
