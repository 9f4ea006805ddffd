import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { isRay, programResidual, relativeDistance } from '../../../bench/claims.js';
import { solveWithHighs } from '../../../bench/highs.js';
import { planted } from '../../../src/benchmark/planted.js';
import {
  coo,
  createSolver,
  csr,
  halpernPdhg,
  interiorPoint,
  leastViolation,
  linearProgram,
  linearSystem,
  operator,
  solve,
  surrogateBasic,
} from '../../../src/index.js';
import { BACKENDS } from '../../support/backends.js';
import { cpuMayFinishFrom } from '../../support/hand-over.js';
import { expectNear, randomVector, toSparse } from '../../support/numbers.js';
import { SLOW } from '../../support/slow.js';
import { expectCertificate } from '../../support/systems.js';

/** The optimum is (2, 6), where the second and third rows hold it with the prices 1.5 and 1. */
const workshop = {
  A: toSparse([
    [1, 0],
    [0, 2],
    [3, 2],
  ]),
  upper: [4, 12, 18],
  xLower: 0,
  cost: [3, 5],
  offset: 100,
  sense: 'max',
};
const { A, upper } = planted({ rows: 90, cols: 40, perRow: 5, slack: 0.1 });
const boxed = { A, upper, xLower: -1, xUpper: 1, cost: randomVector(40, 1) };
const repeated = { A: toSparse([[1], [1], [2]]), lower: [0, 3, 12], upper: [0, 3, 12] };

