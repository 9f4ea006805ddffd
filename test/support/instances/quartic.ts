/** The instances behind the check values, and the objectives written out plainly. */
import { dot } from '../numbers.js';

export const table = (length, entry) => Array.from({ length }, (_, i) => entry(i));
export const sines = (rows, cols) =>
  table(rows, (i) => table(cols, (j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * j)));

export const Q = { A: sines(6, 3), c: [1, -2, 3] };
export const X_OF_Q = [0.511821632824, -0.099006947945, 1.159696124456];

export const SIGNAL = [1, -0.5, 2];
export const termsOf = (A, x, groupSize = 1) =>
  table(A.length / groupSize, (i) =>
    A.slice(i * groupSize, (i + 1) * groupSize).reduce((sum, row) => sum + dot(row, x) ** 2, 0),
  );
export const P = { A: sines(12, 3), d: termsOf(sines(12, 3), SIGNAL) };

/** Of Σ (‖A_i x‖² - d_i)². */
export function gradientOf(A, x, groupSize = 1, d = []) {
  const q = termsOf(A, x, groupSize).map((term, i) => term - (d[i] ?? 0));
  const w = A.map((row, k) => 4 * q[Math.floor(k / groupSize)] * dot(row, x));
  return table(x.length, (j) => A.reduce((sum, row, k) => sum + w[k] * row[j], 0));
}

/** X Xᵀ, from the columns of X one after another. */
export const outer = (x, size) =>
  table(size, (i) =>
    table(size, (j) =>
      table(x.length / size, (k) => x[k * size + i] * x[k * size + j]).reduce((a, b) => a + b),
    ),
  );
