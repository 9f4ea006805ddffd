import { describe, expect, it } from 'vitest';
import {
  around,
  LARGE_KINDS,
  largeProblem,
  levelBall,
  levelL1,
  matrix,
  splitEqualityOf,
  table,
  zhangLiBalls,
  zhangLiSmall,
} from '../../bench/papers/instances.js';
import {
  ball,
  box,
  cartesianProduct,
  convolution,
  createSolver,
  diagonal,
  feasibility,
  halfSpace,
  hyperplane,
  l1Ball,
  point,
  simplex,
  solve,
  splitEquality,
  splitFeasibility,
  stringAveragedCq,
  surrogateSplitting,
} from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';
import { farthest, metric, planes, roomy, times } from '../support/instances/feasibility.js';
import { methodsWhere } from '../support/known.js';
import { expectNear, randomVector } from '../support/numbers.js';
import { SLOW, slowOnGpu } from '../support/slow.js';

describe.each(BACKENDS)('on %s', (backend) => {
  async function expectSolved(input, options = {}) {
    const result = await solve((input.outputs ? splitFeasibility : feasibility)(input), {
      backend,
      ...options,
    });
    expect(result.status, result.message).toBe('solved');
    expect(farthest(input, result.x)).toBeLessThanOrEqual(options.tolerance ?? 1e-6);
    expect(result.stages[0].backend).toBe(backend);
    return result;
  }

  it.each(LARGE_KINDS)('solves the %s problem', slowOnGpu(backend), async (kind) => {
    const { A, C, Q, x0, tolerance } = largeProblem(kind, 2000);
    await expectSolved({ sets: [C], outputs: [{ A, sets: [Q] }] }, { x0, tolerance });
  });

  it('reaches 1e-11 on level sets, finishing in f64', () =>
    expectSolved(zhangLiSmall, { x0: [0, -3, -1], tolerance: 1e-11 }));

  it('takes as many dispatches a step for 3000 sets as for 30', slowOnGpu(backend), async () => {
    const perStep = [];
    for (const count of [15, 1500]) {
      const sets = table(count, (s) => [
        ball({ center: randomVector(20, s + 1), radius: 3.7 }),
        halfSpace({ normal: randomVector(20, s + 9999), offset: 0.05 }),
      ]).flat();
      const input = { sets, outputs: [{ A: diagonal(Array(20).fill(2)), sets: [box({ lower: -1 })] }] };
      const options = { backend, x0: Array(20).fill(9) };
      const { stats, iterations } = await solve(splitFeasibility(input), {
        ...options,
        method: stringAveragedCq(),
        maxIterations: 2,
      });
      perStep.push(stats.dispatches / iterations);
      await expectSolved(input, options);
    }
    expect(perStep[1]).toBeLessThanOrEqual(perStep[0] + 2);
  });

  it.each([
    ['a projection', ball({ radius: 2 })],
    ['a level set', levelBall([0, 0, 0], 2)],
  ])('finds the nearest point in a metric, with %s', async (kind, set) => {
    // The only method for this runs on the CPU, which must step in when WebGPU is asked for.
    if (kind === 'a level set') cpuMayFinishFrom(Infinity);
    const { status, x } = await solve(
      feasibility({ sets: [set, ...planes], metric, nearestTo: [3, -2, 2] }),
      { backend, tolerance: 1e-9 },
    );
    expect(status).toBe('solved');
    expectNear(x, [1.9015617378, -0.5, 0.3661460874], 1e-8);
  });

  it('finds the nearest point of a split problem, even from a feasible start', async () => {
    const T = matrix(2, 3, (i, j) => Math.sin(1 + 3 * i + 7 * j * j));
    const input = {
      sets: [ball({ radius: 2 }), halfSpace({ normal: [1, 1, 1], offset: 1 })],
      outputs: [{ A: T, sets: [ball({ center: [1, -1], radius: 0.5 }), box({ upper: [0.8, Infinity] })] }],
    };
    const warmStart = await expectSolved(input);
    expectNear(
      (await expectSolved({ ...input, nearestTo: [3, 2, 1] }, { warmStart })).x,
      [1.03748736, -0.05922193, 0.02173458],
      1e-5,
    );
  });

  it("agrees with the simplex's own projection, when that is stated as two sets", async () => {
    const nearestTo = randomVector(200, 1);
    const input = {
      sets: [box({ lower: 0 }), hyperplane({ normal: Array(200).fill(1), offset: 1 })],
      nearestTo,
    };
    expectNear((await expectSolved(input, { tolerance: 1e-8 })).x, simplex().project(nearestTo), 1e-6);
  });

  it.each([
    [
      'disjoint sets',
      feasibility({ sets: [ball({ radius: 2 }), halfSpace({ normal: [-1, 0, 0], offset: -3 })] }),
      [2.5, 0, 0],
    ],
    [
      'the same, with a nearest point',
      feasibility({ sets: [ball({ radius: 2 }), box({ lower: [3, -9, -9] })], nearestTo: [3, -2, 2] }),
      [2.5, 0, 0],
    ],
    ['level sets', feasibility({ sets: [levelBall([-2, 1], 1), levelBall([4, 1], 1)] }), [1, 1]],
    [
      'an image out of reach',
      splitFeasibility({ ...roomy, sets: [ball()] }),
      [0.58223345, -0.778485722, 0.234444427],
    ],
    [
      'rows of unlike length',
      splitFeasibility({ outputs: [{ A: [[1], [10]], sets: [point([0, 101])] }] }),
      [10],
    ],
    [
      'split equality',
      splitEquality({ A: [[1]], B: [[2]], C: box({ upper: 1 }), Q: box({ lower: 3 }) }),
      [1],
    ],
  ])('ends at the least distance with %s', slowOnGpu(backend), async (_, problem, expected) => {
    // The residual cannot fall far, and the least one is confirmed in f64.
    cpuMayFinishFrom(0.9);
    const { status, message, x } = await solve(problem, { backend });
    expect(status, message).toBe('least-violation');
    expectNear(x, expected, 1e-6);
  });

  it('solves split equality, and gives x and y apart', async () => {
    const { problem, x0 } = splitEqualityOf(10, 10, 20);
    const moved = splitEquality({ ...problem, C: ball({ center: 1 }) });
    const result = await solve(moved, { backend, x0 });
    expect([result.status, result.x.length, result.y.length]).toEqual(['solved', 10, 20]);
    expectNear(times(problem.A, result.x), times(problem.B, result.y), 1e-6);
    expect((await solve(moved, { backend, warmStart: result })).iterations).toBe(0);
  });

  const methods = methodsWhere(
    ({ problem, backends }) => /^(feasibility|split)/.test(problem) && backends.includes(backend),
  );
  const firstOrder = backend === 'webgpu' ? methods.filter(({ id }) => !id.startsWith('newton')) : [];
  it.each(firstOrder)('$id reads back at most once in 16 steps', SLOW, async ({ problem, create }) => {
    // These sets touch in one point, so no method ends.
    const sets = [ball({ center: [-1, 0] }), ball({ center: [1, 0] })];
    const slow = {
      feasibility: () => feasibility({ sets }),
      splitFeasibility: () =>
        splitFeasibility({
          sets: [sets[0]],
          outputs: [
            {
              A: [
                [4, 0],
                [0, 4],
              ],
              sets: [ball({ center: [4, 0], radius: 4 })],
            },
          ],
        }),
      splitEquality: () =>
        splitEquality({
          A: [
            [4, 0],
            [0, 4],
          ],
          B: [
            [4, 0],
            [0, 4],
          ],
          C: sets[0],
          Q: sets[1],
        }),
    }[problem]();
    const { stats, stages } = await solve(slow, {
      backend,
      method: create(),
      x0: [0, 1],
      tolerance: 0,
      maxIterations: 144,
    });
    expect(stages[0].iterations).toBeGreaterThan(100);
    expect(stats.readbacks - (stages[1]?.iterations ?? 0)).toBeLessThanOrEqual(144 / 16);
  });
});

