/** The terms whose prox works entry by entry: l1, a ridge, bounds, and any sum of them. */
import type { Backend } from '../backend/backend.js';
import { checkOptions, type Numbers } from '../common/validate.js';
import { tabulate } from '../common/vectors.js';
import { compute } from '../kernels/compute.js';
import type { Prox } from '../numerics/fista.js';
import { at, type Entries, lengthOf, toNonNegative } from '../sets/convex-set.js';
import { Grid } from '../sets/grid.js';
import { Proximable } from './proximable.js';
import { boundOf } from './smooth.js';

/** Σ weight_j |x_j|. The weight is one number, 1 by default, or one for each entry. */
export function l1(input: { weight?: number | Numbers } = {}): Proximable {
  checkOptions(input, ['weight'], 'fields');
  return new Entrywise({ l1: toNonNegative('weight', input.weight ?? 1) });
}

/** Σ l1_j |x_j| + l2_j x_j²/2. Each weight is one number, or one for each entry. */
export function elasticNet(input: { l1: number | Numbers; l2: number | Numbers }): Proximable {
  checkOptions(input, ['l1', 'l2'], 'fields');
  const first = toNonNegative('l1', input.l1);
  return new Entrywise({ l1: first, l2: toNonNegative('l2', input.l2, lengthOf(first)) });
}

type Parts = Record<'l1' | 'l2' | 'lower' | 'upper', Entries>;

const PROX = `
  shrunk = (z - clamp(z, -t * l1, t * l1)) / (1 + t * l2)
  out = clamp(shrunk, lower, upper)`;

export class Entrywise extends Proximable {
  readonly parts: Parts;

  constructor(parts: Partial<Parts>) {
    super(lengthOf(...Object.values(parts)));
    this.parts = { l1: 0, l2: 0, lower: -Infinity, upper: Infinity, ...parts };
  }

  override get makesZeros(): boolean {
    return this.parts.l1 !== 0;
  }

  valueAt(x: Float64Array): number {
    const { l1, l2 } = this.parts;
    return x.reduce(
      (sum, entry, j) => sum + at(l1, j) * Math.abs(entry) + (at(l2, j) * entry * entry) / 2,
      0,
    );
  }

  prox(z: Float64Array): Float64Array {
    const { l1, l2 } = this.parts;
    const shrink = (j: number): number => z[j] - Math.max(-at(l1, j), Math.min(z[j], at(l1, j)));
    return this.enter(tabulate(z.length, (j) => shrink(j) / (1 + at(l2, j))));
  }

  override enter(x: Float64Array): Float64Array {
    const { lower, upper } = this.parts;
    return tabulate(x.length, (j) => Math.max(at(lower, j), Math.min(x[j], at(upper, j))));
  }

  load(backend: Backend, size: number): Prox {
    const grid = new Grid(backend, 1, size);
    const parts = Object.fromEntries(
      Object.entries(this.parts).map(([name, part]) => [name, grid.rows([part])]),
    );
    return (z, t, out) => compute(backend, { ...parts, z, t, out }, PROX);
  }

  subgradient(x: Float64Array): Float64Array {
    const { l1, l2 } = this.parts;
    return tabulate(x.length, (j) => at(l1, j) * Math.sign(x[j]) + at(l2, j) * x[j]);
  }

  recession(d: Float64Array): { ray: Float64Array; slope: number } {
    const { l1, l2, lower, upper } = this.parts;
    const ray = d.map((entry, j) => (Number.isFinite(at(entry > 0 ? upper : lower, j)) ? 0 : entry));
    const slopeOf = (entry: number, j: number): number =>
      at(l1, j) * Math.abs(entry) + boundOf(at(l2, j), Math.abs(entry), Infinity);
    return { ray, slope: ray.reduce((sum, entry, j) => sum + slopeOf(entry, j), 0) };
  }

  conform(weights: Float64Array): Float64Array {
    return weights;
  }
}
