/** Functions that are not finite everywhere, and the automatic choice on them. */
import { describe, expect, it } from 'vitest';
import { Draws } from '../../../bench/papers/draws.js';
import * as h from '../../../src/index.js';
import { BACKENDS } from '../../support/backends.js';
import { cpuMayFinishFrom } from '../../support/hand-over.js';
import { gram, matrix } from '../../support/instances/minimize.js';
import { dot, expectNear } from '../../support/numbers.js';

const fit = (input, options) => h.solve(h.minimize(input), options);
const positive = new Draws(1).uniformRows(30, 6);
const counts = positive.map((row, i) => (i % 7 ? Math.round(20 * dot(row, [1, 0, 2, 0, 3, 1])) : 0));
const covariance = [
  [2, 1, 0.5],
  [1, 2, 1],
  [0.5, 1, 2],
];
const precision = [4, -2, 0, -2, 5, -2, 0, -2, 4].map((entry) => entry / 6);

it.each([
  ['logUtility', h.logUtility({ A: positive, b: 0.1, weights: counts }), [1, 2, 3, 1, 2, 3]],
  ['poisson', h.poisson({ A: positive, counts, background: 0.5 }), [1, 2, 3, 1, 2, 3]],
  ['gaussianGraph', h.gaussianGraph({ covariance }), [3, 1, 0, 0.5, 2, 0.2, 0.1, 0.3, 1]],
])('%s has the derivatives of its value, and is infinite outside its domain', (_, f, x) => {
  expect(h.checkDerivatives(f, x).matches).toBe(true);
  expect(f.value(x.map((entry) => -entry))).toBe(Infinity);
});

describe('daily returns of 20 assets', () => {
  const draws = new Draws(5);
  const returns = draws
    .normalRows(900, 21)
    .map(([market, ...own]) => own.map((move, j) => 5e-4 + 0.008 * market + (0.008 + j / 1000) * move));
  const gapOf = (f, x) => dot(f.gradient(x), x) - Math.min(...f.gradient(x));

  it('give the log-optimal portfolio', async () => {
    const f = h.logUtility({ A: returns.map((row) => row.map((entry) => 1 + entry)) });
    const { status, x } = await fit({ f, over: h.simplex() });
    expect(status).toBe('solved');
    expect(Math.abs(gapOf(f, x))).toBeLessThan(1e-6);
  });

  it.each([1, 1e-4])('give the least variance to seven digits, at the scale %d', async (scale) => {
    const f = h.quadratic({ Q: gram(returns).map((row) => row.map((entry) => (scale * entry) / 900)) });
    const { status, x, objective } = await fit({ f, over: h.simplex() });
    expect(status).toBe('solved');
    expect(gapOf(f, x) / objective).toBeLessThan(2e-7);
  });
});

describe('the Poisson model', () => {
  const input = { f: h.poisson({ A: positive, counts }), over: h.box({ lower: 0 }) };

  it.each([
    ['the automatic choice', {}],
    ['the same from WebGPU, which soon hands over', { backend: 'webgpu' }],
    ['Newton with products on WebGPU', { backend: 'webgpu', method: h.newtonCg() }],
    ['FISTA', { method: h.restartedFista() }],
    ['Newton', { method: h.superUniversalNewton() }],
    ['Newton with products', { method: h.newtonCg() }],
    ['a start by the edge', { x0: Array(6).fill(1e-9) }],
  ])('is solved by %s', async (_, options) => {
    if (!options.method) cpuMayFinishFrom(0.5);
    const { status, x } = await fit(input, options);
    expect(status).toBe('solved');
    // At the optimum, the means add up to the counts.
    const total = (numbers) => numbers.reduce((sum, entry) => sum + entry);
    expect(total(positive.map((row) => dot(row, x))) / total(counts)).toBeCloseTo(1, 6);
  });
});

describe('the Gaussian graph model', () => {
  const f = h.gaussianGraph({ covariance });

  it.each([
    ...BACKENDS.map((backend) => [`the automatic choice from ${backend}`, { backend }]),
    ['Newton with products on WebGPU', { backend: 'webgpu', method: h.newtonCg() }],
  ])('is least at the inverse, by %s', async (_, options) => {
    if (!options.method) cpuMayFinishFrom(0.9);
    const { status, x } = await fit({ f }, { ...options, x0: [1, 0, 0, 0, 1, 0, 0, 0, 1] });
    expect(status).toBe('solved');
    expectNear(x, precision, 1e-6);
  });

  it('with an l1 term is the graphical lasso', async () => {
    const weight = matrix(3, 3, (i, j) => 0.4 * (i !== j)).flat();
    const { status, x } = await fit({ f, g: h.l1({ weight }) });
    expect([status, x[2], x[6]]).toEqual(['solved', 0, 0]);
    // The inverse has 2 on its diagonal and 1 - 0.4 beside it.
    expect(x[1]).toBeCloseTo(-0.6 / (4 - 0.36), 7);
  });

  it('takes the same Frank-Wolfe steps on both back ends, towards the same answer', async () => {
    const input = { f, over: h.symmetricL1Ball({ size: 3, radius: 1.5 }) };
    const [method, { objective }] = [h.fwScAnalytic(), await fit(input)];
    const run = (backend) =>
      fit(input, { method, backend, maxIterations: 8, x0: [0.9, 0, 0, 0, 0.3, 0, 0, 0, 0.2] });
    expectNear((await run('webgpu')).x, (await run('cpu')).x, 1e-4);
    const result = await fit(input, { method, tolerance: 1e-2 });
    expect([result.status, result.x[1]]).toEqual(['solved', result.x[3]]);
    expect(Math.abs(result.objective - objective)).toBeLessThan(result.gap);
  });
});

