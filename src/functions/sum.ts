import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { InputError } from '../common/errors.js';
import { checkArray, checkPositive, type Numbers } from '../common/validate.js';
import { plus } from '../common/vectors.js';
import { compute } from '../kernels/compute.js';
import {
  type Constants,
  type Cost,
  type Evaluation,
  type Gain,
  type Oracle,
  SmoothFunction,
  toSmooth,
} from './smooth.js';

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

class Sum extends SmoothFunction {
  constructor(
    dimension: number | undefined,
    private readonly terms: readonly { f: SmoothFunction; weight: number }[],
  ) {
    super(dimension);
  }

  override get isQuadratic(): boolean {
    return this.terms.every(({ f }) => f.isQuadratic);
  }

  override get isSeparable(): boolean {
    return this.terms.every(({ f }) => f.isSeparable);
  }

  override get knowsHessian(): boolean {
    return this.terms.every(({ f }) => f.knowsHessian);
  }

  override get cpuOnly(): string | undefined {
    return this.terms.find(({ f }) => f.cpuOnly)?.f.cpuOnly;
  }

  evaluate(x: Float64Array): Evaluation {
    let [value, error, gradient]: [number, number, Float64Array] = [0, 0, new Float64Array(x.length)];
    for (const { f, weight } of this.terms) {
      const own = f.evaluate(x);
      value += weight * own.value;
      error += weight * (own.error ?? 0);
      gradient = plus(gradient, weight, own.gradient);
    }
    return { value, gradient, error };
  }

  load(backend: Backend, size: number, scale: number): Oracle {
    const oracles = this.terms.map(({ f, weight }) => f.load(backend, size, scale * weight));
    const part = backend.vector(size);
    const added = (out: Vector, fill: (oracle: Oracle, target: Vector) => Step): Step =>
      oracles.map((oracle, k) =>
        k === 0
          ? fill(oracle, out)
          : [fill(oracle, part), compute(backend, { out, part }, 'out = out + part')],
      );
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

  recession(d: Float64Array): number {
    return this.total((f, weight) => weight * f.recession(d));
  }

  diagonal(size: number): Float64Array | undefined {
    return this.terms.reduce<Float64Array | undefined>((sum, { f, weight }) => {
      const own = sum && f.diagonal(size);
      return own && plus(sum, weight, own);
    }, new Float64Array(size));
  }

  private total(part: (f: SmoothFunction, weight: number) => number): number {
    return this.terms.reduce((sum, { f, weight }) => sum + part(f, weight), 0);
  }
}
