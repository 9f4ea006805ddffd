/**
 * factor Σ_j (μ ln Σ_k exp(u_kj / μ) - Σ_k y_kj u_kj), over samples j and classes k. The entries of u lie class after
 * class. With one sample it is the soft maximum, and with many the multinomial loss.
 */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import { slice, type Vector } from '../../backend/memory.js';
import { scalars, upload, vectors } from '../../kernels/allocate.js';
import { compute, type Stored } from '../../kernels/compute.js';
import { RAY_MARGIN } from './losses.js';
import type { Oracle, ValueAndGradient } from './oracle.js';
import { boundOf, type Constants, type Cost, type Gain, SmoothFunction } from './smooth.js';

export interface LogSumExpSettings {
  readonly classes: number;
  readonly samples: number;
  readonly mu: number;
  readonly factor: number;
  /** Default 0. */
  readonly y?: Float64Array;
}

const WORK_PER_ENTRY = 12;

export class LogSumExp extends SmoothFunction {
  constructor(private readonly settings: LogSumExpSettings) {
    super(settings.classes * settings.samples);
  }

  evaluate(u: Float64Array): ValueAndGradient {
    const { samples, mu, factor, y } = this.settings;
    const gradient = new Float64Array(u.length);
    let value = 0;
    for (let j = 0; j < samples; j++) {
      const top = this.topOf(u, j);
      let total = 0;
      for (let i = j; i < u.length; i += samples) {
        gradient[i] = Math.exp((u[i] - top) / mu);
        total += gradient[i];
      }
      value += top + mu * Math.log(total);
      for (let i = j; i < u.length; i += samples) {
        value -= y ? y[i] * u[i] : 0;
        gradient[i] = factor * (gradient[i] / total - (y?.[i] ?? 0));
      }
    }
    return { value: factor * value, gradient };
  }

  /** With p the probabilities, the derivatives along d are the moments of d about its mean under p. */
  load(backend: Backend, size: number, outer: number): Oracle {
    const { samples, mu, factor, y } = this.settings;
    const names = ['top', 'bottom', 'total', 'mean', 'variance'] as const;
    const { p, next, weights } = vectors(backend, size, 'p', 'next', 'weights');
    const perSample = samples === 1 ? scalars(backend, ...names) : vectors(backend, samples, ...names);
    const constants = { y: y ? upload(backend, y) : 0, mu, scale: outer * factor };
    const state = { p, next, weights, ...perSample, ...constants };
    const { each, reduce } = overClasses(backend, this.settings, state);
    const mean = (d: Vector): Step => reduce('mean', 'sum', 'p * d', { d });
    const variance = (d: Vector): Step => [
      mean(d),
      reduce('variance', 'sum', 'p * (d - mean) * (d - mean)', { d }),
    ];
    const [total, most] = samples === 1 ? ['', ''] : ['sum', 'largest'];
    const along = `
      let own = ${total}(variance)
      let widest = ${most}(top + bottom)
      curvature = curvature + scale / mu * own
      reach = max(reach, widest / mu)`;
    return {
      gradient: (u, out) => [
        reduce('top', 'largest', 'u', { u }),
        each('next = exp((u - top) / mu)', { u }),
        reduce('total', 'sum', 'next'),
        each('next = next / total\nout = scale * (next - y)', { out }),
      ],
      expand: () => compute(backend, state, 'p = next\nweights = scale / mu * p'),
      hessianTimes: (d, out) => [mean(d), each('out = weights * (d - mean)', { d, out })],
      third: (d, out) => [
        variance(d),
        each('out = weights / mu * ((d - mean) * (d - mean) - variance)', { d, out }),
      ],
      along: (d, line) => [
        [variance(d), reduce('top', 'largest', 'd', { d }), reduce('bottom', 'largest', '-d', { d })],
        compute(backend, { ...state, ...line }, along),
      ],
      shape: samples === 1 ? { weights, rankOne: { v: p, scale: -state.scale / mu } } : undefined,
    };
  }

  cost(size: number): Cost {
    return { product: WORK_PER_ENTRY * size, hasShape: this.settings.samples === 1 };
  }

  /** A central moment is at most the variance times powers of the range. */
  constants({ entry, length }: Gain): Constants {
    const { samples, mu, factor } = this.settings;
    const M = (2 * entry) / mu;
    const curvature = (factor / mu) * Math.min(length ** 2, samples * entry ** 2);
    return { M, L2: boundOf(curvature, M), L3: boundOf(curvature, M, M) };
  }

  recession(d: Float64Array): number {
    const { samples, factor, y } = this.settings;
    let slope = -d.reduce((sum, u, i) => sum + (y ? y[i] * u : 0), 0);
    for (let j = 0; j < samples; j++) slope += this.topOf(d, j);
    // With labels it is bounded below, so a negative sum is rounding.
    return factor * (y ? Math.max(slope, 0) : slope + RAY_MARGIN * Math.abs(slope));
  }

  diagonal(size: number): Float64Array {
    const { classes, mu, factor } = this.settings;
    return new Float64Array(size).fill(factor / (mu * classes));
  }

  private topOf(u: Float64Array, sample: number): number {
    let top = -Infinity;
    for (let i = sample; i < u.length; i += this.settings.samples) top = Math.max(top, u[i]);
    return top;
  }
}

type Operands = Readonly<Record<string, Stored>>;

interface Classes {
  /** A formula for each entry, which may use its sample's numbers. */
  each(formula: string, more?: Operands): Step;
  /** Reduces a term over the classes of each sample. */
  reduce(target: string, reducer: 'sum' | 'largest', term: string, more?: Operands): Step;
}

/** One sample takes one pass over its many classes. Many samples take one pass for each of their few. */
function overClasses(backend: Backend, { classes, samples }: LogSumExpSettings, state: Operands): Classes {
  if (samples === 1) {
    const each = (formula: string, more?: Operands): Step => compute(backend, { ...state, ...more }, formula);
    return { each, reduce: (target, reducer, term, more) => each(`${target} = ${reducer}(${term})`, more) };
  }
  const inTurn = (formulaOf: (k: number) => string, more?: Operands): Step =>
    Array.from({ length: classes }, (_, k) => {
      const parts = Object.entries({ ...state, ...more }).map(([name, operand]) => {
        const isWhole = typeof operand === 'object' && operand.kind === 'vector' && operand.length > samples;
        return [name, isWhole ? slice(operand, k * samples, (k + 1) * samples) : operand];
      });
      return compute(backend, Object.fromEntries(parts), formulaOf(k));
    });
  return {
    each: (formula, more) => inTurn(() => formula, more),
    reduce(target, reducer, term, more) {
      const merged = reducer === 'sum' ? `${target} + ${term}` : `max(${target}, ${term})`;
      return inTurn((k) => `${target} = ${k === 0 ? term : merged}`, more);
    },
  };
}
