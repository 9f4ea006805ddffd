import { expect } from 'vitest';
import { boundsOf } from '../../bench/system.js';
import { catalogue } from '../../src/catalogue.js';
import { dot, toRows } from './numbers.js';

/** A[i][j] = sin(1 + 3i + 7j² + i²(j+1)), with the point z[j] = cos(1 + 2j) inside by `slack`. */
export function sineSystem(rows, cols, slack) {
  const z = Array.from({ length: cols }, (_, j) => Math.cos(1 + 2 * j));
  const A = Array.from({ length: rows }, (_, i) =>
    z.map((_, j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * (j + 1))),
  );
  return { A, z, upper: A.map((row, i) => dot(row, z) + slack * (1 + (i % 3))) };
}

export const methodById = (id, options?) => catalogue.find((entry) => entry.id === id).create(options);

/** The definition of a certificate, written out apart from the library's. */
export function expectCertificate(system, y) {
  const rows = toRows(system.A);
  const { lower, upper, xLower, xUpper } = boundsOf(system);
  expect(y.length).toBe(rows.length);
  const rowTerms = Array.from(y, (value, i) => (value === 0 ? 0 : value * (value > 0 ? upper[i] : lower[i])));
  const g = Array.from(xLower, (_, j) => rows.reduce((sum, row, i) => sum + y[i] * row[j], 0));
  const boxTerms = g.map((value, j) => (value === 0 ? 0 : value * (value > 0 ? xLower[j] : xUpper[j])));
  const kept = boxTerms.filter(Number.isFinite);
  const total = (terms) => terms.reduce((sum, term) => sum + term, 0);
  const gap = total(kept) - total(rowTerms);
  expect(gap).toBeGreaterThan(1e-10 * total([...kept, ...rowTerms].map(Math.abs)));
  const largestRow = Math.max(...rows.map((row, i) => Math.abs(y[i]) * Math.sqrt(dot(row, row))));
  const leftOut = g.filter((_, j) => !Number.isFinite(boxTerms[j])).map(Math.abs);
  expect(Math.max(0, ...leftOut)).toBeLessThanOrEqual(1e-8 * Math.min(gap, largestRow));
}
