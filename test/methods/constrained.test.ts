/** Iterates of Ermoliev, Kryazhimskii and Ruszczyński's methods, from an independent computation in f64. */
import { describe, expect, it } from 'vitest';
import { program } from '../../bench/papers/aggregation.js';
import {
  aggregationBasic,
  aggregationDecomposition,
  aggregationDual,
  aggregationFeedback,
  aggregationFrankWolfe,
  aggregationKnownOptimum,
  aggregationSubgradient,
  solve,
} from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { balls, list } from '../support/instances/constrained.js';
import { expectNear, squaredDistance } from '../support/numbers.js';
import { eachSlowIf, SLOW } from '../support/slow.js';

const after = ({ problem, x0 }, method, maxIterations, backend = 'cpu') =>
  solve(problem, { method, x0, maxIterations, backend, tolerance: 1e-15 });

/** The figures have two digits. */
const expectDigits = (actual, expected) => expect(Math.abs(actual / expected - 1)).toBeLessThan(0.04);

const small = program(2, 4);
const OPTIMUM = -0.73566239;
const searching = { step: 'line-search' };
const nonlinear = { aggregate: 'nonlinear' };
const NONLINEAR_FIRST = [0.733971935, 0.7812117882, -0.1544066283];
const LINEARISED_FIRST = [1.1944856803, 1.2245421847, -0.46198857];
const HARMONIC = [
  [0.4082217476, 1, 0, 0],
  [0.1571660437, 1, 0.2684162611, 0],
];

/** One variable of the small program, on [0, 1]. */
const blocks = list(4, (j) => ({ size: 1, respond: ([price]) => [Number(Math.cos(1 + 2 * j) + price < 0)] }));

// biome-ignore format: a table
const ITERATES = [
  ['basic', small, aggregationBasic(), ...HARMONIC],
  ['frank-wolfe on a program', small, aggregationFrankWolfe(), ...HARMONIC],
  ['decomposition', small, aggregationDecomposition(), ...HARMONIC],
  ['basic, line search', small, aggregationBasic(searching), [0.2802740443, 1, 0, 0], [0.2172215127, 1, 0.1627851649, 0]],
  ['subgradient', small, aggregationSubgradient(), [0.4016046588, 1, 0.0204918598, 0], [0.2686089824, 1, 0.2280658363, 0]],
  ['basic, nonlinear', balls, aggregationBasic(nonlinear), NONLINEAR_FIRST, [0.6517571113, 0.7636420079, -0.2321442248], 2.8e-3],
  ['basic, nonlinear, line search', balls, aggregationBasic({ ...nonlinear, ...searching }), NONLINEAR_FIRST, [0.660343315, 0.7556233954, -0.2320689547]],
  ['subgradient, nonlinear', balls, aggregationSubgradient(nonlinear), NONLINEAR_FIRST, [0.6537287129, 0.7547114285, -0.2509067839], 4.2e-3],
  ['basic, linearized', balls, aggregationBasic(), LINEARISED_FIRST, [0.7864508261, 0.9371093393, -0.2782383105], 1.5e-2, 1.5e-4],
  ['subgradient, linearized', balls, aggregationSubgradient(), LINEARISED_FIRST, [0.7124370791, 0.8759176945, -0.2610489243], 6.5e-3, 6.7e-5],
  ['known optimum', balls, aggregationKnownOptimum({ optimum: balls.optimum }), LINEARISED_FIRST, [0.6530689151, 0.7623373557, -0.1626381283], 5e-2, 8e-3],
  ['frank-wolfe', balls, aggregationFrankWolfe(), [-2, -2, 2], [0.5668656873, 1.2, -0.7048387097], 0.28, 2.1e-2],
];

describe.each(ITERATES)('%s', (name, instance, method, first, fifth, ...errors) => {
  // An inner solve for each trial multiplier is slow on a software adapter, so one such method stands for all.
  const isOnGpu = !name.includes('nonlinear') || name === 'basic, nonlinear';
  eachSlowIf((backend) => backend === 'webgpu', isOnGpu ? BACKENDS : ['cpu'])(
    'has the reference iterates on %s',
    async (backend) => {
      if (backend === 'cpu') expectNear((await after(instance, method, 1)).x, first, 2e-9);
      const isShort = backend === 'webgpu' && name.includes('nonlinear');
      const { x, stages } = await after(instance, method, isShort ? 1 : 5, backend);
      expectNear(x, isShort ? first : fifth, backend === 'cpu' ? 2e-9 : 1e-4);
      expect(stages.map((stage) => stage.backend)).toEqual([backend]);
    },
  );

  eachSlowIf(
    ([steps]) => steps > 100,
    errors.map((error, k) => [100 ** (k + 1), error]),
  )('after %d steps is %d away', async (steps, error) => {
    const { x } = await after(instance, method, steps);
    expectDigits(Math.sqrt(squaredDistance(x, balls.solution)), error);
  });
});

it.each([
  ['basic', small, aggregationBasic(), OPTIMUM, [4.3e-2, 4.7e-3, -2.8e-3]],
  ['line search', small, aggregationBasic(searching), OPTIMUM, [4.3e-2, 4.7e-3, -2.8e-3]],
  ['subgradient', small, aggregationSubgradient(), OPTIMUM, [2.9e-3, 2.9e-5, -1.7e-5]],
  ['basic, 20 x 60', program(20, 60), aggregationBasic(), -12.0091654392, [1, 0.084, -0.11]],
])(
  '%s has the reference violations',
  SLOW,
  async (_, instance, method, optimum, [early, late, shortfall]) => {
    expectDigits(instance.violation((await after(instance, method, 100)).x), early);
    const { x, objective } = await after(instance, method, 10_000);
    expectDigits(instance.violation(x), late);
    expectDigits(objective - optimum, shortfall);
  },
);

it('averages the multipliers, and keeps the best lower bound', SLOW, async () => {
  for (const [steps, mean, bound] of [
    [1, [-0.0642573977, 0.5070594029], -0.769429345],
    [5, [0.015979577, 0.3782293741], -0.8289357775],
  ]) {
    const { duals, dualObjective } = await after(small, aggregationDual(), steps);
    expectNear([-duals[0], -duals[1], dualObjective], [...mean, bound], 2e-9);
  }
  const { dualObjective, lowerBound } = await after(small, aggregationDual(), 10_000);
  expectDigits(dualObjective - OPTIMUM, -2.8e-3);
  expect([lowerBound <= OPTIMUM + 1e-10, lowerBound > OPTIMUM - 1e-5]).toEqual([true, true]);
});

// Both paths are chaotic: in 16 and in 40 digits they agree at these steps, and differ several times over later on.
it('follows a computation in 80 digits for as long as f64 can', async () => {
  expect((await after(small, aggregationDual(), 100)).lowerBound - OPTIMUM).toBeCloseTo(-5.4475e-4, 8);
  const { x } = await after(balls, aggregationBasic({ ...nonlinear, ...searching }), 20);
  expect(Math.sqrt(squaredDistance(x, balls.solution))).toBeCloseTo(2.4218e-3, 7);
});

it('feedback is the basic method from 0', async () => {
  const fromZero = await after({ ...small, x0: [0, 0, 0, 0] }, aggregationBasic(), 7);
  expectNear((await after(small, aggregationFeedback(), 7)).x, fromZero.x, 1e-12);
});

it("decomposition takes users' own blocks", async () => {
  expectNear((await after(small, aggregationDecomposition({ blocks }), 5)).x, HARMONIC[1], 2e-9);
});
