/** Σ factor_i φ_i(u_i), for any loss φ. */

import type { Backend } from '../../backend/backend.js';
import type { Host } from '../../backend/host.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { lazy } from '../../common/cache.js';
import { at, type Entries, largestOf, lengthOf } from '../../common/entries.js';
import { dot, hadamard, infinityNorm, tabulate } from '../../common/vectors.js';
import { upload, vectors } from '../../kernels/allocate.js';
import { compute, type Stored } from '../../kernels/compute.js';
import { reportingDomain, wallOf } from '../../kernels/domain-flag.js';
import { limitsOf } from '../../kernels/limits.js';
import { identity } from '../../operators/structured.js';
import type { Course, LineRestriction } from './line-restriction.js';
import type { Oracle, ValueAndGradient } from './oracle.js';
import { boundOf, type Constants, type Cost, type Gain, SmoothFunction } from './smooth.js';

/** A convex function of one number, which may differ from entry to entry. */
export interface Loss {
  /** From `u`, the `data` and the `wall` of `wallOf`, it defines φ' as `slope`, φ'' as `second` and φ''' as `third`. */
  readonly formula: string;
  /** φ itself, from the same names and those that the formula defines. */
  readonly level: string;
  readonly data?: Readonly<Record<string, Entries>>;
  /** φ is finite only above this. Default -Infinity. */
  readonly edge?: Entries;
  /** φ, φ' and φ'' in f64. */
  value(u: number, i: number): number;
  slope(u: number, i: number): number;
  second(u: number, i: number): number;
  /** The slope far out along u, or a little more. */
  recession(u: number, i: number): number;
  readonly isNonNegative?: boolean;
  readonly constants: Constants;
  /** The constant of self-concordance, where φ has one and is not quadratic. */
  readonly concordance?: Entries;
  /** The usual size of φ''. */
  readonly usual: Entries;
}

const GRADIENT = `
  out = scale * factor * slope
  nextW = scale * factor * second
  nextT = scale * factor * third`;

const STRAYS = `
  let strays = sum(u <= edge)
  isOutside = isOutside || strays > 0`;

const ALONG = `
  let own = sum(w * d * d)
  let widest = largest(factor > 0 ? abs(d) : 0)
  curvature = curvature + own
  reach = max(reach, M * widest)`;

/** The loss at x, with a 0 after each name, and then at x + h. */
const atBothEnds = ({ formula, level }: Loss, withLevels: boolean): string => `
  let u = x
  ${formula}
  ${withLevels ? `let level0 = ${level}\nlet second0 = second\nlet third0 = third` : ''}
  let slope0 = slope
  let h = t * d
  u = x + h
  ${formula}
  ${withLevels ? `let level = ${level}` : ''}
  let strays = sum(u <= edge)
  let ownRise = sum(factor * (slope - slope0) * d)`;

const RISE = 'rise = strays > 0 || !(abs(ownRise) < huge) ? huge : rise + scale * ownRise';

/** Where the difference of levels is lost in rounding, ∫ (h - s) φ''(x + s) ds is taken by Hermite's rule. */
const EXCESS = `
  let plain = level - level0 - slope0 * h
  let isClear = plain > clear * (abs(level) + abs(level0) + abs(slope0 * x))
  let integral = h * h * (7 * second0 + 3 * second + h * (third0 - third / 1.5)) / 20
  let ownExcess = sum(factor * clamp(isClear ? plain : integral, 0, abs(h * (slope - slope0))))
  ${RISE}
  excess = rise < huge ? excess + scale * ownExcess : huge`;

/** Shorter vectors are done before a kernel is bound. */
const LEAST_HOSTED = 2 ** 12;
/** About what an exponential costs. */
const WORK_PER_ENTRY = 8;

export class Separable extends SmoothFunction {
  override readonly isNonNegative = this.loss.isNonNegative ?? false;
  override readonly isQuadratic = this.loss.constants.M === 0;
  override readonly hasDomain = this.loss.edge !== undefined;

  constructor(
    private readonly loss: Loss,
    private readonly factor: Entries = 1,
    /** The same evaluation as a kernel, where there is one. */
    private readonly byKernel?: (u: Float64Array) => ValueAndGradient | undefined,
  ) {
    super(lengthOf(factor, ...Object.values(loss.data ?? {})));
  }

  override get isSeparable(): boolean {
    return true;
  }

  override hostedOn(host: Host | undefined, size = 0): SmoothFunction {
    if (!host || size < LEAST_HOSTED || this.hasDomain) return this;
    const onHost = host.passes((backend) => {
      const state = { ...vectors(backend, size, 'u', 'out'), total: backend.scalar() };
      const formula = `${this.loss.formula}\nout = factor * slope\ntotal = sum(factor * (${this.loss.level}))`;
      return {
        backend,
        ...state,
        run: backend.bind(compute(backend, { ...this.loadData(backend), ...state }, formula)),
      };
    });
    return new Separable(this.loss, this.factor, (point) =>
      onHost(({ backend, u, out, total, run }) => {
        backend.write(u, point);
        run();
        const [value] = backend.view(total);
        return Number.isFinite(value) ? { value, gradient: backend.view(out).slice() } : undefined;
      }),
    );
  }

