/** Perseus and the generalised Newton methods, against an independent computation in f64. */
import { describe, expect, it } from 'vitest';
import * as h from '../../src/index.js';
import {
  adjacency,
  clusters,
  cube,
  cubic,
  cubicFree,
  cubicInCube,
  eigenvalue,
  list,
  lowRank,
  M,
  skewInCube,
} from '../support/instances/variational.js';
import { dot, expectNear } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';

const after = (problem, method, maxIterations, x0?) =>
  h.solve(problem, { method, maxIterations, x0, tolerance: 0 });
const whole = (problem, method, x0?) => h.solve(problem, { method, x0, tolerance: 0 });

describe('Perseus', () => {
  const [second, third] = [2, 3].map((order) => ({ order, lipschitz: 2 }));
  const answer = [-0.682935778357, 1, 0.848053641141, -1];
  const x1 = [-0.220447664089, 0.303645177357, -0.046309227921, -0.34312667449];
  const x5 = [-0.497367071012, 0.705560693803, 0.044550508495, -1];
  // biome-ignore format: a table
  it.each([
    ['order 2', h.perseus(second), 1, x1],
    ["order 2 by Tseng's steps", h.perseus({ ...second, subproblem: 'fbf' }), 1, x1],
    ['order 2', h.perseus(second), 5, x5],
    ['the best', h.perseus({ ...second, output: 'best' }), 5, x5],
    ['the average', h.perseus({ ...second, output: 'average' }), 5, [-0.373305302013, 0.517248072055, -0.009424846727, -0.69173006484]],
    ['restarts from the last', h.perseusRestartLast(second), 3, [-0.583040776296, 0.754579699662, 0.055815842843, -1]],
    ['restarts from the average', h.perseusRestartAverage(second), 10, [-0.728488495019, 0.874469197782, 0.244200938147, -1]],
    ['order 3', h.perseus(third), 1, [-0.311896438943, 0.444785801447, -0.022526186918, -0.576899887806]],
    ['order 3', h.perseus(third), 5, [-0.820106861684, 0.998362207566, 0.508251188701, -1]],
  ])('%s, at step %3$i', async (_, method, steps, expected) => expectNear((await after(cubicInCube, method, steps)).x, expected, 2e-12));

  describe.each([
    [32, h.perseus(second)],
    [18, h.perseus(third)],
    [17, h.perseus({ ...third, innerTolerance: 1 })],
    [31, h.perseus({ ...second, innerTolerance: 1, subproblem: 'fbf' })],
    [13, h.perseusRestartLast(second)],
    [7, h.perseusRestartLast(third)],
  ])('variant %#', (count, method) => {
    it(`takes ${count} steps`, async () =>
      expect((await h.solve(cubicInCube, { method, tolerance: 1e-8 })).iterations).toBe(count));

    it('reaches the same answer from WebGPU', SLOW, async () => {
      // f32 reaches this by itself.
      const alone = await h.solve(cubicInCube, { method, tolerance: 1e-5, backend: 'webgpu' });
      expect(alone).toMatchObject({ status: 'solved', stages: [{ backend: 'webgpu' }] });
      expectNear(alone.x, answer, 1e-4);
      const { x, stages } = await h.solve(cubicInCube, { method, tolerance: 1e-8, backend: 'webgpu' });
      expectNear(x, answer, 1e-7);
      expect(stages[0].iterations).toBeGreaterThan(4);
    });
  });

  it.each([
    [7, 5, h.perseusRestartAverage(second)],
    [10, 240, h.perseusRestartAverage({ order: 1, lipschitz: 4, mu: 0.2 })],
  ])('restarts from the average for %i rounds of %i steps', async (rounds, length, method) => {
    expect((await after(cubicInCube, method, (rounds - 1) * length)).residual).toBeGreaterThan(1e-8);
    expect((await after(cubicInCube, method, rounds * length)).residual).toBeLessThan(1e-8);
  });

  it.each(['dense', 'arnoldi', 'fbf'])('on the whole space, by %s', async (subproblem) => {
    const method = h.perseus({ lipschitz: 4, subproblem });
    expectNear(
      (await after(cubicFree, method, 1)).x,
      [-0.159857730435, 0.2273817989, -0.046043879957, -0.2319912498],
      2e-12,
    );
    const { x, iterations } = await h.solve(cubicFree, { method, tolerance: 1e-8 });
    expectNear(x, [-0.609155598033, 1.513676438516, 0.836407991495, -1.654299026373], 1e-7);
    expect(iterations).toBe(45);
  });

  it.each([
    [138, undefined, h.perseus({ lipschitz: 6, subproblem: 'arnoldi' })],
    [133, undefined, h.perseus({ lipschitz: 6, subproblem: 'fbf' })],
    [105, cube, h.perseus({ lipschitz: 2, subproblem: 'fbf' })],
    [39, cube, h.perseusRestartLast({ lipschitz: 2, subproblem: 'fbf' })],
  ])('takes %i steps with 100 unknowns', async (count, over, method) => {
    const { iterations } = await h.solve(h.variationalInequality({ F: cubic(100), over }), {
      method,
      tolerance: 1e-8,
    });
    expect(iterations).toBe(count);
  });

  it("solves the paper's hard instance", async () => {
    const gaps = (z) => list(4, (i) => z[i] - (i < 3 ? z[i + 1] : 0));
    const F = (v) => {
      const [w, y] = [gaps(v), v.slice(4)];
      const inZ = list(4, (i) => w[i] * y[i] - (i ? w[i - 1] * y[i - 1] : y[0]));
      const inY = list(4, (i) => (i ? y[i] ** 2 / 2 : v[0] - 3.5) - w[i] ** 2 / 2);
      return [...inZ, ...inY].map((entry) => entry / 16);
    };
    /** The nearest falling sequence below 4, 3, 2, 1, by pooling adjacent violators. */
    const project = (z) => {
      const level = ({ sum, count, end }) => Math.max(0, Math.min(sum / count, 4 - end));
      const pools = [];
      for (const [end, sum] of z.entries()) {
        pools.push({ sum, count: 1, end });
        while (pools.length > 1 && level(pools.at(-2)) < level(pools.at(-1))) {
          const [left, right] = pools.splice(-2);
          pools.push({ sum: left.sum + right.sum, count: left.count + right.count, end });
        }
      }
      return pools.flatMap((pool) => list(pool.count, () => level(pool)));
    };
    const over = h.cartesianProduct({
      sets: [h.convexSet({ project }), h.box({ lower: 0, upper: 1 })],
      dimensions: 4,
    });
    const problem = h.variationalInequality({ F, over });
    expectNear(
      (await after(problem, h.perseus({ lipschitz: 1 }), 1)).x,
      [0.012477698501, 0, 0, 0, 0.208605493203, 0, 0, 0],
      1e-10,
    );
    const { x, iterations } = await h.solve(problem, {
      method: h.perseus({ lipschitz: 1, innerTolerance: 1 }),
      tolerance: 1e-8,
    });
    expectNear(x, [4, 3, 2, 1, 1, 1, 1, 1], 1e-5);
    expect(iterations).toBe(222);
  });
});

