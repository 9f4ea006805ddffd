/** The experiments on split feasibility and split equality. */

import type { Row, Table } from '../../src/benchmark/measure.js';
import * as h from '../../src/index.js';
import { beside, inTurn } from './cells.js';
import * as papers from './instances.js';
import { type Rule, stepLength, stepsUntil } from './trace.js';

const { table } = papers;
const shortSteps = (...squares: number[]): Rule[] =>
  squares.map((most) => (x, last) => stepLength(x, last) ** 2 < most);
const cells = (
  names: readonly string[],
  ours: readonly (number | undefined)[],
  theirs: readonly number[],
): Row => Object.fromEntries(names.map((name, k) => [name, beside(ours[k], theirs[k])]));

async function stepsOf(
  problem: h.Problem,
  methods: readonly h.Method[],
  x0: number[],
  rule: Rule,
): Promise<(number | undefined)[]> {
  return inTurn(methods, async (method) => (await stepsUntil(problem, method, x0, [rule]))[0]);
}

async function zhangLiTables(): Promise<Table[]> {
  const searches = [h.relaxedCqArmijoParallel(), h.relaxedCqArmijoCyclic()];
  const small = await inTurn(
    [
      [
        [0, -3, -1],
        [22, 18, 55, 95],
      ],
      [
        [0.3685, 0.6256, 0.7802],
        [39, 45, 210, 398],
      ],
      [
        [0.4, 0.7, 1],
        [35, 67, 203, 381],
      ],
      [
        [1, 0, 1],
        [120, 25, 330, 288],
      ],
      [
        [-2, -5, -3.1],
        [23, 28, 47, 62],
      ],
      [
        [0.123, 0.745, 0.789],
        [149, 101, 190, 357],
      ],
    ],
    async ([x0, theirs]) => {
      const methods = [...searches, ...[0.01, 0.005].map((step) => h.relaxedCqCyclicFixed({ step }))];
      const ours = await stepsOf(
        h.splitFeasibility(papers.zhangLiSmall),
        methods,
        x0,
        (x, last) => stepLength(x, last) < 1e-5 * Math.hypot(...x),
      );
      return {
        start: x0.join(', '),
        ...cells(['parallel', 'cyclic', 'fixed 0.01', 'fixed 0.005'], ours, theirs),
      };
    },
  );

  const { sets, outputs } = papers.zhangLiBalls;
  const A = h.stacked([outputs[0].A]);
  const energy = (all: h.ConvexSet[], v: Float64Array): number =>
    all.reduce((sum, set) => sum + set.distance(v) ** 2 / 2, 0);
  const methods = [...searches, h.relaxedCqCyclicFixed({ step: 0.1 / (await h.operatorNorm(A)) ** 2 })];
  const balls = await inTurn(
    [
      [5, 65, 284, 295],
      [20, 93, 353, 4573],
    ],
    async ([level, ...theirs]) => {
      const rule: Rule = (x) => energy(sets, x) + energy(outputs[0].sets, A.times(x)) < 1e-5;
      const ours = await stepsOf(
        h.splitFeasibility(papers.zhangLiBalls),
        methods,
        table(20, () => level),
        rule,
      );
      return { start: `all ${level}`, ...cells(['parallel', 'cyclic', 'fixed'], ours, theirs) };
    },
  );
  return [
    { title: 'Zhang and Li, Table 3: steps', rows: small, notes: [] },
    { title: 'Zhang and Li, Table 4, first size: steps', rows: balls, notes: [] },
  ];
}

