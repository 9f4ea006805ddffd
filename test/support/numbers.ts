import { expect } from 'vitest';
import { seededRandom } from '../../src/benchmark/planted.js';
import { coo } from '../../src/index.js';

/** Each entry is within `tolerance` of the expected one. NaN fails. */
export function expectNear(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  const wrong = Array.from(expected).findIndex((value, i) => !(Math.abs(actual[i] - value) <= tolerance));
  expect(wrong, `entry ${wrong} is ${actual[wrong]}, expected ${expected[wrong]}`).toBe(-1);
}

/** Uniform in (-1, 1), and exact in f32, so that both back ends start from the same numbers. */
export function randomVector(length, seed) {
  const random = seededRandom(seed);
  return new Float64Array(length).map(() => Math.fround(2 * random() - 1));
}

export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const squaredDistance = (a, b) => a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0);

/** The rows of a sparse or dense matrix, read from its public fields. */
export function toRows({ rows, cols, rowPtr, colIndex, values }) {
  return Array.from({ length: rows }, (_, i) => {
    if (!rowPtr) return Array.from(values.subarray(i * cols, (i + 1) * cols));
    const row = Array(cols).fill(0);
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) row[colIndex[k]] += values[k];
    return row;
  });
}

export function toSparse(rows, cols = rows[0].length) {
  const entries = rows.flatMap((row, i) => row.flatMap((value, j) => (value === 0 ? [] : [[i, j, value]])));
  const [rowIndex, colIndex, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return coo({ rows: rows.length, cols, rowIndex, colIndex, values });
}
