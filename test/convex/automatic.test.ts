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
import { catalogue } from '../../src/catalogue.js';
import {
  ball,
  box,
  cartesianProduct,
  convexSet,
  convolution,
  cq,
  createSolver,
  diagonal,
  dykstraParallel,
  feasibility,
  halfSpace,
  hsrpa,
  hyperplane,
  l1Ball,
  levelSet,
  operator,
  point,
  simplex,
  solve,
  splitEquality,
  splitFeasibility,
  stringAveragedCq,
  surrogateSplitting,
} from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { dot, expectNear, randomVector } from '../support/numbers.js';

const times = (A, x) => (Array.isArray(A) ? A.map((row) => dot(row, x)) : A.times(x));
const farthest = ({ sets = [], outputs = [] }, x) =>
  Math.max(
    ...sets.map((set) => set.distance(x)),
    ...outputs.flatMap(({ A, sets }) => sets.map((set) => set.distance(times(A, x)))),
  );

const metric = [
  [3, -1, 0],
  [-1, 3, -1],
  [0, -1, 2],
];
const planes = [halfSpace({ normal: [1, 2, 3], offset: 2 }), halfSpace({ normal: [0, -1, 0], offset: 0.5 })];
const A = matrix(4, 3, (i, j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * j));
const b = times(A, [1, -1, 0.5]);
const band = box({ lower: b.map((v) => v - 0.1), upper: b.map((v) => v + 0.1) });
const roomy = { sets: [ball({ radius: 1.45 })], outputs: [{ A, sets: [band] }] };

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

  it.each(LARGE_KINDS)('solves the %s problem', async (kind) => {
    const { A, C, Q, x0, tolerance } = largeProblem(kind, 2000);
    await expectSolved({ sets: [C], outputs: [{ A, sets: [Q] }] }, { x0, tolerance });
  });

  it('reaches 1e-11 on level sets, finishing in f64', () =>
    expectSolved(zhangLiSmall, { x0: [0, -3, -1], tolerance: 1e-11 }));

  it('takes as many dispatches a step for 3000 sets as for 30', async () => {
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
  ])('finds the nearest point in a metric, with %s', async (_, set) => {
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
  ])('ends at the least distance with %s', async (_, problem, expected) => {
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

  const methods = catalogue.filter(
    ({ problem, backends }) => /^(feasibility|split)/.test(problem) && backends.includes(backend),
  );
  const firstOrder = backend === 'webgpu' ? methods.filter(({ id }) => !id.startsWith('newton')) : [];
  it.each(firstOrder)('$id reads back at most once in 16 steps', async ({ problem, create }) => {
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

describe('no false status', () => {
  it('a method with no multipliers never vouches for a nearest point', async () => {
    const { status, message } = await solve(splitFeasibility({ ...roomy, nearestTo: [3, 3, 3] }), {
      method: cq(),
      maxIterations: 3000,
    });
    expect([status, message]).toEqual([
      'iteration-limit',
      expect.stringMatching(/nothing shows that x is the nearest/),
    ]);
  });

  it.each([
    ['far away', feasibility({ sets: [box({ lower: [2e9] })] })],
    [
      'at a narrow angle',
      feasibility({
        sets: [halfSpace({ normal: [0, 1], offset: -1 }), halfSpace({ normal: [1e-6, -1], offset: -1 })],
      }),
    ],
    [
      'behind a tiny operator',
      splitFeasibility({
        outputs: [
          {
            A: operator({ rows: 1, cols: 1, apply: (x) => [1e-12 * x[0]], adjoint: (y) => [1e-12 * y[0]] }),
            sets: [point(1)],
          },
        ],
      }),
    ],
  ])('sets that meet %s are not taken to miss each other', async (_, problem) => {
    expect((await solve(problem)).status).toBe('solved');
  });

  it('an empty level set is reported, and a NaN ends the run', async () => {
    expect(await solve(feasibility({ sets: [around([1], [0], -1)] }))).toMatchObject({
      status: 'infeasible',
      certificate: Float64Array.of(0),
    });
    const broken = levelSet({ value: () => Number.NaN, subgradient: () => [1], dimension: 1 });
    expect((await solve(feasibility({ sets: [broken] }))).status).toBe('diverged');
  });
});

describe('level sets as people write them', () => {
  const level = (value, subgradient) => levelSet({ value, subgradient });
  const from = (x0, ...sets) => solve(feasibility({ sets }), { x0 });

  it('may have a huge slope', async () => {
    const { status, x } = await from(
      [400],
      level(
        ([x]) => Math.cosh(x) - 2,
        ([x]) => [Math.sinh(x)],
      ),
    );
    expect([status, Math.cosh(x[0]) < 2.00001]).toEqual(['solved', true]);
  });

  it('may give their one slope as a number, or none where they hold', async () => {
    expect(
      (
        await from(
          [3],
          level(
            ([x]) => x * x - 1,
            ([x]) => 2 * x,
          ),
        )
      ).status,
    ).toBe('solved');
    const length = level(
      (x) => Math.hypot(...x) - 2,
      (x) => x.map((v) => v / Math.hypot(...x)),
    );
    expect((await from([0, 0], length, box({ lower: 1 }))).status).toBe('solved');
  });

  it('are not called empty for a forgotten slope, nor apart for an infinite value', async () => {
    await expect(
      from(
        [3, 1],
        level(
          (x) => dot(x, x) - 1,
          () => {},
        ),
      ),
    ).rejects.toThrow(/subgradient is 0 at a point where/);
    expect(
      (
        await from(
          [3],
          level(
            () => Infinity,
            () => [1],
          ),
        )
      ).status,
    ).toBe('diverged');
  });

  it('end at their true least distance', async () => {
    const { status, x } = await from([1, 3], levelBall([0, 0], 1), box({ lower: [10, -Infinity] }));
    expect(status).toBe('least-violation');
    expectNear(x, [5.5, 0], 1e-6);
  });
});

describe('badly scaled data', () => {
  const B = matrix(100, 30, (i, j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * j));

  it('a short column is not taken for a contradiction', async () => {
    const outputs = [
      {
        A: [
          [1e4, 1e-5],
          [1e4, -1e-5],
        ],
        sets: [point([1, -1])],
      },
    ];
    expect((await solve(splitFeasibility({ outputs }), { maxIterations: 5000 })).status).toMatch(
      /solved|iteration-limit/,
    );
  });

  it('nor is one whose variable has grown too large to feel its gradient', async () => {
    const problem = splitFeasibility({
      sets: [box({ lower: 0, upper: 1e10 })],
      outputs: [
        {
          A: [
            [1, 1e-9],
            [1, 0],
          ],
          sets: [point([2, 1])],
        },
      ],
    });
    expect((await solve(problem, { maxIterations: 5000 })).status).toMatch(/solved|iteration-limit/);
  });

  it.each([
    [1e4, 1e-2],
    [1, 1e-5],
  ])('least squares of size %d with noise of %d is decided', async (size, noise) => {
    const data = times(B, Array(30).fill(size)).map((v, i) => v + noise * Math.cos(i * i));
    const { status, iterations } = await solve(
      splitFeasibility({ outputs: [{ A: B, sets: [point(data)] }] }),
    );
    expect([status, iterations < 1000]).toEqual(['least-violation', true]);
  });

  it('a nearest point does not depend on the lengths of rows', async () => {
    const nearestWith = (scale) => {
      const rows = B.slice(0, 12).map((row, i) => row.map((v) => v * scale(i)));
      return solve(
        splitFeasibility({ outputs: [{ A: rows, sets: [point(table(12, scale))] }], nearestTo: 1 }),
        { maxIterations: 2000 },
      );
    };
    const [even, uneven] = [await nearestWith(() => 1), await nearestWith((i) => 10 ** ((i % 7) - 3))];
    expect(uneven.status).toBe('solved');
    expectNear(uneven.x, even.x, 1e-4);
  });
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

const project = (x) => x.map((v) => Math.min(v, -1));
const onGpu = { backend: 'webgpu' };

it.each([
  [
    /The set 'negative' with JavaScript callbacks and no wgsl \(sets\[1\]\) runs on the CPU only/,
    () => solve(feasibility({ sets: [planes[0], convexSet({ name: 'negative', project })] }), onGpu),
  ],
  [
    /level set .* \(outputs\[0\].sets\[0\]\) runs on the CPU only/,
    () => solve(splitFeasibility(zhangLiBalls), onGpu),
  ],
  [
    /operator .* \(outputs\[0\].A\)/,
    () =>
      solve(
        splitFeasibility({
          outputs: [{ A: operator({ rows: 1, cols: 1, apply: project, adjoint: project }), sets: [] }],
        }),
        onGpu,
      ),
  ],
  [
    /projection in a metric/,
    () => solve(feasibility({ sets: planes, metric, nearestTo: 9 }), { ...onGpu, method: dykstraParallel() }),
  ],
  [
    /WebGPU failed.*nowhere/s,
    () =>
      solve(
        feasibility({
          sets: [convexSet({ project, wgsl: 'fn project(j: u32) -> f32 { return nowhere; }' })],
          dimension: 1,
        }),
        onGpu,
      ),
  ],
  [
    /cq needs the projection of every set/,
    () => solve(splitFeasibility(zhangLiSmall), { method: cq(), x0: [9, 9, 9] }),
  ],
  [/dimension must be given/, () => solve(feasibility({ sets: [simplex()] }))],
  [/sets\[1\] has the dimension 2, but x has 3/, () => feasibility({ sets: [planes[0], point([1, 2])] })],
  [/sets\[0\] must be a set/, () => feasibility({ sets: [{ radius: 1 }] })],
  [
    /outputs\[0\].sets\[0\] has the dimension 3, but its A has 4/,
    () => splitFeasibility({ outputs: [{ A, sets: planes }] }),
  ],
  [
    /metric must be symmetric/,
    () =>
      feasibility({
        sets: [],
        nearestTo: [0, 0],
        metric: [
          [1, 1],
          [0, 1],
        ],
      }),
  ],
  [
    /metric must be positive definite/,
    () =>
      feasibility({
        sets: [],
        nearestTo: [0, 0],
        metric: [
          [9, 0],
          [0, -1e-3],
        ],
      }),
  ],
  [/B has 1 rows/, () => splitEquality({ A, B: [[1]], C: ball(), Q: ball() })],
  [/modulus is 50/, () => solve(feasibility({ sets: [levelBall([0], 1, 50)] }), { x0: [9] })],
  [
    /strings leave out set 0/,
    () => solve(splitFeasibility(roomy), { method: stringAveragedCq({ strings: [] }) }),
  ],
  [
    /beta\(3\) must be/,
    () => solve(splitFeasibility({ ...roomy, nearestTo: 9 }), { method: hsrpa({ beta: (k) => k / 3 }) }),
  ],
])('refuses: %s', (complaint, action) => expect((async () => action())()).rejects.toThrow(complaint));
