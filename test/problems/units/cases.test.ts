/** Single problems on which a measure in the user's units gives a false status, or none. */

import { describe, expect, it } from 'vitest';
import { planTreatment } from '../../../src/applications/radiotherapy/index.js';
import * as h from '../../../src/index.js';
import { cpuMayFinishFrom } from '../../support/hand-over.js';
import { expectNear } from '../../support/numbers.js';
import { apply, Dice, div, list, mul } from './plain.js';

async function solved(problem, options?) {
  const result = await h.solve(problem, options);
  expect(result.status, result.message).toBe('solved');
  expect(result.residual).toBeLessThanOrEqual(options?.tolerance ?? 1e-6);
  return result;
}
const fit = (A, b, more?) => solved(h.minimize({ f: h.leastSquares({ A, b }), ...more }));
const expectShare = (actual, wanted, share) =>
  expectNear(
    div(actual, wanted),
    wanted.map(() => 1),
    share,
  );

describe('linear problems', () => {
  it.each([
    ['long rows', { A: [[4e8], [4e8]], lower: [5, -Infinity], upper: [Infinity, 2] }],
    ['tiny bounds', { A: [[1], [1]], lower: [5e-12, -Infinity], upper: [Infinity, 2e-12] }],
    [
      'a second apart in Unix time',
      { A: [[1], [1]], lower: [1.8e9 + 1, -Infinity], upper: [Infinity, 1.8e9] },
    ],
    ['a long row and a bound', { A: [[1e9, 1]], lower: 3, xUpper: [1e-9, 1] }],
    [
      'tiny rows beside ordinary ones',
      {
        A: [
          [1, 0, 0],
          [0, 1, -1],
          [0, 0, 1],
        ],
        lower: [1, 0, 1e-9],
        xUpper: [1e9, 0, 1e9],
      },
    ],
  ])('a contradiction is proved with %s', async (_, system) => {
    const { status, certificate } = await h.solve(h.linearSystem(system));
    expect(status).toBe('infeasible');
    expect(h.checkCertificate(system, certificate).valid).toBe(true);
    expect(
      h.checkPoint(
        system,
        system.A[0].map(() => 0),
      ).feasible,
    ).toBe(false);
  });

  it('a certificate is no proof if a variable in a large unit escapes it', () => {
    const system = {
      A: [
        [1, 0],
        [1, -1e-10],
      ],
      lower: [1, -Infinity],
      upper: [Infinity, 0],
    };
    expect(h.checkCertificate(system, [-1, 1]).valid).toBe(false);
  });

  it.each([1e6, 1e9, 1e12])('a closed plant makes nothing, with a big M of %d', async (M) => {
    // Two plants and the market. The first plant is closed by a bound, or by a row.
    const rows = {
      A: [
        [1, 1, 1, 0, 0],
        [1, 0, 0, -M, 0],
        [0, 1, 0, 0, -30],
        [0, 0, 0, 1, 1],
      ],
      lower: [50, -Infinity, -Infinity, -Infinity],
    };
    const common = { ...rows, cost: [1, 2, 7, 0, 0], xLower: [0, 0, 0, 0, 1] };
    for (const closed of [
      { upper: [Infinity, 0, 0, 2], xUpper: [1e30, 1e30, 1e30, 0, 1] },
      { upper: [Infinity, 0, 0, 1] },
    ]) {
      const { x } = await solved(h.linearProgram({ ...common, ...closed }));
      expectNear(x.subarray(0, 3), [0, 30, 20], 2e-3);
    }
  });

  it('a huge bound in place of none excuses no violation in small units', async () => {
    const system = {
      A: [
        [1, -1],
        [0, 1],
      ],
      lower: [0, 2e-9],
      upper: [0, 1e9],
      xLower: -1e9,
      xUpper: 1e9,
    };
    const { x } = await solved(h.linearSystem(system));
    expect(Math.min(...x)).toBeGreaterThan(1.999e-9);
  });

  it('a huge offset excuses no error in the objective', async () => {
    const { x } = await solved(
      h.linearProgram({ A: [[1, 2]], upper: 4, xLower: 0, cost: [-1, -3], offset: 1e13 }),
    );
    expectNear(x, [0, 2], 1e-4);
  });

  it.each([6e-17, -1e-19, 1e-30])('dust of %d changes no optimum', async (dust) => {
    const Q = [
      [2, 0],
      [0, 1],
    ];
    expectNear(
      (await solved(h.linearProgram({ A: [[3, dust]], upper: 9, Q, cost: [-4, -5] }))).x,
      [2, 5],
      1e-4,
    );
    const bounded = {
      A: [
        [3, dust],
        [1, 0],
      ],
      upper: [9, 7],
      lower: [-Infinity, dust],
      xUpper: [1e30, 4],
      cost: [-1, -1],
    };
    expectNear((await solved(h.linearProgram(bounded))).x, [3, 4], 1e-4);
  });

  it.each([3600, 1])('least violation fits a line to readings %d s apart in Unix time', async (interval) => {
    const readings = [3, 5, 4, 8];
    const A = readings.map((_, k) => [1.8e9 + interval * k, 1]);
    const { status, objective } = await h.solve(h.leastViolation({ A, lower: readings, upper: readings }));
    expect(status).toBe('least-violation');
    expect(objective).toBeCloseTo(2.1, 4);
  });

  it('a solver and a batch judge each case in its own units', async () => {
    const problem = h.linearSystem({
      A: [
        [1, -1],
        [1, 2],
      ],
    });
    const sizes = [1, 1e-10, 1e10];
    const cases = sizes.map((size) => ({ lower: [0, 3 * size], upper: [0, 3 * size] }));
    const solver = h.createSolver(problem);
    const results = await h.solveBatch(problem, cases);
    for (const changes of cases) results.push(await solver.solve(changes));
    solver.dispose();
    for (const [k, { status, x }] of results.entries()) {
      expect(status).toBe('solved');
      expectNear(div(x, sizes[k % 3]), [1, 1], 1e-4);
    }
  });

  it('a named method goes on in small units, on WebGPU alone', async () => {
    const system = h.linearSystem({
      A: [
        [1, 1],
        [1, -1],
      ],
      lower: [2e-9, 0],
      upper: [3e-9, 1e-10],
    });
    for (const method of [h.surrogateBasic(), h.halpernPdhg()]) {
      const { x, stages } = await solved(system, { method, backend: 'webgpu' });
      expect(stages.map(({ backend }) => backend)).toEqual(['webgpu']);
      expect(x[0] + x[1]).toBeGreaterThan(1.9999e-9);
    }
  });
});

