import type { Backend } from '../../backend/backend.js';
import { nearOne } from '../../common/units.js';
import { axpy, dot, norm, scaledBy } from '../../common/vectors.js';
import { SquaredDistance } from '../../functions/smooth/squared-distance.js';
import { sumOf } from '../../functions/smooth/sum.js';
import { compute, copy } from '../../kernels/compute.js';
import { loadPieces } from '../../sets/batches.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import type { Constraint, DeviceConstraint, Local, Penalty, Prices } from './constraint.js';

/** x lies in a set that has a projection. Its multipliers are a normal to the set. */
export class Membership implements Constraint {
  readonly work: number = this.length + this.set.work();
  readonly cpuOnly: string | undefined = this.set.cpuOnly;

  constructor(
    readonly set: ConvexSet,
    readonly length: number,
  ) {}

  at(x: Float64Array): Local {
    return { x, values: x, norms: new Float64Array(x.length).fill(1), pullBack: (y) => y };
  }

  nearest(values: Float64Array): Float64Array {
    return this.set.nearest(values, values);
  }

  distance(miss: Float64Array): number {
    return norm(miss);
  }

  /** v - P(v) is normal at P(v), and is the given y if that was normal at the point nearest to x. */
  prices(given: Float64Array, x: Float64Array): Prices {
    // Neither may drown in the rounding of the other.
    const t = nearOne(norm(x) / norm(given) || 1, 1e3);
    const v = axpy(this.nearest(x), t < Infinity ? t : 1, given);
    const foot = this.nearest(v);
    const y = scaledBy(axpy(v, -1, foot), 1 / t);
    return { y, support: dot(y, foot) };
  }

  recedes(): boolean {
    return false;
  }

  penalty(y: Float64Array, rho: number): Penalty {
    const f = sumOf([new SquaredDistance(this.set, scaledBy(y, 1 / rho))], [rho]);
    return { f, multipliers: (x) => f.evaluate(x).gradient };
  }

  load(backend: Backend): DeviceConstraint {
    const batch = loadPieces(backend, this.set.pieces(this.length), 'exact');
    return {
      evaluate: (x, values) => copy(backend, values, x),
      addPull: (y, out) => compute(backend, { out, y }, 'out = out + y'),
      excess: batch.residual,
    };
  }
}
