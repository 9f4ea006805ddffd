/** The Frank-Wolfe methods, against an independent computation in f64. */
import { describe, expect, it } from 'vitest';
import * as h from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';
import { matrix } from '../support/instances/minimize.js';
import { dot, expectNear, toSparse } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';

const W = (rows, cols, shift, scale) =>
  matrix(rows, cols, (i, j) => shift + scale * Math.sin(1 + 3 * i + 7 * j * j + i * i * j));
const fit = (input, method, options) => h.solve(h.minimize(input), { method, backend: 'cpu', ...options });
const after = async (steps, input, method, options) =>
  (await fit(input, method, { maxIterations: steps, tolerance: 1e-12, ...options })).x;
const thrice = (first, other) => [first, other, other, other];

const barrier = { f: h.logUtility({ A: h.identity(2) }), over: h.simplex() };
const portfolio = { f: h.logUtility({ A: W(8, 4, 1, 0.5) }), over: h.simplex() };
const best = { x: [0.4678866992, 0, 0, 0.5321133008], value: -0.163228813518085 };
const counts = {
  f: h.poisson({ A: W(6, 3, 1, 1), counts: [1, 4, 2, 3, 1, 5] }),
  over: h.solidSimplex({ total: 2 }),
};
const labels = [1, -1, 1, -1, 1, 1, 1, -1, -1, 1, 1, 1];
const classifier = { f: h.logistic({ A: W(12, 3, 0, 1), labels, ridge: 0.1 }), over: h.l1Ball() };

describe("the paper's Example 2.1", () => {
  const from = { x0: [0.25, 0.75], tolerance: 1e-10 };
  const byCallbacks = {
    ...barrier,
    f: h.smoothFunction({
      value: ([a, b]) => -Math.log(a) - Math.log(b),
      gradient: (x) => x.map((entry) => -1 / entry),
    }),
  };

  it.each([
    ['analytic', barrier, h.fwScAnalytic(), 0.341886116992, 0.432580013754, 6],
    ['backtracking', barrier, h.fwScBacktracking(), 0.367475964766, 0.423291674816, 20],
    ['backtracking on callbacks', byCallbacks, h.fwScBacktracking(), 0.367475964766, 0.423291674816, 20],
  ])('%s', async (_, input, method, first, second, iterations) => {
    const early = [await after(1, input, method, from), await after(2, input, method, from)];
    expectNear(
      early.map(([entry]) => entry),
      [first, second],
      1e-11,
    );
    expect(await fit(input, method, from)).toMatchObject({ status: 'solved', iterations });
  });

  it('the standard step leaves the domain, and says so', async () => {
    expect(await fit(barrier, h.fwStandard(), from)).toMatchObject({
      status: 'diverged',
      message: expect.stringMatching(/stopped being finite, and at this earlier point/),
    });
  });

  it('a line search keeps within the domain', async () => {
    for (const input of [barrier, byCallbacks]) {
      const { x, iterations } = await fit(input, h.fwLineSearch(), { x0: [1e-6, 1 - 1e-6] });
      expectNear(x, [0.5, 0.5], 1e-6);
      expect(iterations).toBeLessThan(3);
    }
  });
});