async function huongTable(): Promise<Table> {
  const pairings: [string, object, string][] = [
    ['1', {}, '0.0046, -0.0041'],
    ['2', { strings: 'sequential' }, '0.1695, -0.1313'],
    ['3', { strings: 'sequential', outputStrings: 'sequential' }, '0.0184, -0.1575'],
    ['4', { outputStrings: 'sequential' }, '0.0187, -0.1591'],
    ['5', { ...papers.HUONG_STRINGS, outputStrings: { blocks: 3 } }, '0.0103, -0.2929'],
  ];
  const rows = await inTurn(pairings, async ([name, strings, theirs]) => {
    const [damped, polyak] = await inTurn(['damped', 'polyak'] as const, async (step) => {
      const method = h.stringAveragedCq({ ...papers.HUONG_STEP, ...strings, step });
      const { x } = await h.solve(h.splitFeasibility(papers.huongDiscs), {
        method,
        x0: [3, -2.5],
        tolerance: 0,
        maxIterations: 500,
      });
      return Array.from(x, (v) => v.toFixed(4)).join(', ');
    });
    return { table: name, damped: beside(damped, theirs), polyak };
  });
  return { title: 'Huong, Example 1: the point after 500 steps', rows, notes: [] };
}

async function hsrpaTable(): Promise<Table> {
  const [x0, anchor] = [
    [-4, 7, -19],
    [4, -6, 9],
  ];
  const rows = await inTurn(
    [
      [3, 2, 1e-2, 271, 293, 277],
      [4, 4, 1e-3, 359, 368, 397],
    ],
    async ([N, M, eps, ...theirs]) => {
      const rising = (count: number): number[] => table(count, (k) => (k + 1) / (count * (count + 1)));
      const weights = [...rising(N), ...rising(M)];
      const methods = [
        h.hsrpa({ anchor, rho: 1, beta: (n) => (n + 2) / (2 * n + 6), outputWeights: rising(M) }),
        h.mssfpPerturbed({ step: 1 / 3, weights }),
        h.mssfpSelfAdaptive({ weights }),
      ];
      const first = Math.hypot(...x0.map((v, j) => v - anchor[j]));
      const ours = await stepsOf(
        h.splitFeasibility(papers.hsrpaPlanes(N, M)),
        methods,
        x0,
        (x, last) => stepLength(x, last) < eps * first,
      );
      return { sets: `N = ${N}, M = ${M}`, ...cells(['HSRPA', 'PPM', 'SAPM'], ours, theirs) };
    },
  );
  return { title: 'Taddele, Kumam, Gebrie and Sitthithakerngkiet, Table 1: steps', rows, notes: [] };
}

async function superSetTable(): Promise<Table> {
  const limits = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];
  const methods: [h.Method, number[]][] = [
    [h.multiOutputCq({ step: 0.0005 }), [31, 122, 253, 387, 521]],
    [h.multiOutputViscosity({ step: 0.0005 }), [32, 122, 252, 410, 4072]],
    [h.inertialBallCq(papers.SUPER_SET_STEP), [31, 57, 83, 109, 259]],
  ];
  const rows = await inTurn(methods, async ([method, theirs], k) => {
    // The paper runs on inside the sets. A nearest point that nothing vouches for keeps the run going too.
    const problem = h.splitFeasibility({ ...papers.superSet(k < 2), nearestTo: 99 });
    return {
      method: method.id,
      ...cells(
        limits.map((l) => l.toExponential()),
        await stepsUntil(problem, method, [4, -2, -3], shortSteps(...limits)),
        theirs,
      ),
    };
  });
  return {
    title: 'Taddele, Sriwongsa and Kaewkhao, Example 5.2: steps to a squared step below',
    rows,
    notes: [],
  };
}