describe('a nonsymmetric inclusion in a cube', () => {
  const path = h.gnPathFollowing({ accuracy: 1e-6 });
  // biome-ignore format: a table
  it.each([
    ['damped', h.gnDamped({ t: 1 }), 1, [0.406878198855, 0.101719549714, 0]],
    ['damped', h.gnDamped({ t: 1 }), 3, [0.701041088906, 0.018596293201, 0]],
    ['full', h.gnFullStep({ t: 4 }), 1, [0.388888888889, 0, 0]],
    ['full', h.gnFullStep({ t: 4 }), 3, [0.346764300798, 0, 0]],
    ['path', path, 1, [0.046263290876, 0, 0]],
    ['path', path, 3, [0.20706555434, 0, 0]],
    ['path', path, 4, [0.252755056776, 0, 0]],
    ['path', path, 13, [0.393857063503, 0, 0]],
  ])('%s steps, at step %3$i', async (_, method, steps, expected) => expectNear((await after(skewInCube, method, steps)).x, expected, 2e-12));

  it.each([
    [7, h.gnDamped({ t: 1 }), [0.704350479782, 0, 0], 2e-12],
    [5, h.gnFullStep({ t: 4 }), [0.346760591588, 0, 0], 2e-12],
    [3 + 252, path, [0.99999974, 0.54999994, 0.49999889], 1e-8],
    [3 + 252, h.gnPathFollowing({ accuracy: 1e-6, subproblem: 'admm' }), [1, 0.55, 0.5], 2e-6],
    [3 + 184, h.gnPathFollowing({ accuracy: 1e-6, adaptive: true }), [1, 0.55, 0.5], 2e-6],
    [3 + 47, h.gnLongStep({ t0: 1, accuracy: 3e-7 }), [1, 0.55, 0.5], 1e-6],
  ])('ends after %i steps, and claims nothing', async (count, method, expected, error) => {
    const { x, iterations, status } = await whole(skewInCube, method);
    expect([iterations, status]).toEqual([count, 'stalled']);
    expectNear(x, expected, error);
  });
});