describe('a start outside the domain', () => {
  it('is replaced by a plain point, for a function of your own', async () => {
    const entropy = h.smoothFunction({
      value: (x) => x.reduce((sum, p) => sum + p * Math.log(p) + 2 * (1 - p) * Math.log(1 - p) + p, 0),
      gradient: (x) => x.map((p) => Math.log(p) - 2 * Math.log(1 - p)),
      dimension: 2,
    });
    expectNear((await fit({ f: entropy })).x, Array(2).fill((3 - Math.sqrt(5)) / 2), 1e-6);
  });

  it('is found by a search in a thin, far polytope with uneven rows', async () => {
    const center = [300, -200, 50, 7];
    const rows = new Draws(2).normalRows(6, 4).map((row, i) => row.map((entry) => entry * 10 ** (i - 3)));
    const A = [...rows, ...rows.map((row) => row.map((entry) => -entry))];
    const b = A.map((row) => 0.01 * Math.hypot(...row) - dot(row, center));
    const { status, x } = await fit({ f: h.logUtility({ A, b }) });
    expect(status).toBe('solved');
    expectNear(x, center, 1e-7);
  });

  it('is found within the set', async () => {
    const A = [
      [1, -9, 0],
      [0, 1, -9],
      [0, 0, 1],
    ];
    expect((await fit({ f: h.logUtility({ A }), over: h.simplex() })).status).toBe('solved');
  });

  it.each([
    [
      {
        f: h.logUtility({
          A: [
            [1, 2],
            [-1, -2],
          ],
        }),
      },
      /f is not finite at any point that a search found/,
    ],
    [
      {
        f: h.logUtility({
          A: [
            [1, 1],
            [0, 0],
          ],
        }),
        over: h.simplex(),
      },
      /a search of the set/,
    ],
    [
      { f: h.smoothFunction({ value: ([x]) => -Math.log((x - 2) * (3 - x)), dimension: 1 }) },
      /x0 must be given/,
    ],
  ])('is an error if none is found, case %#', (input, message) =>
    expect(fit(input)).rejects.toThrow(message),
  );
});

it.each([
  ['with no set', { f: h.logUtility({ A: positive }) }],
  [
    'on a plane',
    { f: h.logUtility({ A: h.identity(3) }), over: h.hyperplane({ normal: [1, -2, 3], offset: 1 }) },
  ],
  ['on an orthant', { f: h.logUtility({ A: positive }), over: h.box({ lower: 0 }) }],
  ['beside a square', { f: h.sumOf([h.logUtility({ A: [[1, 0]] }), h.leastSquares({ A: [[0, 1]], b: 3 })]) }],
  [
    'with a singular covariance',
    {
      f: h.gaussianGraph({
        covariance: gram([
          [1, 2, 3],
          [1, -1, 0.3],
        ]),
      }),
    },
  ],
])('a logarithm that falls for ever is unbounded, %s', async (_, input) => {
  const { status, x, ray } = await fit(input);
  expect(status).toBe('unbounded');
  const far = x.map((entry, j) => entry + 1e3 * Math.hypot(...x) * ray[j]);
  expect(input.f.value(far)).toBeLessThan(input.f.value(x) - 1);
});

it.each([
  ['a plane', { over: h.hyperplane({ normal: [1, 2, 3], offset: 1 }) }],
  ['an ellipsoid', { over: h.ellipsoid({ radii: [1, 2, 3] }) }],
  ['a simplex given as g', { g: h.simplex() }],
  [
    'a level set',
    { over: h.levelSet({ value: (x) => dot(x, x) - 1, subgradient: (x) => x.map((entry) => 2 * entry) }) },
  ],
])('a logarithm that is held in by %s is solved', async (_, set) => {
  expect((await fit({ f: h.logUtility({ A: h.identity(3) }), ...set })).status).toBe('solved');
});

it.each([
  [() => h.poisson({ A: [[1]], counts: [-1] }), /counts\[0\] must not be negative/],
  [() => h.poisson({ A: [[1]], counts: [1, 2] }), /counts/],
  [() => h.logUtility({ A: [] }), /A must have at least one row/],
  [
    () =>
      h.gaussianGraph({
        covariance: [
          [1, 2],
          [0, 1],
        ],
      }),
    /covariance must be symmetric/,
  ],
])('bad input is refused, case %#', (make, message) => expect(make).toThrow(message));
