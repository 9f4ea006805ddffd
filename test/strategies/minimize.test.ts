import { describe, expect, it } from 'vitest';
import { polytope, stepsToTarget, worstInstance } from '../../bench/papers/universal.js';
import { dataFiles, readData } from '../../scripts/data.js';
import { sharedDevice } from '../../src/backend/webgpu/device.js';
import { planted } from '../../src/benchmark/planted.js';
import * as h from '../../src/index.js';
import { readLibsvm } from '../../src/io/index.js';
import { withLimits } from '../support/backends.js';
import { describeWithData } from '../support/data.js';
import { matrix } from '../support/instances/minimize.js';
import { methodsWhere } from '../support/known.js';
import { dot, expectNear, randomVector, toRows } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';

const fit = (input, options) => h.solve(h.minimize(input), options);
const methodsOf = ({ stages }) => stages.map(({ method }) => method);

/** How far a gradient is from the conditions for a least point with an l1 term. */
const l1Error = (x, gradient, weight) =>
  Math.max(
    ...gradient.map((slope, j) =>
      x[j] === 0 ? Math.abs(slope) - weight : Math.abs(slope + weight * Math.sign(x[j])),
    ),
  );

function squaresGradient(A, b, x) {
  const r = A.map((row, i) => dot(row, x) - b[i]);
  return A[0].map((_, j) => A.reduce((sum, row, i) => sum + row[j] * r[i], 0));
}

