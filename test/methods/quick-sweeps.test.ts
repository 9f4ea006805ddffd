/** Large sparse systems start with sweeps in f32, which must never cost an answer. */
import { expect, it } from 'vitest';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import { createSolver, linearSystem, relaxation, solve } from '../../src/index.js';
import { expectNear } from '../support/numbers.js';

const shape = { rows: 4000, cols: 1500, perRow: 19 };
const { A, upper, hidden } = planted({ ...shape, slack: 0.1 });
const tight = planted({ ...shape, cols: 400, slack: 0 });
const rowsTimes = (factor) => ({
  A: { ...A, values: A.values.map((value, k) => value * factor(Math.floor(k / shape.perRow))) },
  upper: upper.map((bound, i) => bound * factor(i)),
});

it.each([
  ['inequalities', { A, upper }],
  [
    'bounds that f32 cannot hold',
    { A, upper, xLower: hidden.map((v) => v - 0.3), xUpper: hidden.map((v, j) => v + (j % 2) / 3) },
  ],
  ['equations', { A: tight.A, lower: tight.upper, upper: tight.upper }],
  [
    'bands narrower than the rounding of f32',
    { A: tight.A, lower: tight.upper.map((v) => v - 1e-7), upper: tight.upper },
  ],
  ['rows of very different lengths', rowsTimes((i) => 10 ** ((i % 25) - 12))],
  ['rows beyond the range of f32', rowsTimes((i) => (i % 2 ? 1 : 1e-60))],
])('meets %s to 1e-11 by sweeps alone', async (_, system) => {
  const { status, x, stages } = await solve(linearSystem(system), { tolerance: 1e-11 });
  expect([status, distance(system, x) <= 1e-11, stages.map(({ method }) => method)]).toEqual([
    'solved',
    true,
    ['relaxation'],
  ]);
});

it('takes the path of the relaxation method, to the digits of f32', async () => {
  const [quick, plain] = await Promise.all(
    [undefined, relaxation()].map((method) =>
      solve(linearSystem({ A, upper }), { method, maxIterations: 5 }),
    ),
  );
  expectNear(quick.x, plain.x, 1e-2);
  expect(quick.x).not.toEqual(plain.x);
});

it('forgets which rows had slack when the bounds change', async () => {
  const solver = createSolver(linearSystem({ A, upper: upper.map((bound) => bound + 3) }), {
    tolerance: 1e-10,
  });
  await solver.solve();
  const { status, x } = await solver.solve({ upper });
  solver.dispose();
  expect([status, distance({ A, upper }, x) <= 1e-10]).toEqual(['solved', true]);
});