  evaluate(u: Float64Array): ValueAndGradient {
    const found = this.byKernel?.(u);
    if (found) return found;
    const { loss, factor } = this;
    let value = 0;
    for (let i = 0; i < u.length; i++) value += at(factor, i) * loss.value(u[i], i);
    return { value, gradient: tabulate(u.length, (i) => at(factor, i) * loss.slope(u[i], i)) };
  }

  override hessianAt(u: Float64Array): ((d: Float64Array) => Float64Array) | undefined {
    const weights = u.map((entry, i) => at(this.factor, i) * this.loss.second(entry, i));
    return (d) => hadamard(d, weights);
  }

  load(backend: Backend, size: number, scale: number): Oracle {
    const { formula, constants } = this.loss;
    const own = vectors(backend, size, 'w', 't', 'nextW', 'nextT');
    const state = { ...this.loadData(backend), ...own, scale, M: constants.M };
    const run = (text: string, more = {}) => compute(backend, { ...state, ...more }, text);
    const rows = lazy(() => identity(size).load(backend).storedRows ?? {});
    const report = this.loadReport(backend);
    return {
      gradient: (u, out) => [report(u), run(formula + GRADIENT, { u, out })],
      expand: () => run('w = nextW\nt = nextT'),
      hessianTimes: (d, out) => run('out = w * d', { d, out }),
      third: (d, out) => run('out = t * d * d', { d, out }),
      along: (d, line) => run(ALONG, { d, ...line }),
      addHessian: backend.capabilities.runsOnHost ? (H) => H.addGram(rows(), own.w, size) : undefined,
      shape: { weights: own.w },
    };
  }

  override loadRestriction(backend: Backend, { x, d }: Course, scale: number): LineRestriction {
    const { loss } = this;
    const data = this.loadData(backend, { edge: loss.edge ?? -Infinity });
    const clear = Math.cbrt(backend.capabilities.epsilon);
    const state = { ...data, ...limitsOf(backend), x, d, scale, clear };
    const run = (text: string, more: object) => compute(backend, { ...state, ...more }, text);
    const report = this.loadReport(backend);
    return {
      gradient: (out) => [report(x), run(`${loss.formula}\nout = scale * factor * slope`, { u: x, out })],
      aim: [],
      addCurvature: (curvature) =>
        run(`${loss.formula}\nlet own = sum(factor * second * d * d)\ncurvature = curvature + scale * own`, {
          u: x,
          curvature,
        }),
      probe: (t, profile) =>
        run(`${atBothEnds(loss, Boolean(profile.excess))}\n${profile.excess ? EXCESS : RISE}`, {
          t,
          ...profile,
        }),
    };
  }

  cost(size: number): Cost {
    return { product: WORK_PER_ENTRY * size, hessian: size, hasShape: true };
  }

  constants({ entry, length }: Gain): Constants {
    const { M, L2, L3 } = this.loss.constants;
    const factor = largestOf(this.factor);
    return {
      M: boundOf(M, entry),
      L2: boundOf(L2, factor, entry, length ** 2),
      L3: boundOf(L3, factor, entry ** 2, length ** 2),
    };
  }

  override concordance(): number {
    const { concordance } = this.loss;
    if (concordance === undefined) return super.concordance();
    const each = (i: number): number => at(concordance, i) / Math.sqrt(at(this.factor, i));
    return infinityNorm(tabulate(this.dimension ?? 1, each));
  }

  override shortfall(u: Float64Array, margin: number, units: Entries): ValueAndGradient | undefined {
    const { edge } = this.loss;
    if (edge === undefined) return undefined;
    const lacks = u.map((entry, i) => Math.min((entry - at(edge, i)) / at(units, i) - margin, 0));
    return { value: dot(lacks, lacks) / 2, gradient: lacks.map((lack, i) => lack / at(units, i)) };
  }

  recession(d: Float64Array): number {
    return d.reduce((sum, u, i) => sum + boundOf(at(this.factor, i), this.loss.recession(u, i)), 0);
  }

  diagonal(size: number): Float64Array {
    return tabulate(size, (i) => at(this.factor, i) * at(this.loss.usual, i));
  }

  /** Gives the step that reports a u outside the domain. */
  private loadReport(backend: Backend): (u: Vector) => Step {
    const { edge } = this.loss;
    if (edge === undefined) return () => [];
    const stored = lazy(() => (typeof edge === 'number' ? edge : upload(backend, edge)));
    return (u) => reportingDomain((isOutside) => compute(backend, { u, edge: stored(), isOutside }, STRAYS));
  }

  private loadData(backend: Backend, more: Record<string, Entries> = {}): Record<string, Stored> {
    const given = Object.entries({ ...this.loss.data, ...more, factor: this.factor, wall: wallOf(backend) });
    const stored = (entries: Entries): Stored =>
      typeof entries === 'number' ? entries : upload(backend, entries);
    return Object.fromEntries(given.map(([name, entries]) => [name, stored(entries)]));
  }
}
