import { describe, expect, it } from 'vitest';
import { sharedDevice } from '../../src/backend/webgpu/device.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import * as h from '../../src/index.js';
import { BACKENDS, withLimits } from '../support/backends.js';
import { expectNear, randomVector, toRows } from '../support/numbers.js';
import { expectCertificate } from '../support/systems.js';

const { A } = planted({ rows: 150, cols: 70, perRow: 6, slack: 0 });
const imageOf = (x) => toRows(A).map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
const around = (seed, room, unit = 1) =>
  imageOf(randomVector(A.cols, seed)).map((value) => unit * (value + room));
const problem = h.linearSystem({ A });
const roomy = Array.from({ length: 19 }, (_, k) => ({ upper: around(k + 1, 0.3, 10 ** ((k % 5) - 2)) }));

describe.each(BACKENDS)('on %s', (backend) => {
  const method = backend === 'cpu' ? 'relaxation' : 'surrogate-basic';
  // Every kernel must fit the default limit of WebGPU.
  const where = async () =>
    backend === 'cpu'
      ? { backend }
      : { device: withLimits(await sharedDevice(), { maxStorageBuffersPerShaderStage: 8 }) };

  it.each([
    ['sparse', A],
    ['dense', toRows(A)],
  ])('solves systems on a %s matrix in shared passes, each as it would be alone', async (_, matrix) => {
    const options = { ...(await where()), tolerance: 1e-9 };
    const results = await h.solveBatch(h.linearSystem({ A: matrix }), roomy, options);
    for (const [k, { status, x, stages }] of results.entries()) {
      expect([status, distance({ A, ...roomy[k] }, x) <= 1e-9]).toEqual(['solved', true]);
      expect(stages).toMatchObject([{ method, backend }]);
    }
    const alone = await h.solve(h.linearSystem({ A, ...roomy[2] }), options);
    expectNear(results[2].x, alone.x, 1e-2);
    expect(results[0].stats.dispatches).toBeLessThan((roomy.length / 2) * alone.stats.dispatches);
  });

  it('gives each system its own status, and applies each case to the problem as it was given', async () => {
    const base = { A, upper: around(1, 0.3), xLower: -1 };
    const exact = around(2, 0);
    const cases = [
      { xUpper: 1 },
      { upper: around(3, 0.3), lower: around(3, -0.3), xLower: -Infinity },
      { lower: around(1, 0.29), xUpper: -0.99 },
      {},
      { lower: exact, upper: exact },
      { upper: Infinity },
    ];
    const results = await h.solveBatch(h.linearSystem(base), cases, await where());
    expect(results.map(({ status }) => status)).toEqual([
      'solved',
      'solved',
      'infeasible',
      'solved',
      'solved',
      'solved',
    ]);
    for (const [k, { x, certificate, iterations, stages, message }] of results.entries()) {
      if (certificate) expectCertificate({ ...base, ...cases[k] }, certificate);
      else expect(distance({ ...base, ...cases[k] }, x)).toBeLessThanOrEqual(1e-6);
      expect(stages.reduce((sum, stage) => sum + stage.iterations, 0)).toBe(iterations);
      expect(message).toContain(`after ${iterations} iteration`);
    }
    expect(results[5].iterations).toBe(0);
  });

  it('keeps to its limits', async () => {
    const limited = await h.solveBatch(problem, roomy.slice(0, 3), { backend, maxIterations: 2 });
    expect(limited.map(({ status, iterations }) => [status, iterations])).toEqual(
      Array(3).fill(['iteration-limit', 2]),
    );
    const aborted = await h.solveBatch(problem, roomy, { backend, signal: AbortSignal.abort() });
    expect(aborted.map(({ status }) => status)).toEqual(roomy.map(() => 'aborted'));
  });
});

it('gives the same points on any number of threads', async () => {
  const big = planted({ rows: 3000, cols: 1500, perRow: 10, slack: 0.1 });
  const cases = Array.from({ length: 29 }, (_, k) => ({ upper: big.upper.map((bound) => bound + k / 100) }));
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => h.solveBatch(h.linearSystem({ A: big.A }), cases, { threads })),
  );
  expect([three[0].stages[0].threads, three.every(({ status }) => status === 'solved')]).toEqual([3, true]);
  expect(three.map(({ x }) => x)).toEqual(one.map(({ x }) => x));
});

it('takes programs, least violation, operators and named methods one at a time', async () => {
  const program = h.linearProgram({ A: [[1, 1]], upper: 2, xLower: 0, cost: [-1, -2] });
  const optima = await h.solveBatch(program, [{ cost: [-3, 0] }, { upper: 5 }, {}]);
  expectNear(
    optima.map(({ objective }) => objective),
    [-6, -10, -4],
    1e-4,
  );
  const fits = await h.solveBatch(h.leastViolation({ A: [[1], [1]], lower: [0, 2], upper: [0, 2] }), [
    { lower: [0, 6], upper: [0, 6] },
    {},
  ]);
  expectNear(
    fits.map(({ x }) => x[0]),
    [3, 1],
    1e-4,
  );
  const hidden = h.linearSystem({ A: h.composed([h.csr(A), h.identity(A.cols)]) });
  for (const results of [
    await h.solveBatch(hidden, roomy.slice(0, 2)),
    await h.solveBatch(problem, roomy.slice(0, 2), { method: h.surrogateBasic() }),
  ])
    expect(results).toMatchObject(
      Array(2).fill({ status: 'solved', stages: [{ method: 'surrogate-basic' }] }),
    );
  expect(await h.solveBatch(problem, [])).toEqual([]);
});

it.each([
  [/cases must be an array/, problem, { upper: 1 }],
  [/cases\[1\] must be an object/, problem, [{}, [1, 2]]],
  [/cases\[1\].upper must have 150 entries/, problem, [{}, { upper: [1] }]],
  [/cases\[0\].b is not among/, problem, [{ b: 1 }]],
  [/problem must be a linearSystem/, h.feasibility({ sets: [h.ball()], dimension: 2 }), [{}]],
])('refuses bad input before any work: %s', (cause, given, cases) =>
  expect(h.solveBatch(given, cases)).rejects.toThrow(cause),
);
