/** WGSL lets a driver assume that there is no NaN. */
import { describe, expect, it } from 'vitest';
import { sharedDevice } from '../../src/backend/webgpu/device.js';
import { WebGpuBackend } from '../../src/backend/webgpu/webgpu-backend.js';
import * as h from '../../src/index.js';
import { compute } from '../../src/kernels/compute.js';
import { runAndRead, upload, using } from '../support/backends.js';
import { flipped, withFastMath } from '../support/fast-math.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';

const { device, seen } = withFastMath(await sharedDevice());

async function expectSolved(problem, options, answer) {
  seen.nans = 0;
  const { status, stages, x } = await h.solve(problem, { device, timeLimit: 20, ...options });
  expect({ status, first: stages[0].backend, ...seen }).toEqual({
    status: 'solved',
    first: 'webgpu',
    nans: 0,
  });
  for (const [j, entry] of answer.entries()) expect(x[j] / entry).toBeCloseTo(1, 3);
}

it('the driver flips negated comparisons, and nothing else', () => {
  expect(flipped('x = !((f(a) < (b + c))) | !(u > 0) | !(((a < b) & c));')).toBe(
    'x = ((f(a) >= (b + c))) | (u <= 0) | !(((a < b) & c));',
  );
});

it('a negated comparison still finds the NaN of a user', () =>
  using(
    () => new WebGpuBackend(device),
    async (backend) => {
      const [a, out] = [upload(backend, [0, 2, Number.NaN]), backend.vector(3)];
      const [found] = await runAndRead(backend, compute(backend, { a, out }, 'out = !(a < 1)'), out);
      expect([...found]).toEqual([0, 1, 1]);
    },
  ));

// biome-ignore format: matrices
const [A, covariance] = [[[1, 0], [0, 1], [1, 1]], [[2, 1], [1, 2]]];

/** In each, one entry starts near the edge, and another so far off that long steps overshoot it. */
const FITS = {
  poisson: [h.poisson({ A, counts: [0.1, 2, 2.1] }), [30, 0.01], [0.1, 2]],
  logUtility: [
    h.sumOf([h.logUtility({ A, weights: [0.1, 2, 2.1] }), h.quadratic({ c: [2, 2] })]),
    [30, 0.01],
    [0.1, 2],
  ],
  gaussianGraph: [h.gaussianGraph({ covariance }), [20, 0, 0, 0.02], [2 / 3, -1 / 3, -1 / 3, 2 / 3]],
};

describe.each(Object.entries(FITS))('%s, from near the edge of its domain', (_, [f, x0, answer]) => {
  it.each([
    ['newtonCg', h.newtonCg()],
    ['restartedFista', h.restartedFista()],
    ['pegComposite', h.pegComposite()],
    ['pegProjection', h.pegProjection()],
  ])('is solved by %s', (_, method) => expectSolved(h.minimize({ f }), { method, x0 }, answer));
});

it("Tseng's search shortens a step that leaves the domain", () => {
  const [F, x0, answer] = FITS.poisson;
  const method = h.parallelInertialTseng({ grow: 2, inertia: 0 });
  return expectSolved(h.inclusion({ F }), { method, x0 }, answer);
});

it.each([
  ['fwLineSearch', h.fwLineSearch()],
  ['fwScBacktracking', h.fwScBacktracking()],
])('%s does not step onto a vertex outside the domain', (_, method) => {
  const problem = h.minimize({ f: h.logUtility({ A, weights: [1, 9, 1] }), over: h.simplex() });
  return expectSolved(problem, { method, x0: [0.999, 0.001] }, [0.1, 0.9]);
});

it('fwStandard, which has no search, stays outside for the check to see', async () => {
  const problem = h.minimize({ f: h.logUtility({ A }), over: h.simplex() });
  // Its first step goes to a vertex, so the check of the first window fails, and the CPU takes over.
  cpuMayFinishFrom(Infinity);
  const options = { device, method: h.fwStandard(), x0: [0.25, 0.75], maxIterations: 40 };
  expect((await h.solve(problem, options)).stages).toMatchObject([
    { backend: 'webgpu', iterations: 16 },
    { backend: 'cpu', iterations: 24 },
  ]);
});
