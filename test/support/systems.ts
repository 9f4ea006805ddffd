import { expect } from 'vitest';
import { isCertificate } from '../../bench/claims.js';
import { catalogue } from '../../src/catalogue.js';
import { dot } from './numbers.js';

/** A[i][j] = sin(1 + 3i + 7j² + i²(j+1)), with the point z[j] = cos(1 + 2j) inside by `slack`. */
export function sineSystem(rows, cols, slack) {
  const z = Array.from({ length: cols }, (_, j) => Math.cos(1 + 2 * j));
  const A = Array.from({ length: rows }, (_, i) =>
    z.map((_, j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * (j + 1))),
  );
  return { A, z, upper: A.map((row, i) => dot(row, z) + slack * (1 + (i % 3))) };
}

export const methodById = (id, options?) => catalogue.find((entry) => entry.id === id).create(options);

export function expectCertificate(system, y) {
  expect(isCertificate(system, y), 'the certificate holds').toBe(true);
}

/** The system of just these conflicts. */
export function onlyConflicts({ A }, conflicts) {
  const side = (kind, name, length, absent) => {
    const bounds = new Float64Array(length).fill(absent);
    for (const conflict of conflicts)
      if (conflict.kind === kind && conflict.side === name) bounds[conflict.index] = conflict.bound;
    return bounds;
  };
  return {
    A,
    lower: side('row', 'lower', A.rows, -Infinity),
    upper: side('row', 'upper', A.rows, Infinity),
    xLower: side('variable', 'lower', A.cols, -Infinity),
    xUpper: side('variable', 'upper', A.cols, Infinity),
  };
}
