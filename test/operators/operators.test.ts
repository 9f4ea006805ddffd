import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { matrix, table } from '../../bench/papers/instances.js';
import {
  block,
  checkAdjoint,
  composed,
  convolution,
  diagonal,
  differences,
  fft,
  identity,
  operator,
  operatorNorm,
  scaled,
  stacked,
  transposed,
} from '../../src/index.js';
import { store } from '../../src/kernels/compute.js';
import { expression } from '../../src/kernels/expression.js';
import { runAndRead, upload, using, VARIANTS } from '../support/backends.js';
import { dot, expectNear, randomVector } from '../support/numbers.js';

const taps = (rows, cols) =>
  matrix(rows, cols, (a, b) => Math.sin(1 + a * a + 3 * b) / Math.sqrt(rows * cols));
const shift = (n) =>
  operator({
    rows: n,
    cols: n,
    apply: (x) => x.map((_, i) => 2 * x[(i + 1) % n]),
    adjoint: (y) => y.map((_, j) => 2 * y[(j + n - 1) % n]),
    data: [2],
    wgsl: `fn apply(i: u32) -> f32 { return data(0) * x((i + 1) % ${n}); }
      fn adjoint(j: u32) -> f32 { return data(0) * y((j + ${n - 1}) % ${n}); }`,
  });

/** Each makes an operator on images of h x w >= 3 x 4. */
const KINDS = {
  identity: (h, w) => identity(h * w),
  diagonal: (h, w) => diagonal(randomVector(h * w, 1)),
  differences: (h, w) => differences({ shape: [h, w] }),
  'periodic differences': (h, w) => differences({ shape: h * w, boundary: 'periodic' }),
  convolution: (h, w) => convolution({ shape: [h, w], kernel: taps(3, 4) }),
  'periodic convolution': (h, w) => convolution({ shape: [h, w], kernel: taps(2, 3), boundary: 'periodic' }),
  'convolution by its spectrum': (h, w) =>
    convolution({ shape: [h, w], kernel: taps(3, 3), boundary: 'periodic' }).bySpectrum(),
  fft: (h, w) => fft({ shape: [h, w] }),
  own: (h, w) => shift(h * w),
  scaled: (h, w) => scaled(KINDS.convolution(h, w), -1.5),
  transposed: (h, w) => transposed(KINDS.fft(h, w)),
  stacked: (h, w) => stacked([KINDS.diagonal(h, w), KINDS.differences(h, w)]),
  block: (h, w) =>
    block([
      [shift(h * w), KINDS.convolution(h, w)],
      [null, KINDS.fft(h, w)],
    ]),
  composed: (h, w) => composed([KINDS.differences(h, w), scaled(shift(h * w), 0.5), KINDS.convolution(h, w)]),
  'some rows': (h, w) => KINDS.block(h, w).rowBlock(3, 2 * h * w),
};
const rowsOf = (A) => table(A.rows, (i) => A.transposeTimes(new Float64Array(A.rows).fill(1, i, i + 1)));