describe('least squares', () => {
  it.each([1e-5, 1e-30, 1e30])('finds 7 in rows of %d', async (size) =>
    expectShare((await fit([[size], [2 * size]], [7 * size, 14 * size])).x, [7], 1e-12),
  );

  it('calls an exact fit in huge units solved', async () => {
    const A = new Dice(1, 0).normalRows(30, 4);
    const x = [3e14, -1e14, 2e14, 7e13];
    expectShare((await fit(A, apply(A, x))).x, x, 1e-13);
  });

  it.each([
    ['seconds', 1.8e9, 1, 1e-6],
    ['milliseconds', 1.8e12, 250, 1e-5],
  ])('is as accurate as QR on Unix %s', async (_, first, interval, share) => {
    // The noise has no trend, so the slope is exact.
    const b = list(12, (k) => 15 + k / 4 + [1, -1, -1, 1][k % 4]);
    const A = list(12, (k) => [first + interval * k, 1]);
    for (const more of [{}, { over: h.box({ lower: [0, -Infinity] }) }])
      expectShare([(await fit(A, b, more)).x[0]], [0.25 / interval], share);
  });

  it('goes down the valley of Unix times under a constraint, and with a logistic loss', async () => {
    const A = list(20, (k) => [1.8e9 + k, 1]);
    const { x } = await fit(
      A,
      list(20, (k) => 15 + k / 4),
      { subjectTo: [{ A: [[1, 0]], upper: 5 }] },
    );
    expectShare([x[0]], [0.25], 1e-2);
    const labels = list(20, (k) => Number(k + 6 * Math.sin(k * k) > 10));
    const slopeOn = async (rows) => (await solved(h.minimize({ f: h.logistic({ A: rows, labels }) }))).x[0];
    expectShare([await slopeOn(A)], [await slopeOn(list(20, (k) => [k, 1]))], 1e-2);
  });

  it('is as accurate as QR on a polynomial of degree 9', async () => {
    const A = list(40, (k) => list(10, (power) => (k / 39) ** power));
    const x = list(10, () => 1);
    expectShare((await fit(A, apply(A, x))).x, x, 1e-7);
  });

  it('ends at once where b has nothing in common with A', async () => {
    const { iterations } = await fit([[0.1], [0.2], [-0.3]], [1, 1, 1]);
    expect(iterations).toBe(0);
  });

  it('stays small where columns repeat', async () => {
    const { x } = await fit(
      [
        [1, 1, 0.1],
        [2, 2, 0.7],
        [3, 3, 0.2],
        [1, 1, 0.9],
      ],
      [1, 0, 2, 1],
    );
    expect(Math.abs(x[0] - x[1])).toBeLessThan(1e-3);
  });

  it.each([1e-5, 1e-9])('recovers a sparse x by a lasso with the weight %d', async (weight) => {
    const A = new Dice(2, 0).normalRows(30, 60);
    const planted = list(60, (j) => (j % 20 === 3 ? 2 : 0));
    const { x, objective } = await fit(A, apply(A, planted), { g: h.l1({ weight }) });
    expectNear(x, planted, 1e-4);
    expect(objective / weight).toBeCloseTo(6, 3);
  });

  it('a named method that cannot finish a fit on Unix times does not claim to', async () => {
    const f = h.leastSquares({
      A: list(10, (k) => [1e-6 * (1.8e9 + k), 1e-6]),
      b: list(10, (k) => 1e-6 * k),
    });
    const { status, x } = await h.solve(h.minimize({ f }), {
      method: h.restartedFista(),
      maxIterations: 300,
    });
    expect(Math.abs(x[0] - 1)).toBeGreaterThan(0.5);
    expect(status).toBe('iteration-limit');
  });
});