describe.each([
  ...BACKENDS.map((backend) => [`the automatic choice on ${backend}`, { backend }]),
  ...BACKENDS.map((backend) => [`halpern-pdhg on ${backend}`, { backend, method: halpernPdhg() }]),
  ['interior-point', { method: interiorPoint() }],
])('%s', (_, options) => {
  /** The automatic choice soon leaves a small program to interior-point steps. A named method must do it all. */
  const mayHandOverFrom = (fraction) => cpuMayFinishFrom(options.method ? 0 : fraction);

  it('gives the optimum, with prices in the sense of the objective', async () => {
    mayHandOverFrom(0.01);
    for (const sign of [1, -1]) {
      const program = sign > 0 ? workshop : { ...workshop, cost: [-3, -5], sense: 'min' };
      const { status, x, objective, dualObjective, duals, reducedCosts, gap } = await solve(
        linearProgram(program),
        { ...options, tolerance: 1e-9 },
      );
      expect([status, gap <= 1e-9]).toEqual(['solved', true]);
      expectNear(
        [...x, objective, dualObjective, ...duals, ...reducedCosts],
        [2, 6, 100 + 36 * sign, 100 + 36 * sign, 0, 1.5 * sign, sign, 0, 0],
        1e-6,
      );
    }
  });

  it('reaches 1e-9 on a planted program, a named method in one stage', async () => {
    mayHandOverFrom(0.01);
    const { status, x, duals, residual, stages } = await solve(linearProgram(boxed), {
      ...options,
      tolerance: 1e-9,
    });
    expect([status, residual <= 1e-9]).toEqual(['solved', true]);
    expect(programResidual(boxed, x, duals)).toBeCloseTo(residual, 13);
    if (options.method) expect(stages).toHaveLength(1);
  });

  it('shows an unbounded program by a point and a ray', async () => {
    // The residual does not fall along a ray, which is finished in f64.
    cpuMayFinishFrom(Infinity);
    const program = {
      A: toSparse([
        [1, -3, 0],
        [0, 1, 1],
      ]),
      lower: [5, 2],
      upper: [5, Infinity],
      xLower: 0,
      xUpper: [Infinity, Infinity, 1],
      cost: [-1, 1, 1],
    };
    const { status, x, ray } = await solve(linearProgram(program), options);
    expect([status, isRay(program, ray), relativeDistance(program, x) <= 1e-6]).toEqual([
      'unbounded',
      true,
      true,
    ]);
  });

  it('calls a program with a ray but no point infeasible', async () => {
    const program = {
      A: toSparse([
        [1, 0],
        [1, 0],
      ]),
      lower: [2, -Infinity],
      upper: [Infinity, 1],
      cost: [0, -1],
    };
    const { status, certificate, ray } = await solve(linearProgram(program), options);
    expect([status, ray]).toEqual(['infeasible', undefined]);
    expectCertificate(program, certificate);
  });

  it('does not let a huge cost or offset hide a small cost', async () => {
    mayHandOverFrom(Infinity);
    const program = { A: [[1, 1]], upper: 50, xLower: 0, cost: [1e7, -1], offset: 1e9 };
    expectNear((await solve(linearProgram(program), options)).x, [0, 50], 1e-3);
  });

  it('takes a program with no rows or no cost', async () => {
    const bare = await solve(linearProgram({ A: [], xLower: -1, xUpper: 2, cost: [1, -1] }), options);
    expectNear([...bare.x, bare.objective], [-1, 2, -3], 1e-5);
    const flat = await solve(linearProgram({ ...boxed, cost: Array(40).fill(0), offset: 7 }), options);
    expect(flat).toMatchObject({ status: 'solved', objective: 7, gap: 0 });
  });

  it.each([
    ['least squares', {}, 4.5, 22.5 / 2 + 4.5],
    ['weights', { weights: [4, 1, 0] }, 0.6, 3.6],
    ['a hard row', { hard: [1] }, 3, 22.5],
    ['a bound', { xUpper: 1 }, 1, 52.5],
  ])('finds the least violation with %s', async (_, extra, best, objective) => {
    mayHandOverFrom(0.01);
    const result = await solve(leastViolation({ ...repeated, ...extra }), options);
    expect(result.status, result.message).toBe('least-violation');
    expectNear([result.x[0], result.objective, result.violations[0]], [best, objective, best], 1e-4);
    expectCertificate({ ...repeated, ...extra }, result.certificate);
  });

  it('tells a system that can be met, and hard rows that cannot, from least violation', async () => {
    expect((await solve(leastViolation(boxed), options)).status).toBe('solved');
    const { status, conflicts } = await solve(leastViolation({ ...repeated, hard: [0, 2] }), options);
    expect([status, conflicts.map(({ index }) => index).sort()]).toEqual(['infeasible', [0, 2]]);
  });

  it('leaves no gradient at the least violation of noisy inequalities', async () => {
    const noisy = planted({ rows: 300, cols: 30, perRow: 5, slack: 0.1 });
    const tight = noisy.upper.map((bound) => bound - 0.3);
    const { status, x } = await solve(leastViolation({ A: noisy.A, upper: tight }), options);
    const violations = csr(noisy.A)
      .times(x)
      .map((value, i) => Math.max(value - tight[i], 0));
    expect(status).toBe('least-violation');
    expectNear(csr(noisy.A).transposeTimes(violations), Array(30).fill(0), 1e-5);
  });
});

