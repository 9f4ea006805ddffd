import type { Backend } from '../../backend/backend.js';
import type { Host } from '../../backend/host.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import type { Entries } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { checkArray, checkPositive, type Numbers } from '../../common/validate.js';
import { axpy, scaledBy } from '../../common/vectors.js';
import { compute } from '../../kernels/compute.js';
import type { Course, LineRestriction } from './line-restriction.js';
import type { Oracle, ValueAndGradient } from './oracle.js';
import { type Constants, type Cost, type Gain, type Hint, SmoothFunction, toSmooth } from './smooth.js';

/** The sum of some functions, each times its positive weight, which is 1 by default. */
export function sumOf(terms: readonly SmoothFunction[], weights?: Numbers): SmoothFunction {
  const all = Array.from(checkArray('terms', terms), (term, k) => toSmooth('terms', term, k));
  if (all.length === 0) throw new InputError('terms', 'must not be empty');
  if (weights !== undefined) checkArray('weights', weights, all.length);
  const dimension = all.find((term) => term.dimension !== undefined)?.dimension;
  const misfit = all.findIndex((term) => (term.dimension ?? dimension) !== dimension);
  if (misfit >= 0)
    throw new InputError(
      'terms',
      `takes ${all[misfit].dimension} entries, but an earlier term ${dimension}`,
      misfit,
    );
  const weighted = all.map((f, k) => ({
    f,
    weight: weights ? checkPositive(`weights[${k}]`, weights[k]) : 1,
  }));
  return all.length === 1 && weighted[0].weight === 1 ? all[0] : new Sum(dimension, weighted);
}

/** Gives a way to add up the vectors that the terms fill. */
function adding<Term>(
  backend: Backend,
  size: number,
  terms: readonly Term[],
): (out: Vector, fill: (term: Term, target: Vector) => Step) => Step {
  const part = backend.vector(size);
  return (out, fill) =>
    terms.map((term, k) =>
      k === 0 ? fill(term, out) : [fill(term, part), compute(backend, { out, part }, 'out = out + part')],
    );
}

class Sum extends SmoothFunction {
  override readonly isNonNegative = this.terms.every(({ f }) => f.isNonNegative);
  override readonly isQuadratic = this.terms.every(({ f }) => f.isQuadratic);
  override readonly knowsHessian = this.terms.every(({ f }) => f.knowsHessian);
  override readonly cpuOnly = this.terms.find(({ f }) => f.cpuOnly)?.f.cpuOnly;
  override readonly hasDomain = this.terms.some(({ f }) => f.hasDomain);

  constructor(
    dimension: number | undefined,
    private readonly terms: readonly { f: SmoothFunction; weight: number }[],
  ) {
    super(dimension);
  }

  override get isSeparable(): boolean {
    return this.terms.every(({ f }) => f.isSeparable);
  }

  override hostedOn(host: Host | undefined): SmoothFunction {
    return new Sum(
      this.dimension,
      this.terms.map(({ f, weight }) => ({ f: f.hostedOn(host, this.dimension), weight })),
    );
  }

  override valueAt(x: Float64Array): number {
    return this.total((f, weight) => weight * f.valueAt(x));
  }

  evaluate(x: Float64Array): ValueAndGradient {
    let [value, error, gradient]: [number, number, Float64Array] = [0, 0, new Float64Array(x.length)];
    for (const { f, weight } of this.terms) {
      const own = f.evaluate(x);
      value += weight * own.value;
      error += weight * (own.error ?? 0);
      gradient = axpy(gradient, weight, own.gradient);
    }
    return { value, gradient, error };
  }

  override hessianAt(x: Float64Array): ((d: Float64Array) => Float64Array) | undefined {
    const parts = this.terms.map(({ f }) => f.hessianAt(x)).filter((part) => part !== undefined);
    if (parts.length < this.terms.length) return undefined;
    return (d) => parts.reduce((sum, part, k) => axpy(sum, this.terms[k].weight, part(d)), scaledBy(d, 0));
  }

