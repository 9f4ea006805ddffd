/** The small instances whose iterates an independent computation in f64 gives. */
import * as h from '../../../src/index.js';

export const matrix = (rows, cols, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => entry(i, j)));
export const gram = (A) =>
  matrix(A[0].length, A[0].length, (i, j) => A.reduce((sum, row) => sum + row[i] * row[j], 0));

const wave = (i, j) => Math.sin(1 + 3 * i + 7 * j * j + i * j);
export const a = matrix(6, 3, wave);
const b = a.map((_, i) => Math.cos(1 + 2 * i));

/** Σ ln(1 + exp(a_i·x - b_i)), and the same with a ridge. */
const softplus = h.logistic({ A: h.identity(6), labels: Array(6).fill(-1) });
export const L = h.sumOf([h.composition({ f: softplus, A: a, b: b.map((entry) => -entry) })], [6]);
export const C = h.sumOf([L, h.quadratic({ Q: h.diagonal([0.1, 0.1, 0.1]) })]);

const slope = h.softMaximum({ A: a, b, mu: 0.1 }).gradient([0, 0, 0]);
export const centred = a.map((row) => row.map((entry, j) => entry - slope[j]));
export const S = h.softMaximum({ A: centred, b, mu: 0.1 });

const chain = matrix(4, 4, (i, j) => Number(i === j) - Number(j === i + 1));
export const W = h.sumOf([h.violations({ A: chain, lower: 0, upper: 0, power: 3 })], [1 / 3]);

export const kernel = matrix(3, 3, (i, j) => Math.exp(2 * wave(i, j)));
export const K = h.matrixScaling({ K: kernel });

/** ‖u‖²/2 + 2‖u‖³/3, with u = x - (0, -2). */
export const E = h.smoothFunction({
  value: ([x, y]) => Math.hypot(x, y + 2) ** 2 / 2 + (2 * Math.hypot(x, y + 2) ** 3) / 3,
  gradient: ([x, y]) => [x, y + 2].map((u) => (1 + 2 * Math.hypot(x, y + 2)) * u),
  hessianTimes([x, y], d) {
    const [u, length] = [[x, y + 2], Math.hypot(x, y + 2)];
    return d.map((entry, j) => (1 + 2 * length) * entry + (2 * u[j] * (u[0] * d[0] + u[1] * d[1])) / length);
  },
  wgsl: 'fn gradient(j: u32) -> f32 { let u = vec2f(x(0), x(1) + 2); return (1 + 2 * length(u)) * u[j]; }',
});

const features = (rows) => matrix(rows, 3, (i, j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * j));
const weight = 0.2 / Math.sqrt(12);
export const sparseLogistic = {
  f: h.logistic({
    A: features(12).map((row) => [...row, 1]),
    labels: [1, -1, 1, -1, 1, 1, 1, -1, -1, 1, 1, 1],
  }),
  g: h.l1({ weight: [weight, weight, weight, 0] }),
};
export const sparseExponential = {
  f: h.exponential({
    A: features(8),
    b: Array.from({ length: 8 }, (_, i) => Math.cos(i) / 2),
    c: [3, -2, 0.5],
  }),
  g: h.l1(),
};
export const sparseMultinomial = {
  f: h.multinomial({ A: features(12), labels: Array.from({ length: 12 }, (_, j) => j % 3) }),
  g: h.l1({ weight: 0.05 }),
};
