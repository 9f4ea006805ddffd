/** Σ factor_i φ_i(u_i), for any loss φ. */
import type { Backend } from '../backend/backend.js';
import { lazy } from '../common/cache.js';
import { largestSize, tabulate } from '../common/vectors.js';
import { upload, vectors } from '../kernels/allocate.js';
import { compute, type Stored } from '../kernels/compute.js';
import { identity } from '../operators/structured.js';
import { at, type Entries, lengthOf } from '../sets/convex-set.js';
import {
  boundOf,
  type Constants,
  type Cost,
  type Evaluation,
  type Gain,
  type Oracle,
  SmoothFunction,
} from './smooth.js';

/** A convex function of one number, which may differ from entry to entry. */
export interface Loss {
  /** From `u` and the `data`, it defines φ' as `slope`, φ'' as `second` and φ''' as `third`. */
  readonly formula: string;
  readonly data?: Readonly<Record<string, Entries>>;
  /** φ and φ' in f64. */
  value(u: number, i: number): number;
  slope(u: number, i: number): number;
  /** The slope far out along u, or a little more. */
  recession(u: number, i: number): number;
  readonly constants: Constants;
  /** The usual size of φ''. */
  readonly usual: number;
}

const GRADIENT = `
  out = scale * factor * slope
  nextW = scale * factor * second
  nextT = scale * factor * third`;

const ALONG = `
  own = sum(w * d * d)
  widest = largest(factor > 0 ? abs(d) : 0)
  bend = bend + own
  reach = max(reach, M * widest)`;

/** About what an exponential costs. */
const WORK_PER_ENTRY = 8;

export class Separable extends SmoothFunction {
  constructor(
    private readonly loss: Loss,
    private readonly factor: Entries = 1,
  ) {
    super(lengthOf(factor, ...Object.values(loss.data ?? {})));
  }

  override get isQuadratic(): boolean {
    return this.loss.constants.M === 0;
  }

  override get isSeparable(): boolean {
    return true;
  }

  evaluate(u: Float64Array): Evaluation {
    const { loss, factor } = this;
    let value = 0;
    for (let i = 0; i < u.length; i++) value += at(factor, i) * loss.value(u[i], i);
    return { value, gradient: tabulate(u.length, (i) => at(factor, i) * loss.slope(u[i], i)) };
  }

  load(backend: Backend, size: number, scale: number): Oracle {
    const { formula, data, constants } = this.loss;
    const given = Object.entries({ ...data, factor: this.factor }).map(
      ([name, entries]): [string, Stored] => [
        name,
        typeof entries === 'number' ? entries : upload(backend, entries),
      ],
    );
    const own = vectors(backend, size, 'w', 't', 'nextW', 'nextT');
    const state = { ...Object.fromEntries(given), ...own, scale, M: constants.M };
    const run = (text: string, more = {}) => compute(backend, { ...state, ...more }, text);
    const rows = lazy(() => identity(size).load(backend).storedRows ?? {});
    return {
      gradient: (u, out) => run(formula + GRADIENT, { u, out }),
      expand: () => run('w = nextW\nt = nextT'),
      hessianTimes: (d, out) => run('out = w * d', { d, out }),
      third: (d, out) => run('out = t * d * d', { d, out }),
      along: (d, line) => run(ALONG, { d, ...line }),
      addHessian: backend.name === 'cpu' ? (H) => H.addGram(rows(), own.w, size) : undefined,
      shape: { weights: own.w },
    };
  }

  cost(size: number): Cost {
    return { product: WORK_PER_ENTRY * size, hessian: size, hasShape: true };
  }

  constants({ entry, length }: Gain): Constants {
    const { M, L2, L3 } = this.loss.constants;
    const factor = typeof this.factor === 'number' ? this.factor : largestSize(this.factor);
    return {
      M: boundOf(M, entry),
      L2: boundOf(L2, factor, entry, length ** 2),
      L3: boundOf(L3, factor, entry ** 2, length ** 2),
    };
  }

  recession(d: Float64Array): number {
    return d.reduce((sum, u, i) => sum + boundOf(at(this.factor, i), this.loss.recession(u, i)), 0);
  }

  diagonal(size: number): Float64Array {
    return tabulate(size, (i) => at(this.factor, i) * this.loss.usual);
  }
}
