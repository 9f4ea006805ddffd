/** Iterates, weights and counts from an independent computation in f64. */
import { describe, expect, it } from 'vitest';
import { stepLength, stepsUntil } from '../../bench/papers/trace.js';
import * as h from '../../src/index.js';
import { findLewisWeights } from '../../src/numerics/dense/lewis-weights.js';
import { toLinearMap } from '../../src/operators/matrix-input.js';
import { BACKENDS } from '../support/backends.js';
import { gradientOf, P, Q, SIGNAL, X_OF_Q } from '../support/instances/quartic.js';
import { dot, expectNear } from '../support/numbers.js';
import { slowOnGpu } from '../support/slow.js';

const orthant = h.box({ lower: 0 });
const fixed = { lineSearch: false };
const inBestNorm = h.lewisWeightsDamped({ ...fixed, acceleration: 'none', accuracy: 1e-10 });

async function sliceAfter(maxIterations, method, backend, over?) {
  const { x } = await h.solve(h.convexQuartic({ ...Q, over }), { method, backend, maxIterations });
  return x.map((entry) => entry / dot(Q.c, x));
}

describe.each(BACKENDS)('on %s', (backend) => {
  const digits = backend === 'cpu' ? 1e-10 : 2e-6;
  // Named methods run in f32 alone. The automatic choice goes on in f64.
  const reach = backend === 'cpu' ? 1e-11 : 1e-5;

  it.each([h.homogenizedGd, h.homogenizedAgd, h.homogenizedAgdRestart])(
    'the first step %#',
    slowOnGpu(backend),
    async (make) => {
      const first = [0.080327209316, -0.132165395404, 0.218447333292];
      expectNear(await sliceAfter(1, make(fixed), backend), first, digits);
    },
  );

  it.each([
    ['gd', h.homogenizedGd(fixed), [0.10233552547, -0.080925036222, 0.245271467362]],
    ['agd', h.homogenizedAgd(fixed), [0.108462388454, -0.055087824736, 0.260453987358]],
    ['restarts', h.homogenizedAgdRestart(fixed), [0.103605912092, -0.075437909841, 0.248506089409]],
    ['gd with a search', h.homogenizedGd(), [0.122069716597, -0.023694621409, 0.276847013529]],
    ['gd in the best norm', inBestNorm, [0.134517556408, -0.01943482445, 0.27553759823]],
  ])('the seventh step of %s', slowOnGpu(backend), async (_, method, y) => {
    expectNear(await sliceAfter(7, method, backend), y, digits);
  });

  it('steps on the orthant', slowOnGpu(backend), async () => {
    const method = h.homogenizedGd(fixed);
    expectNear(await sliceAfter(1, method, backend, orthant), [0.108127686156, 0, 0.297290771281], digits);
    expectNear(await sliceAfter(7, method, backend, orthant), [0.132276142536, 0, 0.289241285821], digits);
  });

  it.each([
    undefined,
    h.homogenizedGd(),
    h.homogenizedAgd(),
    h.homogenizedAgdRestart(),
    h.lewisWeights(),
    h.lewisWeightsQuartic(),
    h.lewisWeightsDamped(),
  ])('the solution, by $id', slowOnGpu(backend), async (method) => {
    const tolerance = method ? reach : 1e-11;
    const result = await h.solve(h.convexQuartic(Q), { method, backend, tolerance });
    expect([result.status, result.stages[0].backend]).toEqual(['solved', backend]);
    expectNear(result.x, X_OF_Q, 10 * tolerance);
    expectNear([result.objective], [-3.14169292656059], 1e-12 + 100 * tolerance ** 2);
  });

  it('the solution on the orthant', slowOnGpu(backend), async () => {
    const result = await h.solve(h.convexQuartic({ ...Q, over: orthant }), { backend, tolerance: reach });
    expect([result.status, result.x[1]]).toEqual(['solved', 0]);
    expectNear(result.x, [0.59392206, 0, 1.17653958], 1e-8 + 10 * reach);
    expectNear([result.objective], [-3.09265560136489], 1e-12 + 100 * reach ** 2);
  });

  it.each([
    [1, exactDc(), [1.2781141458, 0.4583859745, 1.3198530193]],
    [5, exactDc(), [1.0372663241, -0.4629066175, 1.9963808188]],
    [1, exactBregman(), [1.4730628116, 0.8469045326, 1.42773415]],
  ])('outer step %i, case %#', slowOnGpu(backend), async (maxIterations, method, expected) => {
    const { x } = await h.solve(h.quadraticInverse(P), { method, backend, maxIterations, x0: [1, 1, 1] });
    expectNear(x, expected, backend === 'cpu' ? 1e-9 : 2e-5);
  });

  it.each([undefined, h.quarticDc(), h.quarticBregman()])(
    'the signal, by $id',
    slowOnGpu(backend),
    async (method) => {
      const tolerance = method ? reach : 1e-10;
      const result = await h.solve(h.quadraticInverse(P), { method, backend, x0: [1, 1, 1], tolerance });
      expect([result.status, result.stages[0].backend]).toEqual(['solved', backend]);
      expectNear(result.x, SIGNAL, 100 * tolerance);
    },
  );
});