it('the least largest eigenvalue, as a saddle point', SLOW, async () => {
  const method = h.gnSaddle({ t0: 1, nu: 7, accuracy: 1e-5 });
  expectNear((await after(eigenvalue, method, 1)).x, [-0.022513542677, -0.009337134727], 2e-12);
  expectNear((await after(eigenvalue, method, 17)).x, [-0.296764374612, -0.129567303909], 2e-12);
  expectNear((await after(eigenvalue, method, 26)).x, [-0.441251166435, -0.19774415741], 2e-12);
  const short = await whole(eigenvalue, method);
  expect(short.iterations).toBe(16 + 288);
  expect(short.objective).toBeCloseTo(-0.15248755, 8);
  const long = await whole(eigenvalue, h.gnLongStep({ t0: 1, nu: 7, accuracy: 7e-7 }));
  expect(long.iterations).toBe(3 + 70);
  expect(long.objective).toBeCloseTo(-0.15248993, 8);
  const { objective, x } = await h.solve(eigenvalue, { method: h.gnLongStep(), tolerance: 1e-10 });
  expect(objective).toBeCloseTo(-0.152490029146, 9);
  expectNear(x, [-1, -0.58757138], 1e-6);
});

describe('a semidefinite matrix near a given one', () => {
  const objectiveAt = (X) =>
    X.reduce((sum, entry, p) => sum + 0.7 * Math.abs(entry - M[p]) + (p % 4 ? 0 : 0.3 * entry), 0);
  it('early iterates', async () => {
    expectNear(
      (await after(lowRank, h.gnPrimal(), 1)).x.slice(0, 2),
      [1.074585668612, 0.037292834306],
      2e-12,
    );
    const { x } = await after(lowRank, h.gnPrimal(), 35);
    expectNear([x[0], x[4], x[8]], [2.265442220132, 1.968515578561, 1.884655041909], 2e-11);
  });

  it.each(['direct', 'fista', 'admm'])('the whole path, by %s', async (subproblem) => {
    const { x, iterations } = await whole(lowRank, h.gnPrimal({ accuracy: 1e-6, subproblem }));
    expect(iterations).toBe(35 + 226);
    expectNear(x, [2, 1, -0.9, 1, 1, 0.0954354, -0.9, 0.0954354, 1], 1e-7);
    expect(objectiveAt(x)).toBeCloseTo(1.90639047, 8);
  });

  it('long steps', async () =>
    expect((await whole(lowRank, h.gnLongStep({ t0: 1, accuracy: 3e-7 }))).iterations).toBe(5 + 47));
});

describe('clustering in its dual form, whose Hessian is singular', () => {
  const x0 = list(44, (j) => (j ? 0 : 4));
  it.each([
    [1, 18.297712353139],
    [3, 15.234582762114],
    [7, 15.155785101596],
  ])('damped step %i', async (steps, value) =>
    expect((await after(clusters, h.gnDamped({ t: 1 }), steps, x0)).objective).toBeCloseTo(value, 9),
  );

  it.each(['direct', 'fista'])(
    'the path by %s, and the matrix that it recovers',
    SLOW,
    async (subproblem) => {
      const { iterations, objective, y } = await whole(
        clusters,
        h.gnDual({ accuracy: 1e-3, subproblem }),
        x0,
      );
      expect(iterations).toBe(4 + 163);
      expect(objective).toBeCloseTo(12.0008, 4);
      expect(-dot(adjacency, y)).toBeCloseTo(12, 2);
    },
  );
});
