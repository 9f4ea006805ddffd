/**
 * With e the offset from the centre along the axes, and b the squared radii, the residual is λ e/(b + λ), where λ
 * solves φ(λ) = Σ b e²/(b + λ)² = 1. Newton's method on 1/√φ, which is nearly linear, climbs to it from 0.
 */
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { at, toEntries } from '../common/entries.js';
import { InputError } from '../common/errors.js';
import { checkOptions, type Numbers, toFinite } from '../common/validate.js';
import { axpy, hadamard, infinityNorm, noise, tabulate } from '../common/vectors.js';
import { compute, store } from '../kernels/compute.js';
import { blockDiagonal } from '../operators/implicit/block.js';
import type { LinearMap } from '../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../operators/matrix-input.js';
import { identity } from '../operators/structured.js';
import { type Batch, ConvexSet } from './convex-set.js';
import type { Grid } from './grid.js';

/** The ellipsoid with half-axes `radii` along `axes`. */
export interface EllipsoidInput {
  /** Default 0. */
  center?: number | Numbers;
  radii: Numbers;
  /** Orthonormal rows, one for each radius. Default: the coordinate axes. */
  axes?: MatrixInput;
}

/** Σ (axes_i·(x - center) / radii_i)² <= 1 */
export function ellipsoid(input: EllipsoidInput): ConvexSet {
  checkOptions(input, ['center', 'radii', 'axes'], 'fields');
  const radii = toFinite('radii', input.radii);
  const flat = radii.findIndex((radius) => radius <= 0);
  if (flat >= 0) throw new InputError('radii', `must be above 0, but is ${radii[flat]}`, flat);
  const { length } = radii;
  const center = toEntries('center', input.center ?? 0, length);
  const axes = input.axes === undefined ? identity(length) : toLinearMap('axes', input.axes);
  const probe = noise(length);
  const isSquare = axes.rows === length && axes.cols === length;
  if (!(isSquare && infinityNorm(axpy(probe, -1, axes.transposeTimes(axes.times(probe)))) < 1e-9)) {
    throw new InputError('axes', `must be ${length} orthonormal rows of ${length} entries`);
  }
  return new Ellipsoid(axes, axes.times(tabulate(length, (j) => at(center, j))), hadamard(radii, radii));
}

const MOST_ROUNDS = 30;
const TOTALS = {
  phi: 'b * (e / (b + lambda)) * (e / (b + lambda))',
  psi: 'b / (b + lambda) * (e / (b + lambda)) * (e / (b + lambda))',
};

const NEWTON = `
  let rise = phi > 1 ? phi / psi * (sqrt(phi) - 1) : 0
  lambda = lambda + rise
  moved = phi > 1 + rounding`;

class Ellipsoid extends ConvexSet {
  override readonly cpuOnly = this.axes.cpuOnly;
  override readonly offset = infinityNorm(this.center);

  /** The centre is in the coordinates of the axes. */
  constructor(
    private readonly axes: LinearMap,
    private readonly center: Float64Array,
    private readonly squaredRadii: Float64Array,
  ) {
    super(center.length);
  }

  /** Each axis may have a unit of its own. */
  override relativeSize(residual: Float64Array): number {
    const { axes, center, squaredRadii } = this;
    return infinityNorm(
      axes.times(residual).map((entry, j) => entry / (Math.sqrt(squaredRadii[j]) + Math.abs(center[j]))),
    );
  }

  nearest(v: Float64Array): Float64Array {
    const { axes, center, squaredRadii: b } = this;
    const e = axpy(axes.times(v), -1, center);
    let lambda = 0;
    for (let last = -1; lambda > last; ) {
      let phi = 0;
      let psi = 0;
      for (let j = 0; j < e.length; j++) {
        const term = b[j] * (e[j] / (b[j] + lambda)) ** 2;
        phi += term;
        psi += term / (b[j] + lambda);
      }
      last = lambda;
      if (phi > 1) lambda += (phi / psi) * (Math.sqrt(phi) - 1);
    }
    return axpy(v, -lambda, axes.transposeTimes(tabulate(e.length, (j) => e[j] / (b[j] + lambda))));
  }

  load(grid: Grid, sets: readonly Ellipsoid[]): Batch {
    const { backend } = grid;
    const V = blockDiagonal(sets.map(({ axes }) => axes)).load(backend);
    const state = {
      ...grid.perSet('lambda', 'psi', 'moved', 'dLambda'),
      c: grid.rows(sets.map(({ center }) => center)),
      b: grid.rows(sets.map(({ squaredRadii }) => squaredRadii)),
      e: backend.vector(grid.size),
      w: backend.vector(grid.size),
      rounding: 8 * backend.capabilities.epsilon,
    };
    const turnBack = (formula: string, out: Vector): Step => [
      grid.each(state, formula),
      store(V.transposeTimes(state.w), out),
    ];
    return {
      residual: (z, r) => [
        compute(backend, { ...state, Vz: V.times(z) }, 'e = Vz - c'),
        compute(backend, state, 'lambda = 0\nmoved = 1'),
        grid.whileMoving(state.moved, MOST_ROUNDS, grid.sum(state, TOTALS, NEWTON)),
        turnBack('w = lambda * e / (b + lambda)', r),
      ],
      curvature: (_, d, out) => [
        store(V.times(d), state.w),
        grid.sum(
          state,
          { along: 'b / (b + lambda) * e / (b + lambda) * w' },
          'dLambda = lambda > 0 ? along / psi : 0',
        ),
        turnBack('w = (lambda * w + dLambda * e * b / (b + lambda)) / (b + lambda)', out),
      ],
    };
  }
}