function exactDc() {
  return h.quarticDc({ innerTolerance: 1e-12 });
}

function exactBregman() {
  return h.quarticBregman({ innerTolerance: 1e-12, sample: [0, 2, 4, 6, 8, 10], step: 0.25 });
}

it.each([
  [170, h.homogenizedGd(fixed)],
  [18, h.homogenizedGd()],
  [178, h.homogenizedAgd(fixed)],
  [44, h.homogenizedAgd()],
  [53, h.homogenizedAgdRestart({ ...fixed, restart: 'adaptive' })],
  [22, h.homogenizedAgdRestart({ restart: 'adaptive' })],
  [94, h.homogenizedAgdRestart(fixed)],
  [20, h.homogenizedAgdRestart()],
  [71, inBestNorm],
  [107, h.homogenizedGd(fixed), orthant],
])('%i steps to a relative gradient of 1e-8', async (count, method, over) => {
  const isDone = (x) => {
    const R = gradientOf(Q.A, x).map((slope, j) => slope - Q.c[j]);
    return (
      Math.hypot(...R.map((r, j) => (over && x[j] === 0 ? Math.min(r, 0) : r))) <= 1e-8 * Math.hypot(...Q.c)
    );
  };
  expect(await stepsUntil(h.convexQuartic({ ...Q, over }), method, [0, 0, 0], [isDone], 200)).toEqual([
    count,
  ]);
});

it.each([
  [22, exactDc()],
  [175, exactBregman()],
])('%i outer steps to a relative move of 1e-9', async (count, method) => {
  const isDone = (x, last) => stepLength(x, last) <= 1e-9 * Math.hypot(...x);
  expect(await stepsUntil(h.quadraticInverse(P), method, [1, 1, 1], [isDone], count + 3)).toEqual([count]);
});

describe('the weights', () => {
  const weigh = (power, isDamped, mostPasses = 1000, A = Q.A) =>
    findLewisWeights(
      toLinearMap('A', A),
      1,
      Float64Array.of(1, 0.5, 3),
      { power, isDamped, mostPasses, accuracy: 1e-10 },
      async () => {},
    );
  const best = [0.4763873368, 0.2735674927, 0.3977818189, 0.5674470698, 0.3871841347, 0.2609172775];

  it('for the power 1.5', async () => {
    const first = [
      0.582904865151, 0.438972716774, 0.524480198546, 0.754178857324, 0.512902045075, 0.421558690575,
    ];
    expectNear((await weigh(1.5, false, 1)).weights, first, 1e-11);
    const { weights, passes } = await weigh(1.5, false);
    expectNear(
      weights,
      [0.5921334619, 0.4478380454, 0.537378701, 0.6832492593, 0.5281012696, 0.4329265599],
      1e-10,
    );
    expect(passes).toBe(31);
  });

  it('damped, for the power 2', async () => {
    const first = [
      0.432420032478, 0.325645929195, 0.389078489558, 0.559477310064, 0.380489394151, 0.312727571115,
    ];
    expectNear((await weigh(2, true, 1)).weights, first, 1e-11);
    const { weights, passes, beta } = await weigh(2, true);
    expectNear([...weights, beta, passes], [...best, Math.sqrt(3), 32], 2e-10);
  });

  it('uniform', async () => expect((await weigh(2, true, 0)).beta).toBeCloseTo(2.3736611992, 9));

  it('leave out a term that is 0', async () => {
    expectNear((await weigh(2, true, 1000, [[0, 0, 0], ...Q.A])).weights, [0, ...best], 2e-10);
  });
});