describeWithData('the LIBSVM sets', () => {
  it.each(dataFiles(/^libsvm\//))(
    '$file is fitted, with a ridge and with l1',
    async ({ file, reference }) => {
      const { A, labels } = await readLibsvm(readData(file));
      const smooth = await fit({ f: h.logistic({ A, labels, ridge: 1 / A.rows }) });
      expect([smooth.status, methodsOf(smooth)]).toEqual(['solved', ['newton-dense']]);
      expectNear(
        [smooth.objective, Math.hypot(...smooth.x) / 1e4],
        [reference.logisticOptimum, reference.solutionNorm / 1e4],
        1e-9,
      );

      const { status, x } = await fit(
        { f: h.logistic({ A, labels }), g: h.l1({ weight: 2e-3 }) },
        { tolerance: 1e-10 },
      );
      const [positive, gradient] = [labels.reduce((a, b) => Math.max(a, b)), Array(A.cols).fill(0)];
      for (const [i, row] of toRows(A).entries()) {
        const error = 1 / (1 + Math.exp(-dot(row, x))) - Number(labels[i] === positive);
        for (const [j, entry] of row.entries()) gradient[j] += (error * entry) / A.rows;
      }
      expect([status, l1Error(x, gradient, 2e-3) < 2e-10]).toEqual(['solved', true]);
    },
  );

  it('a1a is fitted from WebGPU', SLOW, async () => {
    const [{ file, reference }] = dataFiles(/^libsvm\/a1a/);
    const { A, labels } = await readLibsvm(readData(file));
    const { status, objective, stages } = await fit(
      { f: h.logistic({ A, labels, ridge: 1 / A.rows }) },
      { backend: 'webgpu' },
    );
    expect([status, stages[0].backend, stages[0].iterations > 4]).toEqual(['solved', 'webgpu', true]);
    expectNear([objective], [reference.logisticOptimum], 1e-9);
  });
});

describe('the automatic choice', () => {
  const { A: large, upper } = planted({ rows: 8000, cols: 8000, perRow: 5, slack: 1 });
  const quartic = {
    value: (x) => x.reduce((sum, v, j) => sum + (v - j) ** 2 + (v - j) ** 4, 0),
    gradient: (x) => x.map((v, j) => 2 * (v - j) + 4 * (v - j) ** 3),
  };

  it.each([
    [
      'many unknowns',
      'newton-cg',
      { f: h.logistic({ A: large, labels: upper.map(Math.sign), ridge: 1e-5 }) },
    ],
    ['many unknowns and a prox', 'restarted-fista', { f: h.leastSquares({ A: large, b: upper }), g: h.l1() }],
    [
      'many unknowns and only a gradient',
      'restarted-fista',
      { f: h.smoothFunction(quartic), dimension: 300 },
    ],
    [
      'few unknowns and only a value',
      'newton-dense',
      { f: h.smoothFunction({ value: quartic.value }), dimension: 5 },
    ],
  ])('for %s starts with %s', async (_, id, input) => {
    const result = await fit(input);
    expect([result.status, methodsOf(result)[0]]).toEqual(['solved', id]);
  });

  const noise = randomVector(80 * 30, 1);
  const uneven = matrix(80, 30, (i, j) => (noise[30 * i + j] + 0.5) * 10 ** ((j % 7) - 3));
  const powers = matrix(80, 10, (i, j) => (i / 79) ** j);
  const b = Array.from({ length: 80 }, (_, i) => Math.sin(i / 8));

  it.each([
    ['columns in uneven units', uneven, uneven],
    ['the same with no stored matrix', uneven, h.composed([uneven, h.identity(30)])],
    ['powers, which are nearly dependent', powers, powers],
  ])('fits %s', async (_, rows, A) => {
    for (const weight of [0, 1e-5]) {
      const { status, x, iterations } = await fit(
        { f: h.leastSquares({ A, b }), g: weight ? h.l1({ weight }) : undefined },
        { tolerance: 1e-8 },
      );
      expect([status, l1Error(x, squaresGradient(rows, b, x), weight) < 2e-8, iterations < 2000]).toEqual([
        'solved',
        true,
        true,
      ]);
    }
  });

  const target = [3, -4, 0.5, 0];
  const distance = h.leastSquares({ A: h.identity(4), b: target });
  const inBall = target.map((entry) => entry / Math.hypot(...target));
  it.each([
    ['a ball', { over: h.ball() }, inBall],
    [
      'a level set',
      { over: h.levelSet({ value: (x) => dot(x, x) - 1, subgradient: (x) => x.map((entry) => 2 * entry) }) },
      inBall,
    ],
    ['a simplex, as g', { g: h.simplex() }, [1, 0, 0, 0]],
    ['an l1 ball', { over: h.l1Ball({ radius: 3 }) }, [1, -2, 0, 0]],
    ['a half-space', { over: h.halfSpace({ normal: [1, 0, 0, 1], offset: 1 }) }, [2, -4, 0.5, -1]],
    ['l1 in a box', { g: h.l1(), over: h.box({ lower: -1 }) }, [2, -1, 0, 0]],
    ['an elastic net', { g: h.elasticNet({ l1: 1, l2: 1 }) }, [1, -1.5, 0, 0]],
    [
      'groups',
      {
        g: h.groupL1({
          groups: [
            [0, 1],
            [2, 3],
          ],
        }),
      },
      [2.4, -3.2, 0, 0],
    ],
  ])('solves with %s', async (_, more, expected) => {
    const { status, x } = await fit({ f: distance, ...more });
    expect(status).toBe('solved');
    expectNear(x, expected, 1e-7);
  });

  it('measures by the Frank-Wolfe gap over a bounded set, and by the prox otherwise', async () => {
    const [set, options] = [h.box({ lower: -10, upper: 10 }), { maxIterations: 0 }];
    expect(await fit({ f: distance, over: set }, options)).toMatchObject({ residual: 75, gap: 75 });
    expect((await fit({ f: distance, g: set }, options)).residual).toBeCloseTo(Math.hypot(...target), 14);
  });

  it('balances a matrix whose entries span 200 powers of ten', async () => {
    const K = matrix(4, 4, (i, j) => (1 + i + 2 * j) * 10 ** (35 * (i - j)));
    const { status, x } = await fit({ f: h.matrixBalancing({ K }) });
    const P = K.map((row, i) => row.map((entry, j) => Math.exp(Math.log(entry) + x[i] - x[j])));
    expect(status).toBe('solved');
    expectNear(
      P.map((row) => row.reduce((sum, entry) => sum + entry)),
      P.map((_, j) => P.reduce((sum, row) => sum + row[j], 0)),
      1e-6,
    );
  });

  it('a kept solver goes on from its last result', async () => {
    const solver = h.createSolver(
      h.minimize({ f: h.logistic({ A: uneven, labels: b.map((entry) => Number(entry > 0)), ridge: 0.01 }) }),
    );
    const statuses = [(await solver.solve({}, { maxIterations: 1 })).status, (await solver.solve()).status];
    expect([...statuses, (await solver.solve()).iterations]).toEqual(['iteration-limit', 'solved', 0]);
    solver.dispose();
  });
});

describe('every method, with no option and inexact inner solves,', () => {
  const noise = randomVector(60 * 20, 2);
  const f = h.logistic({
    A: matrix(60, 20, (i, j) => noise[20 * i + j] / 2),
    labels: noise.slice(0, 60).map(Math.sign),
    ridge: 0.1,
  });
  const inputs = [{ f }, { f, g: h.l1({ weight: 0.01 }) }];
  const methods = methodsWhere(({ family }) => family.startsWith('Smooth'));

  it.each(methods)('$id agrees with the automatic choice, from both back ends', SLOW, async ({ create }) => {
    // Every kernel must fit the default limit of WebGPU.
    const device = withLimits(await sharedDevice(), { maxStorageBuffersPerShaderStage: 8 });
    for (const input of inputs) {
      const expected = await fit(input);
      const onCpu = await fit(input, { method: create(), tolerance: 1e-10 });
      const onGpu = await fit(input, { method: create(), tolerance: 1e-4, device });
      expect([onCpu.status, onGpu.status, onGpu.stages.map(({ backend }) => backend)]).toEqual([
        'solved',
        'solved',
        ['webgpu'],
      ]);
      expectNear(onCpu.x, expected.x, 2e-8);
      expectNear(onGpu.x, expected.x, 1e-3);
    }
  });

  it.each([h.sclProxGradient(), h.sclProxGradient({ overshoot: 'shrink' }), h.restartedFista()])(
    '$id reads back once in 16 steps',
    async (method) => {
      const slow = h.logistic({
        A: matrix(60, 20, (i, j) => (i / 59) ** j),
        labels: noise.slice(0, 60).map(Math.sign),
      });
      const { stats, iterations } = await fit({ f: slow }, { method, backend: 'webgpu', maxIterations: 64 });
      expect([iterations, stats.readbacks <= 4]).toEqual([64, true]);
    },
  );
});

it.each([
  [polytope(), [0, 1, 2]],
  [worstInstance(), [2]],
])("a paper's experiment %# takes the steps of an independent run", SLOW, async (experiment, runs) => {
  for (const { method, rerun } of runs.map((k) => experiment.runs[k]))
    expect(Math.abs((await stepsToTarget(experiment, method)) / rerun - 1)).toBeLessThan(0.15);
});

it('a set that is not in the way costs an ill-conditioned fit nothing', async () => {
  const A = Array.from({ length: 200 }, (_, i) => [
    1,
    ...randomVector(7, i + 1).map((entry) => 1000 + entry),
  ]);
  const f = h.leastSquares({ A, b: randomVector(200, 999).map((entry) => 50 + 3 * entry) });
  const [free, within] = [await fit({ f }), await fit({ f, g: h.ball({ radius: 1e5 }) })];
  expect(within.status).toBe('solved');
  expect(within.objective / free.objective).toBeCloseTo(1, 9);
});
