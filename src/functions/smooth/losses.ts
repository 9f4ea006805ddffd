import { type Bounds, excess } from '../../common/bounds.js';
import { at, type Entries } from '../../common/entries.js';
import type { Loss } from './separable.js';

const QUADRATIC = { M: 0, L2: 0, L3: 0 };
const sigmoid = (t: number): number => 1 / (1 + Math.exp(-t));

/** u²/2 */
export const SQUARE: Loss = {
  formula: 'let slope = u\nlet second = 1\nlet third = 0',
  level: 'u * u / 2',
  value: (u) => (u * u) / 2,
  slope: (u) => u,
  second: () => 1,
  isNonNegative: true,
  recession: (u) => (u === 0 ? 0 : Infinity),
  constants: QUADRATIC,
  usual: 1,
};

/** eᵘ */
export const EXPONENTIAL: Loss = {
  formula: 'let slope = exp(u)\nlet second = slope\nlet third = slope',
  level: 'slope',
  value: Math.exp,
  slope: Math.exp,
  second: Math.exp,
  isNonNegative: true,
  recession: (u) => (u > 0 ? Infinity : 0),
  constants: { M: 1, L2: Infinity, L3: Infinity },
  usual: 1,
};

/** A fall along a ray counts only beyond this share of its terms. */
export const RAY_MARGIN = 1e-9;

/** c_i u */
export function linearLoss(c: Float64Array): Loss {
  return {
    formula: 'let slope = c\nlet second = 0\nlet third = 0',
    level: 'c * u',
    data: { c },
    value: (u, i) => c[i] * u,
    slope: (_, i) => c[i],
    second: () => 0,
    recession: (u, i) => c[i] * u + RAY_MARGIN * Math.abs(c[i] * u),
    constants: QUADRATIC,
    usual: 0,
  };
}

/** The exponent is never positive, so nothing overflows, and the smaller of the two probabilities keeps its digits. */
const LOGISTIC = `
  let small = exp(-abs(u))
  let large = 1 / (1 + small)
  let slope = -y * (y * u > 0 ? small * large : large)
  let second = small * large * large
  let third = -sign(u) * second * (1 - small) * large`;

/** ln(1 + exp(-y_i u)), where y_i is 1 or -1. */
export function logisticLoss(y: Float64Array): Loss {
  return {
    formula: LOGISTIC,
    // The series keeps the digits of a loss that is tiny.
    level: 'max(-y * u, 0) + (small < 1e-4 ? small * (1 - small * (0.5 - small / 3)) : -log(large))',
    data: { y },
    value: (u, i) => Math.max(-y[i] * u, 0) + Math.log1p(Math.exp(-Math.abs(u))),
    slope: (u, i) => -y[i] * sigmoid(-y[i] * u),
    second: (u) => sigmoid(u) * sigmoid(-u),
    isNonNegative: true,
    recession: (u, i) => Math.max(-y[i] * u, 0),
    constants: { M: 1, L2: 1 / (6 * Math.sqrt(3)), L3: 1 / 8 },
    usual: 1 / 4,
  };
}

/** Stands for the slope of a function that falls without bound, but more slowly than any line. */
export const SLOW_FALL = -1e-200;

const LOGARITHM = `
  let inverse = u > 0 ? 1 / u : y > 0 ? wall : 0
  let share = y > 0 ? y * inverse : 0
  let slope = c - share
  let second = y > 0 ? share * inverse : 0
  let third = y > 0 ? -2 * second * inverse : 0`;

/** c u - y_i ln u, with y_i >= 0. Where y_i is 0, it is linear on the whole line. */
export function logarithmicLoss(y: Entries, c: 0 | 1): Loss {
  const each = (entry: (weight: number) => number): Entries =>
    typeof y === 'number' ? entry(y) : y.map(entry);
  return {
    formula: LOGARITHM,
    level: 'c * u - (y > 0 ? y * log(u > 0 ? u : wall) : 0)',
    data: { y, c },
    edge: each((weight) => (weight > 0 ? 0 : -Infinity)),
    value: (u, i) => (at(y, i) === 0 ? c * u : u > 0 ? c * u - at(y, i) * Math.log(u) : Infinity),
    slope: (u, i) => (at(y, i) === 0 ? c : u > 0 ? c - at(y, i) / u : Number.NaN),
    second: (u, i) => at(y, i) && at(y, i) / (u * u),
    recession(u, i) {
      const slope = c * u + RAY_MARGIN * Math.abs(c * u);
      return at(y, i) === 0 || u === 0 ? slope : u < 0 ? Infinity : slope + SLOW_FALL;
    },
    constants: { M: Infinity, L2: Infinity, L3: Infinity },
    concordance: each((weight) => (weight > 0 ? 2 / Math.sqrt(weight) : 0)),
    // With c = 1, u is about y.
    usual: c ? each((weight) => 1 / (weight || 1)) : y,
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
      let e = u - clamp(u, lower, upper)
      let base = ${whole ?? 'e != 0 ? exp((p - 2) * log(max(abs(e), 1e-300))) : 0'}
      let slope = p * base * e
      let second = p * (p - 1) * base
      let third = e != 0 ? (p - 2) * second / e : 0`,
    level: 'base * e * e',
    isNonNegative: true,
    data: { lower, upper, p },
    value: (u, i) => Math.abs(excess(u, bounds, i)) ** p,
    slope: (u, i) => p * Math.sign(excess(u, bounds, i)) * Math.abs(excess(u, bounds, i)) ** (p - 1),
    second(u, i) {
      const e = Math.abs(excess(u, bounds, i));
      return e > 0 || lower[i] === upper[i] ? p * (p - 1) * e ** (p - 2) : 0;
    },
    recession: (u, i) => (u !== 0 && Number.isFinite(u > 0 ? upper[i] : lower[i]) ? Infinity : 0),
    constants:
      p === 2 && isEquations
        ? QUADRATIC
        : { M: Infinity, L2: p === 3 ? 6 : Infinity, L3: p === 4 ? 24 : Infinity },
    usual: 1,
  };
}
