import type { Backend } from '../backend/backend.js';
import type { Vector } from '../backend/memory.js';
import { checkCount, checkLength, checkOptions } from '../common/validate.js';
import { vectors } from '../kernels/allocate.js';
import { compute, store } from '../kernels/compute.js';
import type { LinearMap } from '../operators/linear-map.js';
import { symmetricPart } from '../operators/structured.js';
import { type Batch, ConvexSet } from './convex-set.js';
import type { Grid } from './grid.js';
import type { Lmo } from './lmo.js';
import { l1Ball } from './threshold.js';

/** The symmetric size x size matrices, row after row, with Σ |X_ij| <= radius, which is 1 by default. */
export function symmetricL1Ball(input: { size: number; radius?: number }): ConvexSet {
  checkOptions(input, ['size', 'radius'], 'fields');
  const size = checkCount('size', input.size, 1);
  checkLength('size²', size * size);
  return new SymmetricL1Ball(size, l1Ball({ radius: input.radius }));
}

/** The ball's projection keeps a matrix symmetric, so it can follow that onto the symmetric matrices. */
class SymmetricL1Ball extends ConvexSet {
  private readonly S: LinearMap = symmetricPart(this.size);

  constructor(
    private readonly size: number,
    private readonly ball: ConvexSet,
  ) {
    super(size * size);
  }

  nearest(v: Float64Array): Float64Array {
    return this.ball.nearest(this.S.times(v), v);
  }

  override extremePoint(g: Float64Array): Float64Array | undefined {
    const vertex = this.ball.extremePoint(this.S.times(g));
    return vertex && this.S.times(vertex);
  }

  override loadLmo(backend: Backend, g: Vector, s: Vector): Lmo | undefined {
    const S = this.S.load(backend);
    const { even, vertex } = vectors(backend, g.length, 'even', 'vertex');
    const inner = this.ball.loadLmo(backend, even, vertex);
    return inner && { step: [store(S.times(g), even), inner.step, store(S.times(vertex), s)] };
  }

  load(grid: Grid, sets: readonly SymmetricL1Ball[]): Batch {
    const { backend } = grid;
    const S = symmetricPart(this.size, grid.count).load(backend);
    const balls = sets.map(({ ball }) => ball);
    const inner = this.ball.load(grid, balls, false);
    const { point, even } = vectors(backend, grid.size, 'point', 'even');
    const addSkew = (whole: Vector, part: Vector, out: Vector) =>
      compute(backend, { whole, part, out }, 'out = out + (whole - part)');
    return {
      residual: (z, r) => [store(S.times(z), point), inner.residual(point, r), addSkew(z, point, r)],
      curvature: (_, d, out) => [
        store(S.times(d), even),
        inner.curvature(point, even, out),
        addSkew(d, even, out),
      ],
    };
  }
}