describe.each(Object.entries(KINDS))('%s', (_, make) => {
  it('meets the adjoint identity, and knows its row norms or says that it does not', () => {
    const property = fc.property(
      fc.integer({ min: 3, max: 7 }),
      fc.integer({ min: 4, max: 9 }),
      fc.nat(999),
      (h, w, seed) => {
        const A = make(h, w);
        const [x, y] = [randomVector(A.cols, seed), randomVector(A.rows, seed + 1)];
        expect(dot(y, A.times(x))).toBeCloseTo(dot(x, A.transposeTimes(y)), 11);
        expect(checkAdjoint(A).matches).toBe(true);
        if (A.knowsRows)
          expectNear(
            A.measureRows(),
            rowsOf(A).map((row) => Math.sqrt(dot(row, row))),
            1e-12,
          );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it.each(VARIANTS)('matches the host on $name, scaled or not', async ({ name, open }) => {
    const A = make(name.includes('three') ? 140 : 12, name.includes('three') ? 66 : 35);
    const [x, y, cols, rows] = [A.cols, A.rows, A.cols, A.rows].map((length, k) =>
      randomVector(length, k + 1),
    );
    const times = (a, b) => a.map((v, j) => v * b[j]);
    const actual = await using(open, (backend) => {
      const [plain, both] = [A.load(backend), A.load(backend, { rows, cols })];
      const [onX, onY] = [upload(backend, x), upload(backend, y)];
      const products = [
        plain.times(expression({ onX }, '-onX')),
        plain.transposeTimes(onY),
        both.times(onX),
        both.transposeTimes(onY),
      ];
      const outs = products.map(({ length }) => backend.vector(length));
      return runAndRead(
        backend,
        products.map((product, k) => store(product, outs[k])),
        ...outs,
      );
    });
    const expected = [
      A.times(x.map((v) => -v)),
      A.transposeTimes(y),
      times(rows, A.times(times(cols, x))),
      times(cols, A.transposeTimes(times(rows, y))),
    ];
    for (const [k, values] of expected.entries())
      expectNear(actual[k], values, name.startsWith('cpu') ? 1e-12 : 1e-5);
  });
});

it.each([
  [1, 1],
  [1, 13],
  [6, 20],
])('the transform of %i x %i is that of its definition', (h, w) => {
  const x = randomVector(h * w, 1);
  const expected = table(2 * h * w, (k) => {
    const angle = (j) =>
      -2 * Math.PI * ((Math.floor(j / w) * Math.floor(k / 2 / w)) / h + ((j % w) * ((k >> 1) % w)) / w);
    return x.reduce((sum, v, j) => sum + v * (k % 2 ? Math.sin : Math.cos)(angle(j)), 0) / Math.sqrt(h * w);
  });
  expectNear(fft({ shape: [h, w] }).times(x), expected, 1e-12);
});

it('a convolution answers a point with its kernel, and differences look forward', () => {
  const kernel = [1, 2, 3];
  expectNear(convolution({ shape: 4, kernel }).times(Float64Array.of(1, 0, 0, 0)), [2, 3, 0, 0], 0);
  const periodic = convolution({ shape: 4, kernel, boundary: 'periodic' });
  for (const A of [periodic, periodic.bySpectrum()])
    expectNear(A.times(Float64Array.of(1, 0, 0, 0)), [2, 3, 0, 1], 1e-14);
  expectNear(periodic.inverse().times(Float64Array.of(2, 3, 0, 1)), [1, 0, 0, 0], 1e-14);
  expectNear(differences({ shape: [2, 2] }).times(Float64Array.of(1, 2, 4, 8)), [3, 6, 0, 0, 1, 0, 4, 0], 0);
});

it('estimates a norm, and catches a wrong adjoint', async () => {
  expect(
    await operatorNorm([
      [3, 0],
      [4, 5],
    ]),
  ).toBeCloseTo(Math.sqrt(45), 12);
  expect(await operatorNorm(differences({ shape: [50, 50], boundary: 'periodic' }))).toBeCloseTo(
    Math.sqrt(8),
    2,
  );
  const { apply } = shift(9);
  expect(checkAdjoint(operator({ rows: 9, cols: 9, apply, adjoint: apply })).matches).toBe(false);
});

it.each([
  [/factors\[1\] has 3 rows/, () => composed([identity(2), identity(3)])],
  [/parts in column 0 have 2 and 3 cols/, () => stacked([identity(2), identity(3)])],
  [/parts in row 1 are all null/, () => block([[identity(2)], [null]])],
  [/kernel is 1 x 3/, () => convolution({ shape: 2, kernel: [1, 2, 3] })],
  [/shape must be a length/, () => fft({ shape: [2, 2, 2] })],
])('refuses bad input: %s', (complaint, action) => expect(action).toThrow(complaint));
