import type { Backend } from '../../backend/backend.js';
import type { Entries } from '../../common/entries.js';
import { axpy, norm } from '../../common/vectors.js';
import { compute, copy, type Stored } from '../../kernels/compute.js';
import type { Prox } from '../../numerics/iterative/fista.js';

/** A prox that works entry by entry, and so can join a formula and share its pass over memory. */
export interface InlineProx {
  readonly operands: Readonly<Record<string, Stored>>;
  /** Lines that assign to `out`, which may be a declaration, given the names of the point and the step. */
  lines(z: string, t: string, out: string): string;
}

/** A convex function whose prox is cheap, such as the `g` of `minimize`. */
export abstract class Proximable {
  /** Never set. It keeps other objects of the same shape from passing for this type. */
  declare protected readonly isProximable: true;
  /** @internal Multiplications in a prox, beyond a few for each entry. */
  readonly work: number = 0;
  /** @internal Whether the zeros of its prox are worth having exactly. */
  readonly makesZeros: boolean = false;
  /** @internal Names the part that cannot run on WebGPU, if there is one. */
  readonly cpuOnly: string | undefined;

  constructor(
    /** Absent where the function has a form in every dimension. */
    readonly dimension: number | undefined,
  ) {}

  /** @internal At a point of its domain. It is NaN where it is not known. */
  abstract valueAt(x: Float64Array): number;
  /** @internal In f64, as a new vector. The step is 1 by default, and differs between entries only as `conform` allows. */
  abstract prox(z: Float64Array, step?: Entries): Float64Array;
  /** @internal */
  abstract load(backend: Backend, size: number): Prox;

  /** @internal */
  inline(_backend: Backend, _size: number): InlineProx | undefined {
    return undefined;
  }

  /** @internal Any one, at a point of its domain. Where none is at hand, one at prox(x) stands in. */
  subgradient(x: Float64Array): Float64Array {
    return axpy(x, -1, this.prox(x));
  }

  /** @internal A direction near d that never leaves the domain, and an upper bound on the slope far out along it. */
  recession(ray: Float64Array): { ray: Float64Array; slope: number } {
    return { ray, slope: Infinity };
  }

  /** @internal Weights near these, for which the prox can take a step for each entry. */
  conform(_weights: Float64Array): Float64Array | undefined {
    return undefined;
  }

  /** @internal The nearest point of its domain. */
  enter(x: Float64Array): Float64Array {
    return x;
  }

  /** @internal The largest y·x - g(x), or Infinity where that is not known. */
  conjugateAt(_y: Float64Array): number {
    return Infinity;
  }

  /** @internal The nearest point of its conjugate's domain, where that is known. */
  enterConjugate(y: Float64Array): Float64Array {
    return y;
  }

  /** @internal Lower bounds on the strong convexity of the function and of its conjugate. */
  get moduli(): { own: number; conjugate: number } {
    return { own: 0, conjugate: 0 };
  }

  /** @internal What x - prox(x - slope) may fail to show, as a slope, or its own, vanishes in the rounding of a huge x. */
  lostToRounding(x: Float64Array, _slope: Float64Array): number {
    return Number.EPSILON * norm(x);
  }

  /** @internal How far from 0 it is centred, in these units. Its prox has the rounding of that size, however small x is. */
  offset(_units: Float64Array): number {
    return 0;
  }

  /** @internal The same for its slopes, which is the offset of its conjugate. */
  slopeOffset(_units: Float64Array): number {
    return 0;
  }

  /** @internal Its slope at x, if it has one that is no constraint's. `found` is the subgradient that its prox gave. */
  ownSlope(x: Float64Array, _found: Float64Array): Float64Array | undefined {
    return this.makesZeros ? this.subgradient(x) : undefined;
  }

  /** @internal Throws unless it can act on a vector of this size. */
  checkSize(_field: string, _size: number): void {}
}

/** @internal */
export function fromInline(backend: Backend, { operands, lines }: InlineProx): Prox {
  return (z, t, out) => compute(backend, { ...operands, z, t, out }, lines('z', 't', 'out'));
}

/** @internal No term at all has the identity for its prox. */
export function loadProx(backend: Backend, g: Proximable | undefined, size: number): Prox {
  return g?.load(backend, size) ?? ((z, _, out) => copy(backend, out, z));
}

/** @internal The natural residual ‖x - target‖, where the target is prox(x - slope). */
export function naturalResidual(
  g: Proximable | undefined,
  x: Float64Array,
  slope: Float64Array,
): { residual: number; target?: Float64Array } {
  const size = norm(slope);
  if (!g || !Number.isFinite(size)) return { residual: size };
  const target = g.prox(axpy(x, -1, slope));
  return { residual: Math.max(norm(axpy(x, -1, target)), g.lostToRounding(x, slope)), target };
}