async function outerBallTable(): Promise<Table> {
  const weights = {
    '1/(5n+6)': (n: number) => 1 / (5 * n + 6),
    '1/(n+6)': (n: number) => 1 / (n + 6),
    '1/(2n+6)': (n: number) => 1 / (2 * n + 6),
    '1/(2n)': (n: number) => 1 / (2 * n),
    '100/(100n+5)': (n: number) => 100 / (100 * n + 5),
  };
  const methods = Object.values(weights).map((anchorWeight) =>
    h.outerBallCq({ ...papers.OUTER_BALL_STEP, anchorWeight }),
  );
  const rows = await inTurn(
    [
      [
        [1, 1, 1],
        [163, 147, 171, 134, 225],
      ],
      [
        [-1, 2, -2],
        [236, 222, 221, 248, 219],
      ],
      [
        [-0.05, -0.01, -0.03],
        [378, 241, 220, 401, 442],
      ],
      [
        [4, -2, -3],
        [177, 221, 226, 145, 175],
      ],
    ],
    async ([x0, theirs]) => {
      const ours = await stepsOf(
        h.splitFeasibility({ ...papers.outerBalls, nearestTo: 0 }),
        methods,
        x0,
        shortSteps(1e-8)[0],
      );
      return { start: x0.join(', '), ...cells(Object.keys(weights), ours, theirs) };
    },
  );
  return { title: 'Taddele, Kumam, Gibali and Kumam, Table 1: steps', rows, notes: [] };
}

async function quTable(): Promise<Table> {
  const starts: [number, number[], number, number][] = [
    [1, [0, 0, 0], 14, 55],
    [1, [1, 2, 3], 14, 56],
    [1, [100, -10, 30], 21, 41],
    [2, [1, 1, 1], 16, 503],
    [2, [1, 2, 3], 18, 565],
    [2, [10, -5, 10], 19, 584],
  ];
  const rows = await inTurn(starts, async ([example, x0, ...theirs]) => {
    const input = example === 1 ? papers.quPoint : papers.quPlanes;
    const problem = h.splitFeasibility(input);
    const plain = h.cq({ step: 1.8 / (await h.operatorNorm(input.outputs[0].A)) ** 2 });
    // The paper does not count the last, short step.
    const count = async (method: h.Method, limit: number): Promise<number | undefined> => {
      const [steps] = await stepsUntil(problem, method, x0, shortSteps(limit ** 2), 1000);
      return steps && steps - 1;
    };
    const ours = [
      await count(h.newtonProjectionGram(), 1e-6),
      await count(plain, example === 1 ? 1e-5 : 1e-6),
    ];
    return { example, start: x0.join(', '), ...cells(['Algorithm 3.8', 'CQ'], ours, theirs) };
  });
  return { title: 'Qu, Wang and Xiu, Examples 1 and 2: steps', rows, notes: [] };
}

async function dongTable(): Promise<Table> {
  const methods = [
    h.sepProjectedGradient(),
    h.sepProjectedGradientBacktracking(),
    h.sepFista(),
    h.sepFistaBacktracking({ stepMemory: 'reset' }),
    h.sepFistaBacktracking(),
  ];
  const sizes = [
    [10, 10, 20, 2394, 941, 277, 193],
    [30, 30, 30, 5788, 2015, 864, 304],
    [50, 100, 50, 7746, 2278, 904, 451],
  ];
  const rows = await inTurn(sizes, async ([J, N, M, ...theirs]) => {
    const { problem, x0 } = papers.splitEqualityOf(J, N, M);
    const ours = await inTurn(methods, async (method) => {
      const { status, iterations } = await h.solve(h.splitEquality(problem), {
        method,
        x0,
        tolerance: 1e-4,
        maxIterations: 30_000,
      });
      return status === 'solved' ? iterations : undefined;
    });
    return {
      'J, N, M': `${J}, ${N}, ${M}`,
      ...cells(['Algorithm 4', 'Algorithm 5', 'Algorithm 9', '10 as printed', '10 monotone'], ours, theirs),
    };
  });
  return { title: 'Dong, He and Yuan, Table 1: steps', rows, notes: [] };
}

export async function splitTables(): Promise<Table[]> {
  const makers = [huongTable, hsrpaTable, superSetTable, outerBallTable, quTable, dongTable];
  return [...(await zhangLiTables()), ...(await inTurn(makers, (make) => make()))];
}
