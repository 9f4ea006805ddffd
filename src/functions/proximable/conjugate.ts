import type { Backend } from '../../backend/backend.js';
import { lazy } from '../../common/cache.js';
import type { Entries } from '../../common/entries.js';
import { axpy, hadamard, isRoundingOf } from '../../common/vectors.js';
import { compute } from '../../kernels/compute.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import { ConvexSet } from '../../sets/convex-set.js';
import { indicatorOf } from './indicator.js';
import { fromInline, type InlineProx, Proximable } from './proximable.js';
import { checkTerm } from './terms.js';

/**
 * y ↦ the largest y·x - g(x). That of a set is its support function: `conjugate(simplex())` is the largest entry,
 * and `conjugate(ball())` the 2-norm.
 */
export function conjugate(g: Proximable | ConvexSet): Proximable {
  checkTerm('g', g);
  if (g instanceof Conjugate) return g.inner;
  return new Conjugate(g instanceof ConvexSet ? indicatorOf(g, g.dimension ?? 0) : g);
}

/** Its prox comes from Moreau's identity, in a form that is exactly 0 where the inner prox moves nothing. */
export class Conjugate extends Proximable {
  override readonly cpuOnly = this.inner.cpuOnly;
  override readonly work = this.inner.work;

  constructor(readonly inner: Proximable) {
    super(inner.dimension);
  }

  override get moduli(): { own: number; conjugate: number } {
    const { own, conjugate } = this.inner.moduli;
    return { own: conjugate, conjugate: own };
  }

  override checkSize(field: string, size: number): void {
    this.inner.checkSize(field, size);
  }

  override slopeOffset(units: Float64Array): number {
    return this.inner.offset(units.map((unit) => 1 / unit));
  }

  valueAt(y: Float64Array): number {
    const value = this.inner.conjugateAt(y);
    return value < Infinity ? value : Number.NaN;
  }

  prox(z: Float64Array, step: Entries = 1): Float64Array {
    const inverse = typeof step === 'number' ? 1 / step : step.map((t) => 1 / t);
    const v = hadamard(z, inverse);
    return hadamard(axpy(v, -1, this.inner.prox(v, inverse)), step);
  }

  load(backend: Backend, size: number): Prox {
    const inline = this.inline(backend, size);
    if (inline) return fromInline(backend, inline);
    const prox = this.inner.load(backend, size);
    const v = backend.vector(size);
    const inverse = backend.scalar();
    const inverses = lazy(() => backend.vector(size));
    return (z, t, out) => {
      const s = t.kind === 'scalar' ? inverse : inverses();
      return [
        compute(backend, { z, t, v, s }, 'v = z / t\ns = 1 / t'),
        prox(v, s, out),
        compute(backend, { t, v, out }, 'out = t * (v - out)'),
      ];
    };
  }

  override inline(backend: Backend, size: number): InlineProx | undefined {
    const inner = this.inner.inline(backend, size);
    return (
      inner && {
        operands: inner.operands,
        lines: (z, t, out) => `
          let innerStep = 1 / ${t}
          let innerPoint = ${z} * innerStep
          ${inner.lines('innerPoint', 'innerStep', 'let innerProx')}
          ${out} = ${t} * (innerPoint - innerProx)`,
      }
    );
  }

  override conform(weights: Float64Array): Float64Array | undefined {
    return this.inner.conform(weights);
  }

  override enter(y: Float64Array): Float64Array {
    return this.inner.enterConjugate(y);
  }

  override conjugateAt(x: Float64Array): number {
    const value = isRoundingOf(this.inner.enter(x), x) ? this.inner.valueAt(x) : Infinity;
    return Number.isNaN(value) ? Infinity : value;
  }

  override enterConjugate(x: Float64Array): Float64Array {
    return this.inner.enter(x);
  }
}
