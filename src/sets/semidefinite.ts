import type { Backend } from '../backend/backend.js';
import type { Vector } from '../backend/memory.js';
import { spectrumOf, withValues } from '../common/eigen.js';
import { checkCount, checkLength, checkOptions, checkPositive } from '../common/validate.js';
import { box } from './box.js';
import { type Batch, ConvexSet } from './convex-set.js';
import { Grid } from './grid.js';
import type { Lmo } from './lmo.js';
import { convexSet } from './own-set.js';
import { simplex } from './threshold.js';
import { onHost } from './user-batch.js';

/** The size of the matrices of `semidefiniteCone`, and their trace. */
export interface SemidefiniteInput {
  /** The matrices are size x size, and lie row after row. */
  size: number;
  /** Takes only those with this trace. */
  trace?: number;
}

/** The symmetric matrices with no negative eigenvalue. It runs on the CPU, as a projection needs all eigenvalues. */
export function semidefiniteCone(input: SemidefiniteInput): ConvexSet {
  checkOptions(input, ['size', 'trace'], 'fields');
  const size = checkCount('size', input.size, 1);
  checkLength('size²', size * size);
  return new Semidefinite(size, input.trace === undefined ? undefined : checkPositive('trace', input.trace));
}

export class Semidefinite extends ConvexSet {
  override readonly cpuOnly = 'A projection onto the semidefinite cone';
  /** Where the eigenvalues must lie. */
  private readonly ofValues: ConvexSet;

  constructor(
    readonly size: number,
    readonly trace: number | undefined,
  ) {
    super(size * size);
    this.ofValues = trace === undefined ? box({ lower: 0 }) : simplex({ total: trace });
  }

  override work(): number {
    return 10 * this.size ** 3;
  }

  nearest(v: Float64Array): Float64Array {
    const spectrum = spectrumOf(v, this.size);
    return withValues(spectrum, this.ofValues.nearest(spectrum.values, spectrum.values));
  }

  override extremePoint(g: Float64Array): Float64Array | undefined {
    if (this.trace === undefined) return undefined;
    const spectrum = spectrumOf(g, this.size);
    const values = this.ofValues.extremePoint(spectrum.values);
    return values && withValues(spectrum, values);
  }

  override loadLmo(backend: Backend, g: Vector, s: Vector): Lmo | undefined {
    if (this.trace === undefined) return undefined;
    const grid = new Grid(backend, 1, g.length);
    return { step: onHost(grid, { g, s }, (_, slope, out) => out.set(this.extremePoint(slope) ?? [])) };
  }

  load(grid: Grid, sets: readonly Semidefinite[]): Batch {
    const own = sets.map((set) => convexSet({ project: (v) => set.nearest(v) }));
    return own[0].load(grid, own, false);
  }
}
