import { type Bounds, excess } from '../common/bounds.js';
import type { Loss } from './separable.js';

const QUADRATIC = { M: 0, L2: 0, L3: 0 };
const sigmoid = (t: number): number => 1 / (1 + Math.exp(-t));

/** u²/2 */
export const SQUARE: Loss = {
  formula: 'slope = u\nsecond = 1\nthird = 0',
  value: (u) => (u * u) / 2,
  slope: (u) => u,
  recession: (u) => (u === 0 ? 0 : Infinity),
  constants: QUADRATIC,
  usual: 1,
};

/** eᵘ */
export const EXPONENTIAL: Loss = {
  formula: 'slope = exp(u)\nsecond = slope\nthird = slope',
  value: Math.exp,
  slope: Math.exp,
  recession: (u) => (u > 0 ? Infinity : 0),
  constants: { M: 1, L2: Infinity, L3: Infinity },
  usual: 1,
};

/** A fall along a ray counts only beyond this share of its terms. */
export const RAY_MARGIN = 1e-9;

/** c_i u */
export function linearLoss(c: Float64Array): Loss {
  return {
    formula: 'slope = c\nsecond = 0\nthird = 0',
    data: { c },
    value: (u, i) => c[i] * u,
    slope: (_, i) => c[i],
    recession: (u, i) => c[i] * u + RAY_MARGIN * Math.abs(c[i] * u),
    constants: QUADRATIC,
    usual: 0,
  };
}

/** The exponent is never positive, so nothing overflows, and the smaller of the two probabilities keeps its digits. */
const LOGISTIC = `
  small = exp(-abs(u))
  large = 1 / (1 + small)
  slope = -y * (y * u > 0 ? small * large : large)
  second = small * large * large
  third = -sign(u) * second * (1 - small) * large`;

/** ln(1 + exp(-y_i u)), where y_i is 1 or -1. */
export function logisticLoss(y: Float64Array): Loss {
  return {
    formula: LOGISTIC,
    data: { y },
    value: (u, i) => Math.max(-y[i] * u, 0) + Math.log1p(Math.exp(-Math.abs(u))),
    slope: (u, i) => -y[i] * sigmoid(-y[i] * u),
    recession: (u, i) => Math.max(-y[i] * u, 0),
    constants: { M: 1, L2: 1 / (6 * Math.sqrt(3)), L3: 1 / 8 },
    usual: 1 / 4,
  };
}

/** The distance from u to [lower_i, upper_i], to a power p of at least 2. */
export function violationLoss(bounds: Bounds, p: number): Loss {
  const { lower, upper } = bounds;
  const isEquations = lower.every((bound, i) => bound === upper[i]);
  // base = |e|^(p-2). For p = 2 it is 0 on a row that holds with room to spare.
  const whole = ['e != 0 || lower == upper', 'abs(e)', 'e * e'][p - 2];
  return {
    formula: `
      e = u - clamp(u, lower, upper)
      base = ${whole ?? 'e != 0 ? exp((p - 2) * log(max(abs(e), 1e-300))) : 0'}
      slope = p * base * e
      second = p * (p - 1) * base
      third = e != 0 ? (p - 2) * second / e : 0`,
    data: { lower, upper, p },
    value: (u, i) => Math.abs(excess(u, bounds, i)) ** p,
    slope: (u, i) => p * Math.sign(excess(u, bounds, i)) * Math.abs(excess(u, bounds, i)) ** (p - 1),
    recession: (u, i) => (u !== 0 && Number.isFinite(u > 0 ? upper[i] : lower[i]) ? Infinity : 0),
    constants:
      p === 2 && isEquations
        ? QUADRATIC
        : { M: Infinity, L2: p === 3 ? 6 : Infinity, L3: p === 4 ? 24 : Infinity },
    usual: 1,
  };
}
