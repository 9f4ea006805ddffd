import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkDimension, checkNonNegative, checkOptions } from '../../common/validate.js';
import { axpy, norm } from '../../common/vectors.js';
import { compute } from '../../kernels/compute.js';
import { GUESSED_TERMS } from '../../operators/implicit/callbacks.js';
import {
  type CheckedCode,
  CODE_FIELDS,
  checkUserCode,
  type Filler,
  guarded,
  guardedMatrix,
  guardedValue,
  type UserCode,
} from '../../operators/user-code.js';
import { FIRST_STEP, gradientByDifferences, hasSlope } from './differences.js';
import type { Oracle, ValueAndGradient } from './oracle.js';
import { loadCallbacks } from './own-oracle.js';
import { boundOf, type Constants, type Cost, type Gain, SmoothFunction } from './smooth.js';

/** Each derivative is written into `out`, which arrives as zeros, or returned. One that is left out comes from differences. */
export interface SmoothFunctionInput extends UserCode {
  /** Outside the function's domain, give Infinity or NaN. */
  value(x: Float64Array): number;
  /** ∇f(x) */
  gradient?(x: Float64Array, out: Float64Array): unknown;
  /** ∇²f(x) d */
  hessianTimes?(x: Float64Array, d: Float64Array, out: Float64Array): unknown;
  /** ∇²f(x), row after row, or returned as an array of rows. */
  hessian?(x: Float64Array, out: Float64Array): unknown;
  /** The vector D³f(x)[d,d]. */
  third?(x: Float64Array, d: Float64Array, out: Float64Array): unknown;
  /** An M with |D³f[u,u,v]| <= M ⟨∇²f u, u⟩ ‖v‖, for the methods that need one. */
  selfConcordance?: number;
  /** The length of x, if only one will do. */
  dimension?: number;
}

const DERIVATIVES = ['gradient', 'hessianTimes', 'hessian', 'third'] as const;
type Derivatives = Partial<Record<(typeof DERIVATIVES)[number], Filler>>;

/** A smooth convex function of your own. `checkDerivatives` tests what you give. */
export function smoothFunction(input: SmoothFunctionInput): SmoothFunction {
  checkOptions(input, ['value', ...DERIVATIVES, 'selfConcordance', 'dimension', ...CODE_FIELDS], 'fields');
  const given = DERIVATIVES.filter((name) => input[name] !== undefined);
  const derivatives: Derivatives = Object.fromEntries(given.map((name) => [name, guarded(input, name)]));
  if (derivatives.hessian) derivatives.hessian = guardedMatrix(input, 'hessian');
  return new OwnFunction(
    checkDimension(input.dimension),
    guardedValue(input),
    derivatives,
    input.selfConcordance === undefined
      ? Infinity
      : checkNonNegative('selfConcordance', input.selfConcordance),
    checkUserCode(input, 'function', ['gradient']),
  );
}

const ALONG = `
  let own = sum(d * Hd)
  let squares = sum(d * d)
  curvature = curvature + own
  reach = max(reach, M * sqrt(squares))`;

class OwnFunction extends SmoothFunction {
  override readonly cpuOnly = this.code.cpuOnly;
  override readonly knowsHessian = Boolean(this.given.hessian ?? this.given.hessianTimes);
  override readonly hasDomain = true;

  constructor(
    dimension: number | undefined,
    private readonly ownValue: (x: Float64Array) => number,
    private readonly given: Derivatives,
    private readonly M: number,
    private readonly code: CheckedCode,
  ) {
    super(dimension);
  }

  override valueAt(x: Float64Array): number {
    return this.ownValue(x);
  }

  evaluate(x: Float64Array): ValueAndGradient {
    const value = this.ownValue(x);
    const gradient = new Float64Array(x.length);
    this.fillGradient(x, gradient);
    if (this.given.gradient && gradient.every((entry) => entry === 0) && hasSlope(this.ownValue, x))
      throw new InputError(
        'gradient',
        'gave only zeros where value has a slope; fill out in place, or return the result',
      );
    if (this.given.gradient) return { value, gradient };
    // Twice the step has four times the truncation error.
    const truncation = norm(axpy(gradientByDifferences(this.ownValue, x, 2 * FIRST_STEP), -1, gradient)) / 3;
    const rounding = norm(
      x.map((entry) => (Number.EPSILON * value) / (2 * FIRST_STEP * (1 + Math.abs(entry)))),
    );
    return { value, gradient, error: truncation + rounding };
  }

  load(backend: Backend, size: number, scale: number): Oracle {
    const { hessian: jacobian, hessianTimes: jacobianTimes, third: second } = this.given;
    const gradients = { apply: this.fillWithinDomain, applyNearby: this.fillGradient };
    const callbacks = { ...gradients, jacobian, jacobianTimes, second };
    const { dense, ...map } = loadCallbacks(backend, size, callbacks, this.code, 'gradient(j)');
    const scaled = (step: Step, out: Vector): Step =>
      scale === 1 ? step : [step, compute(backend, { out, scale }, 'out = scale * out')];
    const hessianTimes = (d: Vector, out: Vector): Step => scaled(map.jacobianTimes(d, out), out);
    const Hd = backend.vector(size);
    return {
      gradient: (x, out) => scaled(map.apply(x, out), out),
      expand: map.expand,
      hessianTimes,
      third: (d, out) => scaled(map.second(d, out), out),
      along: (d, line) => [hessianTimes(d, Hd), compute(backend, { ...line, d, Hd, M: this.M }, ALONG)],
      addHessian:
        dense &&
        (({ values: H }) => compute(backend, { H, scale, own: dense.values }, 'H = H + scale * own')),
    };
  }

  /** The true cost is hidden, so all that counts is how many calls each derivative takes. */
  cost(size: number): Cost {
    const { gradient, hessian, hessianTimes } = this.given;
    const call = GUESSED_TERMS * size;
    if (hessian && !hessianTimes) return { product: size ** 2, hessian: size ** 2 };
    return { product: hessianTimes ? call : 2 * call * (gradient ? 1 : 2 * size) };
  }

  constants({ length }: Gain): Constants {
    return { M: boundOf(this.M, length), L2: Infinity, L3: Infinity };
  }

  recession(): number {
    return Infinity;
  }

  diagonal(): undefined {
    return undefined;
  }

  private readonly fillGradient: Filler = (x, out) => {
    if (this.given.gradient) this.given.gradient(x, out);
    else out.set(gradientByDifferences(this.ownValue, x));
  };

  /** A formula for the gradient may go on where the function has ended. A method must reject such a trial. */
  private readonly fillWithinDomain: Filler = (x, out) => {
    if (x.every(Number.isFinite) && Number.isFinite(this.ownValue(x))) this.fillGradient(x, out);
    else out.fill(Number.NaN);
  };
}
