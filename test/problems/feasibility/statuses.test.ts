import { describe, expect, it } from 'vitest';
import { around, levelBall, matrix, table } from '../../../bench/papers/instances.js';
import {
  box,
  cq,
  feasibility,
  halfSpace,
  levelSet,
  operator,
  point,
  solve,
  splitFeasibility,
} from '../../../src/index.js';
import { roomy, times } from '../../support/instances/feasibility.js';
import { dot, expectNear } from '../../support/numbers.js';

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
