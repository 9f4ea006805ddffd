import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { axpy, dot } from '../../common/vectors.js';
import { upload, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { loadPieces } from '../../sets/batches.js';
import { type ConvexSet, residualOf } from '../../sets/convex-set.js';
import type { Oracle, ValueAndGradient } from './oracle.js';
import { type Constants, type Cost, SmoothFunction } from './smooth.js';

/** Half the squared distance from x + shift to a set with a projection. Its Hessian jumps at the set's edge. */
export class SquaredDistance extends SmoothFunction {
  override readonly cpuOnly = this.set.cpuOnly;

  constructor(
    private readonly set: ConvexSet,
    private readonly shift: Float64Array,
  ) {
    super(shift.length);
  }

  evaluate(x: Float64Array): ValueAndGradient {
    const gradient = residualOf(this.set, axpy(x, 1, this.shift));
    return { value: dot(gradient, gradient) / 2, gradient };
  }

  load(backend: Backend, size: number, scale: number): Oracle {
    // The point of the higher derivatives outlasts later gradients, so it has a batch of its own.
    const [moving, fixed] = [0, 1].map(() => loadPieces(backend, this.set.pieces(size), 'exact'));
    const { z, base, spare } = vectors(backend, size, 'z', 'base', 'spare');
    const shift = upload(backend, this.shift);
    const shifted = (x: Vector, out: Vector): Step => compute(backend, { x, shift, out }, 'out = x + shift');
    const scaled = (out: Vector): Step => compute(backend, { out, scale }, 'out = scale * out');
    const hessianTimes = (d: Vector, out: Vector): Step => [fixed.curvature(base, d, out), scaled(out)];
    return {
      gradient: (x, out) => [shifted(x, z), moving.residual(z, out), scaled(out)],
      expand: (x) => [shifted(x, base), fixed.residual(base, spare)],
      hessianTimes,
      third: (_, out) => compute(backend, { out }, 'out = 0'),
      along: (d, { curvature }) => [
        hessianTimes(d, spare),
        compute(backend, { d, spare, curvature }, 'let own = sum(d * spare)\ncurvature = curvature + own'),
      ],
    };
  }

  cost(size: number): Cost {
    return { product: 4 * size + this.set.work() };
  }

  constants(): Constants {
    return { M: Infinity, L2: Infinity, L3: Infinity };
  }

  recession(): number {
    return Infinity;
  }

  diagonal(size: number): Float64Array {
    return new Float64Array(size).fill(1);
  }
}
