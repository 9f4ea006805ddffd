import { scaledBy } from '../common/vectors.js';
import { compute } from '../kernels/compute.js';
import { loadPieces } from './batches.js';
import { type Batch, ConvexSet } from './convex-set.js';
import type { Grid } from './grid.js';

/** The z for which unit · z lies in a set with a projection. */
export class SetInUnit extends ConvexSet {
  override readonly batchKey = this;
  override readonly cpuOnly = this.set.cpuOnly;

  constructor(
    private readonly set: ConvexSet,
    private readonly unit: number,
  ) {
    super(set.dimension);
  }

  override work(): number {
    return this.set.work();
  }

  nearest(z: Float64Array): Float64Array {
    const v = scaledBy(z, this.unit);
    return scaledBy(this.set.nearest(v, v), 1 / this.unit);
  }

  load({ backend, length }: Grid): Batch {
    const batch = loadPieces(backend, this.set.pieces(length), 'exact');
    const v = backend.vector(length);
    const { unit } = this;
    return {
      residual: (z, r) => [
        compute(backend, { v, z, unit }, 'v = unit * z'),
        batch.residual(v, r),
        compute(backend, { r, unit }, 'r = r / unit'),
      ],
      curvature: (_, d, out) => batch.curvature(v, d, out),
    };
  }
}