describe('problems that give no scale', () => {
  it.each([1e-9, 1, 1e9])('one whose solution is 0 is judged against a start of %d', async (size) => {
    const x0 = [size, -2 * size];
    const F = (x) => [x[0] + x[1], x[1] - x[0]];
    const planes = [
      [1, 2],
      [3, 1],
    ].map((normal) => h.hyperplane({ normal, offset: 0 }));
    const problems = [
      h.variationalInequality({ F, dimension: 2 }),
      h.minimize({
        f: h.smoothFunction({
          value: (x) => x[0] ** 2 + 3 * x[1] ** 2,
          gradient: (x) => [2 * x[0], 6 * x[1]],
        }),
      }),
      h.feasibility({ sets: planes }),
      h.linearSystem({
        A: [
          [1, 2],
          [3, 1],
        ],
        lower: 0,
        upper: 0,
      }),
      h.saddlePoint({
        F: h.point(0),
        K: [
          [1, 2],
          [3, 1],
        ],
      }),
    ];
    for (const problem of problems) expectNear(div((await solved(problem, { x0 })).x, size), [0, 0], 1e-4);
  });

  it('a start that is the solution is accepted, in any units', async () => {
    for (const size of [1e-9, 1e9]) {
      const F = (x) => mul([x[0] / size - 0.3, x[1] / size - 0.7], 1 / size);
      const problem = h.variationalInequality({ F, dimension: 2 });
      expect((await solved(problem, { x0: mul([0.3, 0.7], size * (1 + 1e-15)) })).iterations).toBe(0);
    }
  });

  it('a callback is not blamed for refusing a point that only the check asks for', async () => {
    const F = ([x]) => {
      if (x === 0) throw new Error('no value at 0');
      return [Math.log(x / 3)];
    };
    expectNear((await solved(h.variationalInequality({ F, dimension: 1 }), { x0: [2.5] })).x, [3], 1e-5);
  });
});

describe('x = 0 is not taken for a solution', () => {
  it('where a term is centred elsewhere', async () => {
    const G = h.leastSquares({ A: h.identity(3), b: [4e-7, 8e-7, 6e-7] });
    const { x } = await solved(
      h.saddlePoint({ G, F: h.l1({ weight: 5e-8 }), K: h.differences({ shape: 3 }) }),
    );
    expectShare(x, [4.5e-7, 7e-7, 6.5e-7], 1e-4);
  });

  it.each([1e-9, 1, 1e9])(
    'where a projection loses tiny steps in its rounding, for an F of %d',
    async (size) => {
      const project = (v) => v.map((entry) => 0.3 + Math.max(-1, Math.min(entry - 0.3, 1)));
      const problem = h.variationalInequality({
        F: ([x]) => [size * (x - 0.9)],
        over: h.convexSet({ project, dimension: 1 }),
      });
      expectNear((await solved(problem)).x, [0.9], 1e-4);
    },
  );

  it('in an entry of a callback that has a large unit of its own', async () => {
    const problem = h.variationalInequality({ F: ([x, y]) => [1e-14 * (x - 1e7), y - 2], dimension: 2 });
    const { status, x } = await h.solve(problem, { maxIterations: 3000 });
    expect(status === 'solved').toBe(Math.abs(x[0] / 1e7 - 1) < 1e-2);
  });
});

it('sets that meet only far out along a variable in a large unit are not called apart', async () => {
  const side = (sign) =>
    h.levelSet({ value: ([x, y]) => sign * x + 1 - y / 1e9, subgradient: () => [sign, -1e-9] });
  const problem = h.feasibility({ sets: [side(1), side(-1)], dimension: 2 });
  const { status, x } = await h.solve(problem, { maxIterations: 2000 });
  expect(status).not.toBe('least-violation');
  expect(status === 'solved').toBe(x[1] > 0.999e9);
});

