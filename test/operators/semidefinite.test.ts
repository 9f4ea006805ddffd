import { describe, expect, it } from 'vitest';
import { coo, linearProgram, minimize, operator, quadratic, solve } from '../../src/index.js';
import { dot, randomVector } from '../support/numbers.js';

/** Σ (stencil·x[places])² - shift |x|². The stencil sums to 0, so the least eigenvalue is -shift. */
function squares(size, stencil, placings, shift) {
  const entries = Array.from({ length: size }, (_, i) => [i, i, -shift]);
  for (const places of placings)
    for (const [a, i] of places.entries())
      for (const [b, j] of places.entries()) entries.push([i, j, stencil[a] * stencil[b]]);
  const [rowIndex, colIndex, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return coo({ rows: size, cols: size, rowIndex, colIndex, values });
}

/** As many second differences as entries close a ring. */
function bending(size, count, shift) {
  const placings = Array.from({ length: count }, (_, i) => [i, (i + 1) % size, (i + 2) % size]);
  return squares(size, [1, -2, 1], placings, shift);
}

/** Its band is too wide to factorise. */
function grid(side, shift) {
  const nodes = Array.from({ length: side * side }, (_, i) => i);
  const across = nodes.filter((i) => i % side > 0).map((i) => [i - 1, i]);
  const down = nodes.slice(side).map((i) => [i - side, i]);
  return squares(nodes.length, [1, -1], [...across, ...down], shift);
}

/** Of half the full rank, with eigenvalues over eight orders of magnitude. */
function gram(size, shift) {
  const rows = Array.from({ length: size }, (_, i) =>
    randomVector(size / 2, i + 1).map((value, k) => value * 1e-4 ** ((2 * k) / size)),
  );
  return rows.map((left, i) => rows.map((right, j) => dot(left, right) - (i === j ? shift : 0)));
}

/** The Laplacian of a path, by callbacks. */
function path(size, shift) {
  const apply = (x, out) => {
    for (let i = 0; i < size; i++) out[i] = (2 - shift) * x[i] - (x[i - 1] ?? x[i]) - (x[i + 1] ?? x[i]);
  };
  return operator({ rows: size, cols: size, apply, adjoint: apply });
}

describe.each([
  ['a long band', (shift) => bending(20_000, 19_998, shift), 1e-8],
  ['a ring', (shift) => bending(2000, 2000, shift), 1e-8],
  ['a dense matrix of low rank', (shift) => gram(200, shift), 1e-7],
  ['an operator', (shift) => path(2000, shift), 1e-7],
  ['a grid', (shift) => grid(130, shift), 1e-4],
])('%s', (_, make, faint) => {
  it('is accepted where its least eigenvalue is 0', () => {
    const Q = make(0);
    expect(() => quadratic({ Q })).not.toThrow();
  });

  it(`is refused where that is -${faint}`, () => {
    const Q = make(faint);
    expect(() => quadratic({ Q })).toThrow(/not convex/);
    expect(() => linearProgram({ Q, xLower: -1, xUpper: 1 })).toThrow(/not convex/);
  });
});

describe.each([
  ['f32', Math.fround],
  ['ten digits', (value) => Number(value.toPrecision(10))],
  ['six decimals', (value) => Number(value.toFixed(6))],
])('a singular covariance that was rounded to %s', (_, round) => {
  const returns = Array.from({ length: 60 }, (_, i) => randomVector(20, i + 1));
  const Q = returns.map((left) => returns.map((right) => round(dot(left, right) / 20)));
  const warnings = [expect.stringMatching(/Q is not quite positive semidefinite/)];

  it('is accepted with a warning', async () => {
    const portfolio = {
      Q,
      cost: randomVector(60, 99),
      A: [Array(60).fill(1)],
      lower: 1,
      upper: 1,
      xLower: 0,
    };
    expect(await solve(linearProgram(portfolio))).toMatchObject({ status: 'solved', warnings });
    expect(await solve(minimize({ f: quadratic({ Q }) }))).toMatchObject({ warnings });
  });

  it('is refused where it bends down by more than that', () => {
    const bent = Q.map((row, i) => row.map((value, j) => round(value - (i === j ? 1e-3 : 0))));
    expect(() => linearProgram({ Q: bent })).toThrow(/not convex/);
  });
});