it('solves balls against l1 balls that are given by subgradients', async () => {
  const { status, x } = await solve(splitFeasibility(zhangLiBalls), { x0: Array(20).fill(20) });
  expect([status, farthest(zhangLiBalls, x) <= 1e-6]).toEqual(['solved', true]);
});

it('finds the nearest point of a level set with kinks', async () => {
  const nearestTo = [3, 0.2, -2.5, 0.1];
  const { status, x } = await solve(feasibility({ sets: [levelL1([0, 0, 0, 0], 1)], nearestTo }), {
    tolerance: 1e-4,
  });
  expect(status).toBe('solved');
  expectNear(x, l1Ball().project(nearestTo), 1e-2);
});

it('takes a level set inside a product', async () => {
  const sets = [cartesianProduct({ sets: [around([1, 1], [0, 0], 1), box({ upper: [0] })] })];
  expectNear((await solve(feasibility({ sets, nearestTo: [3, 4, 5] }))).x, [0.6, 0.8, 0], 1e-5);
});

it.each([
  ['diagonal', diagonal(table(1100, (j) => 1 + (j % 3)))],
  ['circulant', convolution({ shape: 1100, kernel: [-1, 3, -1], boundary: 'periodic' })],
  ['banded', convolution({ shape: 1100, kernel: [-1, 3, -1] })],
])('inverts a large %s metric', async (_, R) => {
  const normal = randomVector(1100, 1);
  const problem = feasibility({ sets: [hyperplane({ normal, offset: 1 })], metric: R, nearestTo: 0 });
  const { status, x } = await solve(problem, { method: surrogateSplitting() });
  const Rx = R.times(x);
  expect(status).toBe('solved');
  expectNear(
    Rx.map((v) => (v * normal[0]) / Rx[0]),
    normal,
    1e-8,
  );
});

it('a kept solver runs again from a new start', async () => {
  const solver = createSolver(splitFeasibility(roomy));
  for (const x0 of [
    [9, 9, 9],
    [-9, 0, 0],
  ])
    expect(farthest(roomy, (await solver.solve({}, { x0 })).x)).toBeLessThanOrEqual(1e-6);
  solver.dispose();
});
