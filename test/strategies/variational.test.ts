/** The automatic choice, against independent answers. */
import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { solveWithHighs } from '../../bench/highs.js';
import * as h from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { cube, cycleCut, gameOf, list, signal, table } from '../support/instances/variational.js';
import { dot, expectNear, randomVector, toSparse } from '../support/numbers.js';
import { slowOnGpu } from '../support/slow.js';

const methodsOf = ({ stages }) => stages.map(({ method }) => method);

describe.each(BACKENDS)('from %s', (backend) => {
  it('a nonsymmetric problem on a box, with 20,000 unknowns', slowOnGpu(backend), async () => {
    const size = 20_000;
    const [weights, b] = [randomVector(3 * size, 1), randomVector(size, 2)];
    const entries = list(size, (i) => [
      [i, i, 0.5],
      ...[1, 17, 4001].flatMap((reach, k) => [
        [i, (i + reach) % size, weights[3 * i + k]],
        [(i + reach) % size, i, -weights[3 * i + k]],
      ]),
    ]).flat();
    const [rowIndex, colIndex, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
    const F = h.affineMap({ A: h.coo({ rows: size, cols: size, rowIndex, colIndex, values }), b });
    const { status, x, stages } = await h.solve(h.variationalInequality({ F, over: cube }), { backend });
    expect([status, stages[0].method, stages[0].backend]).toEqual(['solved', 'peg-prox', backend]);
    const Fx = b.slice();
    for (const [i, j, value] of entries) Fx[i] += value * x[j];
    const misses = x.map((entry, j) => entry - Math.max(-1, Math.min(entry - Fx[j], 1)));
    expect(Math.sqrt(dot(misses, misses))).toBeLessThanOrEqual(1e-6);
  });

  it("a random game's value is that of HiGHS", slowOnGpu(backend), async () => {
    const [rows, cols] = [20, 30];
    const K = list(rows, (i) => [...randomVector(cols, i + 1)]);
    const program = {
      A: toSparse([...K.map((row) => [...row, -1]), [...list(cols, () => 1), 0]]),
      ...{ lower: [...list(rows, () => -Infinity), 1], upper: [...list(rows, () => 0), 1] },
      ...{ xLower: [...list(cols, () => 0), -Infinity], cost: [...list(cols, () => 0), 1] },
    };
    const peer = solveWithHighs(await createRequire(import.meta.url)('highs')(), program, {});
    const { status, objective, gap, x, y } = await h.solve(gameOf(K), { backend, tolerance: 1e-8 });
    expect(status).toBe('solved');
    expect(objective).toBeCloseTo(peer.objective, 7);
    const columns = list(cols, (j) => K.map((row) => row[j]));
    const [worst, best] = [
      Math.max(...K.map((row) => dot(row, x))),
      Math.min(...columns.map((c) => dot(c, y))),
    ];
    expect(gap).toBeCloseTo(worst - best, 12);
  });

  it.each([
    ['a smooth F', (A, b) => ({ G: h.l1(), F: h.leastSquares({ A: h.identity(b.length), b }), K: A })],
    ['a smooth G', (A, b) => ({ G: h.leastSquares({ A, b }), F: h.l1(), K: h.identity(A[0].length) })],
    [
      'a prox of your own',
      (A, b) => ({
        G: h.proximable({
          prox: (z, step) => z.map((entry) => Math.sign(entry) * Math.max(Math.abs(entry) - step, 0)),
          value: (x) => x.reduce((sum, entry) => sum + Math.abs(entry), 0),
          wgsl: 'fn prox(j: u32, step: f32) -> f32 { return sign(x(j)) * max(abs(x(j)) - step, 0); }',
        }),
        F: h.elasticNet({ l2: 1 }),
        K: A,
        offset: b.map((entry) => -entry),
      }),
    ],
  ])('a lasso as a saddle point with %s', async (_, inputOf) => {
    const [A, b] = [list(12, (i) => [...randomVector(7, i + 1)]), randomVector(12, 99).map((v) => 4 * v)];
    const expected = await h.solve(h.minimize({ f: h.leastSquares({ A, b }), g: h.l1() }));
    const { status, x, objective } = await h.solve(h.saddlePoint(inputOf(A, b)), { backend });
    expect(status).toBe('solved');
    expectNear(x, expected.x, 1e-5);
    expect(objective).toBeCloseTo(expected.objective, 4);
  });
});

it.each([5, 9])('the Max-Cut relaxation of a cycle of %i', async (n) => {
  for (const method of [undefined, h.gnDual()]) {
    const { status, objective } = await h.solve(cycleCut(n), { method, tolerance: 1e-8 });
    expect(status).toBe('solved');
    expect(objective).toBeCloseTo((n * (1 + Math.cos(Math.PI / n))) / 2, 6);
  }
});

it('a logistic loss in a saddle point', async () => {
  const [A, labels] = [list(30, (i) => [...randomVector(4, i + 1)]), list(30, (i) => i % 2)];
  const [f, g] = [h.logistic({ A, labels }), h.l1({ weight: 0.01 })];
  const result = await h.solve(h.saddlePoint({ G: f, F: g, K: h.identity(4) }));
  expect(methodsOf(result)[0]).toBe('peg-prox');
  expectNear(result.x, (await h.solve(h.minimize({ f, g }))).x, 1e-4);
});

it('Newton steps take over from slow first-order ones', async () => {
  const scales = list(20, (i) => 10 ** (i / 5));
  const A = table(20, 20, (i, j) => scales[i] * scales[j] * (i === j ? 1 : 0.3 * Math.sign(j - i)));
  const F = h.affineMap({ A, b: scales.map((scale, i) => scale * Math.cos(i * i)) });
  const result = await h.solve(h.variationalInequality({ F, over: h.box({ lower: 0 }) }));
  expect([result.status, ...methodsOf(result)]).toEqual(['solved', 'peg-prox', 'gn-long-step']);
});

it('the barrier of the second-order cone leads to the projection onto it', async () => {
  const [z, over] = [[3, -4, 1], h.secondOrderCone()];
  const F = h.affineMap({ A: h.identity(3), b: z.map((entry) => -entry) });
  for (const method of [h.gnLongStep(), h.gnPathFollowing()])
    expectNear((await h.solve(h.inclusion({ F, over }), { method })).x, [1.8, -2.4, 3], 2e-6);
});

it('a term on a set with no joint prox gives the multiplier of the set', async () => {
  const F = h.affineMap({ A: h.identity(3), b: [-4, 5, -0.5] });
  const { x, y } = await h.solve(h.inclusion({ F, G: h.l1(), over: h.ball() }), { tolerance: 1e-9 });
  expectNear([...x, ...y], [0.6, -0.8, 0, 2.4, -3.2, 0], 1e-8);
});

it('corrected steps in f32 reach a tolerance that f32 allows, as they restart', async () => {
  const options = { method: h.icPdpsPrimalStrong(), backend: 'webgpu', tolerance: 0, maxIterations: 1500 };
  const { x, stages } = await h.solve(signal(0), options);
  expect(stages[0].backend).toBe('webgpu');
  expectNear(x, [1.6, 1.9, 1.9, -0.4], 1e-4);
});

describe('a map that ends where its set does', () => {
  const shares = list(6, (i) => Math.exp(-3 * i));
  const total = shares.reduce((a, b) => a + b);
  it.each([
    ['on the edge', ([a, b]) => [Math.sqrt(a) + 5, b - 2], h.box({ lower: 0 }), [0, 2]],
    ['near the edge', (x) => x.map((v, i) => Math.log(v) + 3 * i), h.simplex(), shares.map((v) => v / total)],
  ])('has its answer %s', async (_, F, over, answer) => {
    const { status, x } = await h.solve(h.variationalInequality({ F, over }), {
      x0: answer.map(() => 1),
      maxIterations: 20_000,
    });
    expect(status).toBe('solved');
    expectNear(x, answer, 1e-5);
  });
});

it.each([
  [([a, b]) => [a ** 3 + b - 2, b ** 3 - a], [1, 1]],
  [([a]) => [Math.log(a) + 2], [Math.exp(-2)]],
])('several pairs need no step size where F is steep %#', async (F, answer) => {
  const pairs = [{ F }, { G: h.box({ lower: 0, upper: 5 }) }];
  const { status, x } = await h.solve(h.inclusion({ pairs, dimension: answer.length }), {
    maxIterations: 5000,
  });
  expect(status).toBe('solved');
  expectNear(x, answer, 1e-5);
});

it("uneven units of K's columns cost nothing", async () => {
  const solveIn = (units) => {
    const K = table(30, 3, (i, j) => units[j] * Math.sin((i + 1) * (j + 1)));
    const offset = list(30, (i) => Math.cos(i * i));
    return h.solve(h.saddlePoint({ F: h.conjugate(h.ball()), K, offset }), { maxIterations: 2000 });
  };
  const [even, uneven] = [await solveIn([1, 1, 1]), await solveIn([1e-3, 1, 1e3])];
  expect(uneven.status).toBe('solved');
  expect(uneven.objective).toBeCloseTo(even.objective, 8);
});
