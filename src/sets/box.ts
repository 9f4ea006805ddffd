import type { Backend } from '../backend/backend.js';
import type { Vector } from '../backend/memory.js';
import { type Bound, clampInto, toBounds } from '../common/bounds.js';
import { at, type Entries, lengthOf, spread, toEntries } from '../common/entries.js';
import { checkOptions, type Numbers } from '../common/validate.js';
import { hadamard } from '../common/vectors.js';
import { compute } from '../kernels/compute.js';
import { type Batch, ConvexSet } from './convex-set.js';
import { Grid } from './grid.js';
import type { Lmo } from './lmo.js';

/** lower <= x <= upper. An absent bound is infinite, as is one from 1e20 up. */
export function box(input: { lower?: Bound; upper?: Bound } = {}): ConvexSet {
  checkOptions(input, ['lower', 'upper'], 'fields');
  const dimension = lengthOf(input.lower, input.upper);
  const { lower, upper } = toBounds(['lower', input.lower], ['upper', input.upper], dimension ?? 1);
  return dimension === undefined ? new Box(lower[0], upper[0]) : new Box(lower, upper);
}

/** The one point b. A number stands for all its entries. */
export function point(b: number | Numbers): ConvexSet {
  const entries = toEntries('b', b);
  return new Box(entries, entries);
}

export class Box extends ConvexSet {
  constructor(
    readonly lower: Entries,
    readonly upper: Entries,
  ) {
    super(lengthOf(lower));
  }

  nearest(v: Float64Array): Float64Array {
    return clampInto(v.slice(), { lower: spread(this.lower, v.length), upper: spread(this.upper, v.length) });
  }

  override extremePoint(g: Float64Array): Float64Array | undefined {
    const { lower, upper } = this;
    return this.isBounded ? g.map((slope, j) => at(slope < 0 ? upper : lower, j)) : undefined;
  }

  override loadLmo(backend: Backend, g: Vector, s: Vector): Lmo | undefined {
    if (!this.isBounded) return undefined;
    const grid = new Grid(backend, 1, g.length);
    const [lower, upper] = [this.lower, this.upper].map((side) => grid.rows([side]));
    return { step: compute(backend, { g, s, lower, upper }, 's = g < 0 ? upper : lower') };
  }

  private get isBounded(): boolean {
    return [this.lower, this.upper].every((side) =>
      typeof side === 'number' ? Number.isFinite(side) : side.every(Number.isFinite),
    );
  }

  /** Its image under a positive diagonal matrix. */
  scaled(scale: Float64Array): Box {
    const [lower, upper] = [this.lower, this.upper].map((side) => hadamard(scale, side));
    return new Box(lower, upper);
  }

  load(grid: Grid, sets: readonly Box[]): Batch {
    const bounds = {
      lower: grid.rows(sets.map(({ lower }) => lower)),
      upper: grid.rows(sets.map(({ upper }) => upper)),
    };
    return {
      residual: (z, r) => grid.each({ ...bounds, z, r }, 'r = z - clamp(z, lower, upper)'),
      curvature: (z, d, out) => grid.each({ ...bounds, z, d, out }, 'out = lower < z && z < upper ? 0 : d'),
    };
  }
}