it('the automatic choice on WebGPU solves in odd units too', async () => {
  cpuMayFinishFrom(1e-3);
  const A = [
    [2e12, 1],
    [-1, 3e-12],
  ];
  const problem = h.variationalInequality({
    F: h.affineMap({ A, b: [-3e6, -2e-6] }),
    over: h.box({ lower: 0 }),
  });
  expectShare((await solved(problem, { backend: 'webgpu' })).x, [1e-6, 1e6], 1e-4);
});

describe('a huge constant excuses no small part', () => {
  it.each([1e7, 1e10])('in a row whose switch of %d is on', async (M) => {
    const fixed = { A: [[1, M]], upper: M + 3, xLower: [0, 1], xUpper: [40, 1] };
    const byRow = {
      A: [
        [1, M],
        [0, 1],
      ],
      lower: [-Infinity, 1],
      upper: [M + 3, Infinity],
      xLower: 0,
      xUpper: [40, 1],
    };
    for (const system of [fixed, byRow]) {
      expectNear((await solved(h.linearProgram({ ...system, cost: [-1, 0] }))).x, [3, 1], 1e-2);
      expect((await h.solve(h.linearSystem({ ...system, xLower: [20, 1] }))).status).not.toBe('solved');
    }
  });

  it('in a window of Unix time', async () => {
    const window = { A: [[1], [1]], lower: [1.8e9 + 60, -Infinity], upper: [Infinity, 1.8e9], cost: [1] };
    expect((await h.solve(h.linearProgram(window))).status).toBe('infeasible');
    const sets = [0, 3].map((shift) => h.ball({ center: [1.8e12 + shift, 0] }));
    expect((await h.solve(h.feasibility({ sets }), { maxIterations: 2000 })).status).not.toBe('solved');
  });

  it('in the cost of a fixed variable', async () => {
    const program = { A: [[1, 1, 0]], lower: 8, xLower: [0, 0, 1], xUpper: [30, 30, 1], cost: [3, 1, 1e9] };
    expectNear((await solved(h.linearProgram(program))).x, [0, 8, 1], 1e-3);
  });

  it('in the cap of a plan', async () => {
    const structures = [
      { name: 'target', voxels: [0], min: 50 },
      { name: 'organ', voxels: [1], max: 1e18 },
    ];
    const { status, dose } = await planTreatment({ influence: [[1], [0.2]], structures });
    expect([status, dose[0] > 49.999]).toEqual(['solved', true]);
  });

  it('in a level set', async () => {
    const link = h.levelSet({ value: ([made, open]) => made - 1e9 * open, subgradient: () => [1, -1e9] });
    const [f, over] = [h.leastSquares({ A: [[1, 0]], b: [70] }), h.box({ lower: 0, upper: [Infinity, 0] })];
    const { status, x } = await h.solve(h.minimize({ f, over, subjectTo: [link] }));
    expect(status === 'solved').toBe(x[0] < 1e-3);
  });
});

describe('a valley of Unix times', () => {
  const [A, b] = [list(6, (k) => [1, 1.8e9 + 90 * k]), list(6, (k) => 2 + 3 * k)];

  it.each([
    ['a ball', { over: h.ball({ radius: 1e9 }) }],
    ['a half-space', { over: h.halfSpace({ normal: [0, -1], offset: 0 }) }],
    ['a group', { g: h.groupL1({ groups: [[1]], weight: 1e-3 }) }],
  ])('is followed beside %s', async (_, more) => expectShare([(await fit(A, b, more)).x[1]], [1 / 30], 1e-3));

  it('does not pass for the least violation of sets that meet', async () => {
    const problem = h.splitFeasibility({ outputs: [{ A, sets: [h.ball({ center: b, radius: 0.1 })] }] });
    expect((await h.solve(problem, { maxIterations: 3000 })).status).not.toBe('least-violation');
  });
});

it('callbacks whose solution is 0 are solved through the noise of their rounding', async () => {
  const f = h.smoothFunction({ value: ([x, y]) => Math.exp(x) - x + Math.cosh(y), dimension: 2 });
  for (const x0 of [undefined, [1, 2]]) expectNear((await solved(h.minimize({ f }), { x0 })).x, [0, 0], 1e-6);
  const F = ([x, y]) => [x + 0.1 + 0.2 - 0.3 + y, y - x];
  expectNear((await solved(h.variationalInequality({ F, dimension: 2 }))).x, [0, 0], 1e-6);
});
