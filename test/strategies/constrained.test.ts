import { describe, expect, it } from 'vitest';
import { program } from '../../bench/papers/aggregation.js';
import {
  aggregationBasic,
  aggregationDecomposition,
  aggregationFrankWolfe,
  aggregationKnownOptimum,
  aggregationSubgradient,
  ball,
  box,
  createSolver,
  diagonal,
  exponential,
  halfSpace,
  InputError,
  identity,
  l1,
  leastSquares,
  levelSet,
  linearProgram,
  logUtility,
  methodOfMultipliers,
  minimize,
  newtonCg,
  quadratic,
  simplex,
  solve,
} from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';
import { balls, unitBall } from '../support/instances/constrained.js';
import { expectNear } from '../support/numbers.js';
import { plantedProgram } from '../support/programs.js';
import { SLOW } from '../support/slow.js';

const near = (b) => leastSquares({ A: identity(b.length), b });
const SUM = [[1, 1]];
const reciprocals = levelSet({
  value: ([x, y]) => 1 / x + 1 / y - 1,
  subgradient: (x) => x.map((v) => -1 / v ** 2),
});

// biome-ignore format: a table
const SOLVABLE = [
  ['a linear program', program(2, 4).problem, [0.3083624368, 1, 0.309245206, 0], [-0.04079801, -0.59924716]],
  ['least squares under a row', minimize({ f: near([3, 1]), subjectTo: [{ A: SUM, upper: 2 }] }), [2, 0], [-1]],
  ['a row that is slack', minimize({ f: near([3, 1]), subjectTo: [{ A: SUM, upper: 9 }] }), [3, 1], [0]],
  ['two blocks of rows, and l1', minimize({ f: near([3, -1]), g: l1(), subjectTo: [{ A: [[1, 0]], upper: 1 }, { A: SUM, lower: 2 }] }), [1, 1], [-4, 3]],
  ['a tiny variance on a simplex', minimize({ f: quadratic({ Q: diagonal([1e-5, 2e-5, 1e-5]) }), over: simplex(), subjectTo: [{ A: [[1, 0, 0]], upper: 0.1 }] }), [0.1, 0.3, 0.6], [-5e-6]],
  ['a ball beside a box', minimize({ f: near([3, 4]), subjectTo: [ball({ radius: 1 }), box({ lower: 0 })] }), [0.6, 0.8], [-2.4, -3.2, 0, 0]],
  ['an exponential under an equation', minimize({ f: exponential({ A: identity(2) }), subjectTo: [{ A: SUM, lower: 2, upper: 2 }] }), [1, 1], [Math.E]],
  ['a linear function on a level set', minimize({ f: quadratic({ c: [3, 4] }), subjectTo: [unitBall([0, 0])] }), [-0.6, -0.8], [-2.5]],
  ['three level sets', balls.problem, balls.solution],
  ['logarithms under a budget', minimize({ f: logUtility({ A: identity(2) }), subjectTo: [{ A: [[1, 2]], upper: 1 }] }), [0.5, 0.25], [-2]],
  ['a level set that is steep at the start', minimize({ f: quadratic({ c: [1, 1] }), over: box({ lower: 1e-8 }), subjectTo: [reciprocals] }), [2, 2], [-4]],
  ['a level set that is infinite at 0', minimize({ f: quadratic({ c: [1, 1] }), over: box({ lower: 0 }), subjectTo: [reciprocals] }), [2, 2], [-4]],
  ['a slope below the tolerance, over a wide box', minimize({ f: quadratic({ c: [-1, -1e-7] }), over: box({ lower: 0, upper: [9, 1e3] }), subjectTo: [{ A: [[1, 0]], upper: 1 }] }), [1, 1e3], [-1], 10],
];

