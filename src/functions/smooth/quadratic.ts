import type { Backend } from '../../backend/backend.js';
import type { Host } from '../../backend/host.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { warned } from '../../common/fields.js';
import { checkOptions, type Numbers, toFinite } from '../../common/validate.js';
import { dot } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, sparseForm, toLinearMap } from '../../operators/matrix-input.js';
import { checkSemidefinite } from '../../operators/semidefinite.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import { diagonalOf } from '../../operators/symmetric.js';
import { imageOfRay } from './composition.js';
import { type Course, imageOf, type LineRestriction } from './line-restriction.js';
import { linearLoss } from './losses.js';
import type { Oracle, ValueAndGradient } from './oracle.js';
import { Separable } from './separable.js';
import { type Constants, type Cost, SmoothFunction } from './smooth.js';
import { sumOf } from './sum.js';

/** x·Qx/2 + c·x */
export interface QuadraticInput {
  /** Symmetric and positive semidefinite, with both triangles given. Default 0. */
  Q?: MatrixInput;
  /** Default 0. */
  c?: Numbers;
}

/** x·Qx/2 + c·x */
export function quadratic(input: QuadraticInput): SmoothFunction {
  checkOptions(input, ['Q', 'c'], 'fields');
  if (input.Q === undefined) return linear(input.c);
  const Q = toLinearMap('Q', input.Q);
  const form = warned(new QuadraticForm(Q), checkSemidefinite('Q', Q));
  return sumOf([form, ...(input.c === undefined ? [] : [linear(input.c, Q.cols)])]);
}

/** @internal */
export function linear(c: unknown, length?: number): SmoothFunction {
  return new Separable(linearLoss(toFinite('c', c, length)));
}

const ALONG = 'let own = sum(d * Qd)\ncurvature = curvature + scale * own';

class QuadraticForm extends SmoothFunction {
  override readonly isNonNegative = true;
  override readonly isQuadratic = true;
  override readonly cpuOnly = this.Q.cpuOnly;

  constructor(private readonly Q: LinearMap) {
    super(Q.cols);
  }

  /** A semidefinite matrix with one entry in each row is diagonal. */
  override get isSeparable(): boolean {
    return this.Q instanceof StoredMatrix && this.Q.picksEntries();
  }

  override hostedOn(host: Host | undefined): SmoothFunction {
    return new QuadraticForm(this.Q.hostedOn(host));
  }

  evaluate(x: Float64Array): ValueAndGradient {
    const gradient = this.Q.times(x);
    return { value: dot(x, gradient) / 2, gradient };
  }

  override hessianAt(_x: Float64Array): ((d: Float64Array) => Float64Array) | undefined {
    return (d) => this.Q.times(d);
  }

  load(backend: Backend, _size: number, scale: number): Oracle {
    const Q = this.Q.load(backend);
    const times = (d: Vector, out: Vector): Step =>
      compute(backend, { out, scale, Qd: Q.times(d) }, 'out = scale * Qd');
    const entries = (): Vector => upload(backend, sparseForm(this.Q)?.toDense() ?? []);
    return {
      gradient: times,
      expand: () => [],
      hessianTimes: times,
      third: (_, out) => compute(backend, { out }, 'out = 0'),
      along: (d, line) => compute(backend, { ...line, d, scale, Qd: Q.times(d) }, ALONG),
      addHessian:
        this.Q instanceof StoredMatrix
          ? ({ values: H }) => compute(backend, { H, scale, Q: entries() }, 'H = H + scale * Q')
          : undefined,
    };
  }

  /** Qx is kept, so a sparse direction needs no product at all. */
  override loadRestriction(backend: Backend, course: Course, scale: number): LineRestriction {
    const image = imageOf(backend, this.Q.load(backend), this.Q.rows, 0, course);
    const state = { d: course.d, Qx: image.x, Qd: image.d, scale, dQd: backend.scalar() };
    const run = (formula: string, more = {}): Step => compute(backend, { ...state, ...more }, formula);
    return {
      gradient: (out, moved) => [image.follow(moved), run('out = scale * Qx', { out })],
      aim: [image.aim, run('dQd = sum(scale * d * Qd)')],
      addCurvature: (curvature) => run('curvature = curvature + dQd', { curvature }),
      probe: (t, profile) =>
        run('rise = rise + t * dQd\nexcess = excess + t * t * dQd / 2', {
          t,
          excess: backend.scalar(),
          ...profile,
        }),
    };
  }

  cost(size: number): Cost {
    return { product: this.Q.work + size, hessian: this.Q instanceof StoredMatrix ? size ** 2 : undefined };
  }

  constants(): Constants {
    return { M: 0, L2: 0, L3: 0 };
  }

  recession(d: Float64Array): number {
    return imageOfRay(this.Q, d).some(Boolean) ? Infinity : 0;
  }

  diagonal(): Float64Array | undefined {
    return diagonalOf(this.Q);
  }
}