describe('a portfolio', () => {
  // biome-ignore format: a table
  const CASES = [
    ['standard', h.fwStandard(), [1, 0, 0, 0], [0.6, 0, 0, 0.4], [14]],
    ['line search', h.fwLineSearch(), [1, 0, 0, 0], best.x, [2, 2]],
    ['analytic', h.fwScAnalytic(), thrice(0.627783181757, 0.124072272748), [0.512531639804, 0.028063122486, 0.028063122486, 0.431342115224], [351]],
    ['backtracking', h.fwScBacktracking(), thrice(0.618575417885, 0.127141527372), [0.375506070805, 0.043497259095, 0.043497259095, 0.537499411004], [323]],
    ['local oracle', h.fwScLloo({ sigma: 0.25 }), thrice(0.617861323626, 0.127379558791), [0.4683465557, 0.021592374999, 0.021592374999, 0.488468694302], [57, 723]],
    ['pairwise', h.fwScPairwise(), [0.5, 0.25, 0, 0.25], best.x, [3, 5]],
  ];

  it.each(CASES)('%s: iterates and counts of steps', async (_, method, first, fifth, steps) => {
    expectNear(await after(1, portfolio, method), first, 1e-11);
    expectNear(await after(5, portfolio, method), fifth, fifth === best.x ? 1e-8 : 1e-11);
    for (const [k, iterations] of steps.entries()) {
      const result = await fit(portfolio, method, { tolerance: [1e-3, 1e-9][k] });
      expect(result).toMatchObject({ status: 'solved', iterations });
      expect(result.objective - best.value).toBeLessThanOrEqual(result.gap + 1e-14);
    }
  });

  it.each(CASES)('%s: the same iterates on WebGPU', SLOW, async (_, method, __, fifth) => {
    expectNear(await after(5, portfolio, method, { backend: 'webgpu' }), fifth, 1e-4);
  });

  it('the printed radius is faster here', async () => {
    const method = h.fwScLloo({ sigma: 0.25, radius: 'printed' });
    for (const [tolerance, iterations] of [
      [1e-3, 31],
      [1e-9, 61],
    ])
      expect(await fit(portfolio, method, { tolerance })).toMatchObject({ status: 'solved', iterations });
  });

  it('the local oracle finds its own sigma, even with more assets than periods', async () => {
    for (const A of [W(8, 4, 1, 0.5), W(12, 5, 1, 0.9), W(4, 9, 1, 0.9)]) {
      const input = { f: h.logUtility({ A }), over: h.simplex() };
      expect((await fit(input, h.fwScLloo(), { tolerance: 1e-8 })).status).toBe('solved');
    }
  });

  it('f64 goes on where f32 ends, and the gap is that of the data', async () => {
    cpuMayFinishFrom(Infinity);
    // Small moves and many periods make the rounding of the gradient as large as a real step.
    const rows = W(150, 4, 0, 0.003).flatMap((row) => [
      row.map((move) => 1 + move),
      row.map((move) => 1 - move),
    ]);
    const f = h.logUtility({ A: rows });
    const options = { backend: 'webgpu', tolerance: 1e-9, maxIterations: 1000 };
    const { status, x, gap, stages } = await fit({ f, over: h.simplex() }, h.fwScPairwise(), options);
    const g = f.gradient(x);
    expect([status, ...stages.map(({ backend }) => backend)]).toEqual(['solved', 'webgpu', 'cpu']);
    expect(gap).toBeCloseTo(dot(g, x) - Math.min(...g), 12);
  });

  it('sparse rows and a matrix-free map take the same steps', async () => {
    const rows = W(8, 4, 1, 0.5).map((row, i) => row.map((entry, j) => ((i + j) % 3 ? entry : 0)));
    const [dense, ...others] = await Promise.all(
      [rows, toSparse(rows), h.composed([h.identity(8), rows])].map((A) =>
        after(6, { f: h.logUtility({ A }), over: h.simplex() }, h.fwScPairwise()),
      ),
    );
    for (const x of others) expectNear(x, dense, 1e-13);
  });
});

// biome-ignore format: a table
it.each([
  ['analytic', h.fwScAnalytic(), [0.518426833255, 0.518426833255, 0.96314633349], [0.404039085456, 0.291989607314, 1.30397130723], 643],
  ['backtracking', h.fwScBacktracking(), [0.307400676665, 0.307400676665, 1.385198646671], [0.39658147252, 0.247365782287, 1.356052745192], 1173],
])('the Poisson model, %s', async (_, method, first, fifth, iterations) => {
  expectNear(await after(1, counts, method), first, 1e-11);
  expectNear(await after(5, counts, method), fifth, 1e-11);
  expectNear(await after(5, counts, method, { backend: 'webgpu' }), fifth, 1e-4);
  const result = await fit(counts, method, { tolerance: 1e-8 });
  expect(result).toMatchObject({ status: 'solved', iterations });
  expect(result.objective).toBeCloseTo(2.482875870153, 10);
});

it('the logistic model has the constant that its ridge gives', async () => {
  const [method, fifth] = [h.fwScAnalytic(), [0.311979231331, -0.540860363788, 0]];
  expectNear(await after(1, classifier, method), [0, -0.433122707203, 0], 1e-11);
  expectNear(await after(5, classifier, method), fifth, 1e-11);
  expectNear(await after(5, classifier, method, { backend: 'webgpu' }), fifth, 1e-5);
  expect(classifier.f.value(await after(5000, classifier, method))).toBeCloseTo(0.5663722, 7);
});