// biome-ignore format: a table
const INFEASIBLE = [
  ['rows that clash', { f: near([0, 0]), subjectTo: [{ A: SUM, upper: 1 }, { A: [[1, 0]], upper: 7 }, { A: SUM, lower: 2 }] }, [1, 0, -1]],
  ['a row beyond a simplex', { f: near([0, 0]), over: simplex(), subjectTo: [{ A: [[1, 2]], lower: 3 }] }, [-1]],
  ['a level set beyond a box', { f: near([0, 0]), over: box({ lower: 0, upper: 1 }), subjectTo: [unitBall([3, 3])] }, [1]],
  ['a half-space beyond a ball', { f: near([0, 0]), over: ball({ radius: 1 }), subjectTo: [halfSpace({ normal: [1, 0], offset: -2 })] }, [1]],
  ['half-spaces that clash', { f: near([0, 0]), subjectTo: [halfSpace({ normal: [2, 0], offset: -2 }), halfSpace({ normal: [-1, 0], offset: 0 })] }, [0.5, 1]],
  ['a row of zeros', { f: exponential({ A: identity(2) }), subjectTo: [{ A: [[0, 0]], lower: 1 }] }, [-1]],
];

describe.each(BACKENDS)('the automatic choice on %s', (backend) => {
  const some = (all) => (backend === 'cpu' ? all : [all[0], all[3]]);

  it.each(some(SOLVABLE))(
    'solves %s, with its multipliers',
    async (_, problem, x, duals, accuracy = 1e-5) => {
      cpuMayFinishFrom(0.01);
      const result = await solve(problem, { backend });
      expect([result.status, result.violation <= 1e-6]).toEqual(['solved', true]);
      expectNear(result.x, x, accuracy);
      if (duals) expectNear(result.duals, duals, 1e-4 * Math.max(...duals.map(Math.abs)) || 1e-6);
    },
  );

  it.each(some(INFEASIBLE))('proves that there is no point with %s', async (_, input, expected) => {
    cpuMayFinishFrom(0.7);
    const { status, certificate, message } = await solve(minimize(input), { backend });
    expect(status).toBe('infeasible');
    const largest = Math.max(...certificate.map(Math.abs));
    expectNear(
      certificate.map((y) => y / largest),
      expected,
      1e-6,
    );
    expect(message).toMatch(/subjectTo\[0\].* cannot/);
  });
});

it(
  'agrees with the optimum of planted quadratic programs, as does the method of multipliers alone',
  SLOW,
  async () => {
    for (let seed = 0; seed < 12; seed++) {
      const shape = {
        rows: 5 + 3 * seed,
        cols: 30 - 2 * seed,
        rank: 1 + seed,
        scale: 10 ** ((seed % 4) * 2 - 4),
      };
      const { program: given, optimum } = plantedProgram(seed, shape);
      const { A, lower, upper, xLower, xUpper, Q, cost } = given;
      const over = box({ lower: xLower, upper: xUpper });
      const problem = minimize({ f: quadratic({ Q, c: cost }), over, subjectTo: [{ A, lower, upper }] });
      for (const method of [undefined, methodOfMultipliers()]) {
        const { status, objective } = await solve(problem, { method });
        expect([seed, status]).toEqual([seed, 'solved']);
        expect(Math.abs(objective - optimum)).toBeLessThan(1e-5 * (shape.scale + Math.abs(optimum)));
      }
    }
  },
);

it('gives the duals of a linear program, and a lower bound', async () => {
  const rows = {
    A: [
      [1, 2],
      [3, 1],
    ],
    lower: [2, -Infinity],
    upper: [Infinity, 1],
  };
  const expected = await solve(linearProgram({ ...rows, cost: [1, 5], xLower: -4, xUpper: 4 }));
  const over = box({ lower: -4, upper: 4 });
  const { duals, lowerBound } = await solve(
    minimize({ f: quadratic({ c: [1, 5] }), over, subjectTo: [rows] }),
  );
  expectNear([...duals, lowerBound], [...expected.duals, 5], 1e-4);
  expect(lowerBound).toBeLessThanOrEqual(5 + 1e-12);
});

it('shows an unbounded problem by a point and a ray', async () => {
  const subjectTo = [{ A: [[1, 0]], lower: 1, upper: 2 }];
  const { status, x, ray } = await solve(minimize({ f: quadratic({ c: [1, -1] }), subjectTo }));
  expect([status, x[0] >= 1 - 1e-6, ...ray]).toEqual(['unbounded', true, 0, 1]);
});

