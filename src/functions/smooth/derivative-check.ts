import { runOnCpu } from '../../backend/cpu/cpu-backend.js';
import { slice } from '../../backend/memory.js';
import { type Numbers, toFinite } from '../../common/validate.js';
import { axpy, dot, noise, norm, scaledBy } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { type SmoothFunction, toSmooth } from './smooth.js';

/** What `checkDerivatives` found. */
export interface DerivativeCheck {
  /** Whether all three errors are small enough to come from the differences. */
  matches: boolean;
  /** The relative error of the gradient, against differences of the value. */
  gradient: number;
  /** Of the Hessian, against differences of the gradient. */
  hessian: number;
  /** Of the third derivative, against differences of the Hessian. */
  third: number;
}

const ORDERS = ['gradient', 'hessian', 'third'] as const;
const DIRECTIONS = 3;
/** No one step suits all scales, so the best of these counts. */
const STEPS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
const MOST_ERROR = { gradient: 1e-5, hessian: 1e-4, third: 1e-2 };
/** An error is measured against at least this share of the derivative before, as the true one may be 0. */
const FLOOR = 1e-4;

/** Tests the derivatives of `f` at `x` against differences, along a few fixed random directions. */
export function checkDerivatives(f: SmoothFunction, x: Numbers): DerivativeCheck {
  const point = toFinite('x', x, toSmooth('f', f).dimension);
  const errors = { gradient: 0, hessian: 0, third: 0 };
  for (let seed = 0; seed < DIRECTIONS; seed++) {
    const d = noise(point.length, seed).map((entry, j) => entry * (1 + Math.abs(point[j])));
    const exact = derivativesAt(f, point, d);
    const sides = STEPS.map((h) => [h, -h].map((step) => derivativesAt(f, axpy(point, step, d), d)));
    for (const [k, name] of ORDERS.entries()) {
      const derivative = k === 0 ? Float64Array.of(dot(exact[1], d)) : exact[k + 1];
      const misses = sides.map(([ahead, behind], s) => {
        const slope = scaledBy(axpy(ahead[k], -1, behind[k]), 1 / (2 * STEPS[s]));
        const miss = norm(axpy(slope, -1, derivative));
        return miss === 0 ? 0 : miss / Math.max(norm(slope), norm(derivative), FLOOR * norm(exact[k]));
      });
      errors[name] = Math.max(errors[name], Math.min(...misses.filter((miss) => !Number.isNaN(miss))));
    }
  }
  return { matches: ORDERS.every((name) => errors[name] <= MOST_ERROR[name]), ...errors };
}

/** As the methods get them: the value, the gradient, ∇²f d and D³f[d,d]. */
function derivativesAt(f: SmoothFunction, x: Float64Array, d: Float64Array): Float64Array[] {
  const size = x.length;
  const all = new Float64Array(3 * size);
  runOnCpu(all, (backend, result) => {
    const oracle = f.load(backend, size, 1);
    const [point, direction] = [x, d].map((entries) => upload(backend, entries));
    const [first, second, third] = [0, 1, 2].map((k) => slice(result, k * size, (k + 1) * size));
    return [
      oracle.gradient(point, first),
      oracle.expand(point),
      oracle.hessianTimes(direction, second),
      oracle.third(direction, third),
    ];
  });
  return [
    Float64Array.of(f.evaluate(x).value),
    ...[0, 1, 2].map((k) => all.subarray(k * size, (k + 1) * size)),
  ];
}