describe('other sets and functions', () => {
  const A = W(12, 3, 0, 1);
  const squares = h.leastSquares({ A, b: labels });
  const roomy = { f: counts.f, over: h.solidSimplex({ total: 9 }), x0: [4, 4, 1] };

  it.each([
    ['an l1 ball', classifier],
    ['an l1 ball that does not bind', { f: classifier.f, over: h.l1Ball({ radius: 7 }), x0: [0, 0, -7] }],
    ['a solid simplex', counts],
    ['a solid simplex that does not bind', roomy],
    [
      'a quadratic',
      { f: h.quadratic({ Q: h.diagonal([1, 2, 3]), c: [0, -1, 9] }), over: h.simplex({ total: 3 }) },
    ],
    ['a function with no constant', { f: h.softMaximum({ A }), over: h.simplex() }],
  ])('pairwise steps converge fast on %s', async (_, { x0, ...input }) => {
    const options = { x0, tolerance: 1e-10, maxIterations: 3000 };
    const [ours, newton] = [
      await fit(input, h.fwScPairwise(), options),
      await fit(input, undefined, options),
    ];
    expect([ours.status, newton.status]).toEqual(['solved', 'solved']);
    expectNear(ours.x, newton.x, 1e-6);
  });

  const cube = {
    project: (x) => x.map((entry) => Math.max(-0.2, Math.min(entry, 0.2))),
    linearMinimizer: (g) => g.map((slope) => (slope < 0 ? 0.2 : -0.2)),
    wgsl: `fn project(j: u32) -> f32 { return clamp(x(j), -0.2, 0.2); }
      fn linearMinimizer(j: u32) -> f32 { return select(-0.2, 0.2, x(j) < 0); }`,
  };

  it.each([
    ['logistic', h.logistic({ A, labels }), h.ball({ radius: 0.5 }), BACKENDS],
    ['soft maximum', h.softMaximum({ A, b: labels }), h.convexSet(cube), BACKENDS],
    ['exponential', h.exponential({ A, c: [9, -9, 1] }), h.box({ lower: -0.2, upper: 0.3 }), ['cpu']],
    ['violations', h.violations({ A, lower: 0.1, power: 3 }), h.l1Ball({ center: [1, 1, 1] }), ['cpu']],
    ['linear', h.quadratic({ c: [1, 2, 2, -1] }), h.semidefiniteCone({ size: 2, trace: 1 }), ['cpu']],
  ])('the searches need no constant: %s', SLOW, async (_, f, over, backends) => {
    const { objective } = await fit({ f, over }, undefined, { tolerance: 1e-10 });
    for (const method of [h.fwScBacktracking(), h.fwLineSearch()]) {
      const result = await fit({ f, over }, method, { tolerance: 1e-3 });
      expect(result.status).toBe('solved');
      expect(Math.abs(result.objective - objective)).toBeLessThan(result.gap + 1e-9);
      if (!backends.includes('webgpu')) continue;
      const [cpu, gpu] = await Promise.all(
        BACKENDS.map((backend) => after(2, { f, over }, method, { backend })),
      );
      expectNear(gpu, cpu, 1e-3);
    }
  });

  it.each([
    [{ f: squares }, h.fwStandard(), /over must be a set with a linear minimiser/],
    [
      { f: squares, over: h.box({ lower: 0 }) },
      h.fwLineSearch(),
      /over must be a set with a linear minimiser/,
    ],
    [
      { f: squares, over: h.ball() },
      h.fwScPairwise(),
      /over must be a simplex, a solid simplex or an l1 ball/,
    ],
    [{ f: squares, over: h.l1Ball() }, h.fwScLloo(), /over must be a simplex, for the method fw-sc-lloo/],
    [{ f: h.logistic({ A, labels }), over: h.ball() }, h.fwScAnalytic(), /M must be given/],
    [
      {
        f: squares,
        over: h.convexSet({ ...cube, linearMinimizer: (g) => g.map((slope) => 0.2 * Math.sign(slope)) }),
      },
      undefined,
      /linearMinimizer must give the least/,
    ],
  ])('refuses what it cannot do, case %#', (input, method, message) =>
    expect(fit(input, method)).rejects.toThrow(message),
  );
});