/** The least |x - data|₁ + weight |second differences of x|₁, with each absolute value split in two. */
function trendFilter(points, weight, size) {
  const data = randomVector(points, 1).map((noise, i) => size * (Math.sin(i / 300) + noise / 5));
  const stencils = [
    ...Array.from(data, (_, i) => [[i, 1]]),
    ...Array.from(data.slice(2), (_, i) => [
      [i, 1],
      [i + 1, -2],
      [i + 2, 1],
    ]),
  ];
  const entries = stencils.flatMap((terms, i) =>
    [...terms, [points + 2 * i, 1], [points + 2 * i + 1, -1]].map((term) => [i, ...term]),
  );
  const [rowIndex, colIndex, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  const cost = Array.from({ length: points + 2 * stencils.length }, (_, j) =>
    j < points ? 0 : j < 3 * points ? 1 : weight,
  );
  const b = stencils.map((_, i) => data[i] ?? 0);
  const A = coo({ rows: b.length, cols: cost.length, rowIndex, colIndex, values });
  return { A, lower: b, upper: b, xLower: cost.map((c) => (c ? 0 : -Infinity)), cost };
}

it.each([
  [300, 1000, 1],
  [1000, 1e4, 0.01],
])('fits a trend to %i points, where tiny violations would be worth much', SLOW, async (...shape) => {
  const program = trendFilter(...shape);
  const { objective } = solveWithHighs(await createRequire(import.meta.url)('highs')(), program, {});
  expect(await solve(linearProgram(program))).toMatchObject({
    status: 'solved',
    objective: expect.closeTo(objective, 3),
  });
});

it('calls no point optimal whose violation is worth more than the gap', async () => {
  const program = linearProgram({
    A: [
      [1, 0],
      [0, 1],
    ],
    lower: [1, 0],
    cost: [1e6, 1],
    offset: -1e6,
  });
  const result = await solve(program, {
    warmStart: { x: [1 - 5e-7, 0.5], duals: [1e6, 1] },
    maxIterations: 0,
  });
  expect([result.residual <= 1e-6, result.status]).toEqual([true, 'iteration-limit']);
});

it('takes no chain of growing bounds for a ray or a contradiction, even behind an operator', async () => {
  const chain = toSparse(
    Array.from({ length: 13 }, (_, i) =>
      Array.from({ length: 13 }, (_, j) => (j === i ? 1 : j === i - 1 ? -10 : 0)),
    ),
  );
  const A = operator({
    rows: 13,
    cols: 13,
    apply: (x) => chain.times(x),
    adjoint: (y) => chain.transposeTimes(y),
  });
  const [first, last] = [0, 12].map((k) => new Float64Array(13).fill(1, k, k + 1));
  for (const problem of [
    linearProgram({ A, upper: first, xLower: 0, cost: last, sense: 'max' }),
    linearSystem({ A, lower: first }),
  ]) {
    expect((await solve(problem, { maxIterations: 50_000 })).status).toMatch(/solved|iteration-limit/);
  }
});

it('starts from earlier duals, and so is done at once', async () => {
  const warmStart = await solve(linearProgram(workshop), { tolerance: 1e-10 });
  expect(await solve(linearProgram(workshop), { warmStart })).toMatchObject({
    status: 'solved',
    iterations: 0,
  });
});

it('honours a time limit and an abort inside a factorisation', async () => {
  const large = {
    ...planted({ rows: 5000, cols: 2500, perRow: 30, slack: 0.001 }),
    cost: randomVector(2500, 1),
  };
  const method = interiorPoint();
  expect((await solve(linearProgram(large), { method, timeLimit: 0.3 })).status).toBe('time-limit');
  expect((await solve(linearProgram(large), { method, signal: AbortSignal.timeout(50) })).status).toBe(
    'aborted',
  );
});

it.each([
  [/cost must be an array/, () => linearProgram({ A: [[1]], upper: 1 })],
  [/cost\[1\] must be finite/, () => linearProgram({ ...workshop, cost: [1, Number.NaN] })],
  [/cost must have 2 entries/, () => linearProgram({ ...workshop, cost: [1] })],
  [/offset must be/, () => linearProgram({ ...workshop, offset: Infinity })],
  [/sense must be/, () => linearProgram({ ...workshop, sense: 'maximize' })],
  [/maximize is not a field/, () => linearProgram({ ...boxed, maximize: true })],
  [/weights\[2\] must be at least 0/, () => leastViolation({ ...repeated, weights: [1, 1, -1] })],
  [/hard\[0\] must be/, () => leastViolation({ ...repeated, hard: [3] })],
  [
    /warmStart.duals must have 3/,
    () => solve(linearProgram(workshop), { warmStart: { x: [0, 0], duals: [1] } }),
  ],
  [/not a linearProgram/, () => solve(linearProgram(workshop), { method: surrogateBasic() })],
  [/tolerence is not among/, () => createSolver(linearSystem(boxed), { tolerence: 1 })],
])('refuses bad input: %s', (complaint, action) =>
  expect((async () => action())()).rejects.toThrow(complaint),
);