it.each([unitBall, (center) => ball({ center })])(
  'claims nothing of sets that are apart in an unbounded space, and names one that x misses',
  async (make) => {
    const { status, message } = await solve(
      minimize({ f: near([0, 0]), subjectTo: [make([0, 0]), make([5, 1])] }),
    );
    expect(status).toBe('stalled');
    expect(message).toMatch(/misses subjectTo\[\d\]/);
  },
);

it('starts again from a result, at once', async () => {
  const solver = createSolver(balls.problem);
  expect((await solver.solve()).iterations).toBeGreaterThan(0);
  expect(await solver.solve()).toMatchObject({ status: 'solved', iterations: 0 });
  solver.dispose();
});

describe.each([aggregationBasic, aggregationSubgradient, aggregationFrankWolfe])('%o', (create) => {
  it('proves that no point of the box meets the aggregate', async () => {
    const problem = minimize({
      f: near([0, 0]),
      over: box({ lower: 0, upper: 1 }),
      subjectTo: [{ A: SUM, lower: 3 }],
    });
    expect((await solve(problem, { method: create() })).status).toBe('infeasible');
  });

  it('solves least squares on a simplex roughly, whatever the scale of the rows', async () => {
    const f = leastSquares({
      A: [
        [1, 1, 0],
        [0, 1, 1],
        [1, 0, 2],
      ],
      b: [2, 0, 1],
    });
    const subjectTo = [
      {
        A: [
          [1e3, 0, 0],
          [0, 0, 1e-3],
        ],
        lower: [-Infinity, 2e-4],
        upper: [500, Infinity],
      },
    ];
    const options = { method: create({ normalize: true }), tolerance: 1e-2 };
    const { status, x } = await solve(minimize({ f, over: simplex(), subjectTo }), options);
    expect(status).toBe('solved');
    expectNear(x, [0.5, 0.3, 0.2], 3e-2);
  });
});

it('keeps a read-back to each window on WebGPU', SLOW, async () => {
  const { problem, x0 } = program(2, 4);
  const { stats, iterations } = await solve(problem, {
    method: aggregationBasic(),
    x0,
    backend: 'webgpu',
    maxIterations: 64,
  });
  expect([iterations, stats.readbacks <= 4]).toEqual([64, true]);
});

const withRow = (input) => minimize({ f: near([3, 1]), subjectTo: [{ A: SUM, upper: 2 }], ...input });

// biome-ignore format: a table
it.each([
  [/subjectTo must be an array/, () => withRow({ subjectTo: { A: SUM, upper: 1 } })],
  [/subjectTo\[0\] must be \{ A, lower, upper \} or a set/, () => withRow({ subjectTo: [(x) => x[0]] })],
  [/subjectTo\[0\] needs lower or upper/, () => withRow({ subjectTo: [{ A: SUM }] })],
  [/b is not among the fields of subjectTo\[0\]/, () => withRow({ subjectTo: [{ A: SUM, b: 1 }] })],
  [/subjectTo\[0\] has the dimension 3/, () => withRow({ subjectTo: [{ A: [[1, 1, 1]], upper: 1 }] })],
  [/subjectTo\[0\].lower\[0\] is 2, which is above/, () => withRow({ subjectTo: [{ A: SUM, lower: 2, upper: 1 }] })],
  [/subgradient/, () => solve(withRow({ subjectTo: [levelSet({ value: (x) => x[0] + 1, subgradient(_x, _out) {} })] }))],
  [/newton-cg takes no subjectTo/, () => solve(withRow(), { method: newtonCg() })],
  [/over must be a bounded set/, () => solve(withRow(), { method: aggregationFrankWolfe() })],
  [/g is not taken/, () => solve(withRow({ g: l1() }), { method: aggregationFrankWolfe() })],
  [/optimum must be given/, () => solve(withRow(), { method: aggregationKnownOptimum() })],
  [/blocks have 1 entries in all/, () => solve(withRow(), { method: aggregationDecomposition({ blocks: [{ size: 1, respond: () => [0] }] }) })],
  [/step must be/, () => aggregationBasic({ step: 2 })],
  [/aggregate must be/, () => aggregationBasic({ aggregate: 'quadratic' })],
])('refuses bad input: %s', async (cause, attempt) => {
  const error = await (async () => attempt())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
});