  load(backend: Backend, size: number, scale: number): Oracle {
    const oracles = this.terms.map(({ f, weight }) => f.load(backend, size, scale * weight));
    const added = adding(backend, size, oracles);
    const canAdd = oracles.every((oracle) => oracle.addHessian);
    return {
      gradient: (x, out, moved) => added(out, (oracle, target) => oracle.gradient(x, target, moved)),
      expand: (x) => oracles.map((oracle) => oracle.expand(x)),
      hessianTimes: (d, out) => added(out, (oracle, target) => oracle.hessianTimes(d, target)),
      third: (d, out) => added(out, (oracle, target) => oracle.third(d, target)),
      along: (d, line) => oracles.map((oracle) => oracle.along(d, line)),
      addHessian: canAdd ? (H) => oracles.map((oracle) => oracle.addHessian?.(H) ?? []) : undefined,
    };
  }

  override loadRestriction(backend: Backend, course: Course, scale: number): LineRestriction {
    const restrictions = this.terms.map(({ f, weight }) =>
      f.loadRestriction(backend, course, scale * weight),
    );
    const added = adding(backend, course.x.length, restrictions);
    return {
      gradient: (out, moved) => added(out, (restriction, target) => restriction.gradient(target, moved)),
      aim: restrictions.map(({ aim }) => aim),
      addCurvature: (curvature) => restrictions.map((restriction) => restriction.addCurvature(curvature)),
      probe: (t, profile) => restrictions.map((restriction) => restriction.probe(t, profile)),
    };
  }

  cost(size: number): Cost {
    const hessian = this.total((f) => f.cost(size).hessian ?? Infinity);
    return {
      product: this.total((f) => f.cost(size).product),
      hessian: hessian < Infinity ? hessian : undefined,
    };
  }

  constants(gain: Gain): Constants {
    return {
      M: Math.max(...this.terms.map(({ f }) => f.constants(gain).M)),
      L2: this.total((f, weight) => weight * f.constants(gain).L2),
      L3: this.total((f, weight) => weight * f.constants(gain).L3),
    };
  }

  /** That of the worst term. Or, as ‖d‖ <= √(φ''/μ), a ridge μ makes one of the constant of quasi-self-concordance. */
  override concordance(): number {
    const worst = Math.max(...this.terms.map(({ f, weight }) => f.concordance() / Math.sqrt(weight)));
    const ridge = this.total((f, weight) => {
      const diagonal = f.isQuadratic && f.isSeparable ? f.diagonal(this.dimension ?? 1) : undefined;
      return weight * (diagonal?.reduce((least, entry) => Math.min(least, entry), Infinity) ?? 0);
    });
    return ridge > 0 ? Math.min(worst, this.constants({ entry: 1, length: 1 }).M / Math.sqrt(ridge)) : worst;
  }

  override hint(wanted: Hint): Float64Array | undefined {
    return this.terms.map(({ f }) => f.hint(wanted)).find(Boolean);
  }

  override shortfall(x: Float64Array, margin: number, units: Entries): ValueAndGradient | undefined {
    return this.terms
      .map(({ f }) => f.shortfall(x, margin, units))
      .reduce((a, b) =>
        a && b ? { value: a.value + b.value, gradient: axpy(a.gradient, 1, b.gradient) } : (a ?? b),
      );
  }

  recession(d: Float64Array): number {
    // A ridge settles it with no product.
    if (this.terms.some(({ f }) => f.cost(d.length).hasShape && f.recession(d) === Infinity)) return Infinity;
    return this.total((f, weight) => weight * f.recession(d));
  }

  diagonal(size: number): Float64Array | undefined {
    return this.terms.reduce<Float64Array | undefined>((sum, { f, weight }) => {
      const own = sum && f.diagonal(size);
      return own && axpy(sum, weight, own);
    }, new Float64Array(size));
  }

  private total(part: (f: SmoothFunction, weight: number) => number): number {
    return this.terms.reduce((sum, { f, weight }) => sum + part(f, weight), 0);
  }
}
