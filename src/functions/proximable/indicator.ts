/** A set as a proximable term: 0 inside it, and infinite outside. */

import type { Backend } from '../../backend/backend.js';
import { axpy, dot, norm, scaledBy } from '../../common/vectors.js';
import { compute } from '../../kernels/compute.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import { withProjection } from '../../numerics/iterative/level-projection.js';
import { loadPieces } from '../../sets/batches.js';
import { Box } from '../../sets/box.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import { Entrywise } from './elastic-net.js';
import { Proximable } from './proximable.js';

/** @internal */
export function indicatorOf(set: ConvexSet, size: number): Proximable {
  if (set instanceof Box) return new Entrywise({ lower: set.lower, upper: set.upper });
  return new Indicator(
    withProjection(set, size),
    set.isExact ? set.cpuOnly : 'A projection onto a level set',
  );
}

const [FAR, RAY_ROUNDING] = [1e30, 1e-13];

export class Indicator extends Proximable {
  override readonly cpuOnly = this.obstacle;
  override readonly work = this.set.work();

  constructor(
    readonly set: ConvexSet,
    private readonly obstacle: string | undefined,
  ) {
    super(set.dimension);
  }

  override offset(): number {
    return this.set.offset;
  }

  valueAt(): number {
    return 0;
  }

  prox(z: Float64Array): Float64Array {
    return this.set.nearest(z, z);
  }

  override enter(x: Float64Array): Float64Array {
    return this.prox(x);
  }

  load(backend: Backend, size: number): Prox {
    const batch = loadPieces(backend, this.set.pieces(size), 'exact');
    return (z, _, out) => [batch.residual(z, out), compute(backend, { z, out }, 'out = z - out')];
  }

  override subgradient(x: Float64Array): Float64Array {
    return new Float64Array(x.length);
  }

  /** It has no slope of its own to lose. */
  override lostToRounding(x: Float64Array, slope: Float64Array): number {
    return Math.min(norm(slope), super.lostToRounding(x, slope));
  }

  /** Whether the set goes on for ever along a ray whose largest entry is 1, as a projection from far out shows. */
  goesOn(ray: Float64Array): boolean {
    const far = scaledBy(ray, FAR);
    return norm(axpy(far, -1, this.prox(far))) <= RAY_ROUNDING * norm(far);
  }

  override conjugateAt(y: Float64Array): number {
    const corner = this.set.extremePoint(scaledBy(y, -1));
    return corner ? dot(y, corner) : Infinity;
  }
}
