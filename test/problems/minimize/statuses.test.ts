/** Problems with no minimiser, callbacks that misbehave, and bad input. */
import { describe, expect, it, vi } from 'vitest';
import { Arena } from '../../../src/backend/cpu/arena.js';
import * as h from '../../../src/index.js';
import { BACKENDS } from '../../support/backends.js';
import { cpuMayFinishFrom } from '../../support/hand-over.js';
import { methodsWhere } from '../../support/known.js';
import { dot, expectNear } from '../../support/numbers.js';
import { SLOW } from '../../support/slow.js';

const fit = (input, options) => h.solve(h.minimize(input), options);
const METHODS = methodsWhere(({ family }) => family.startsWith('Smooth'));
const flat = h.quadratic({
  Q: [
    [1, 1],
    [1, 1],
  ],
  c: [1, -2],
});

describe('with no minimiser', () => {
  it.each([
    ['a singular quadratic', { f: flat }],
    ['the same, against l1', { f: flat, g: h.l1() }],
    ['a linear function on an orthant', { f: h.quadratic({ c: [1, -2] }), over: h.box({ lower: 0 }) }],
    [
      'a soft maximum',
      {
        f: h.softMaximum({
          A: [
            [1, 0],
            [1, 1],
          ],
        }),
      },
    ],
    [
      'sums that no scaling gives',
      {
        f: h.matrixScaling({
          K: [
            [1, 0, 0],
            [1, 0, 0],
            [1, 1, 1],
          ],
        }),
      },
    ],
  ])('%s is unbounded along its ray', async (_, input) => {
    // The residual does not fall along a ray, which is finished in f64.
    cpuMayFinishFrom(Infinity);
    for (const backend of BACKENDS) {
      const { status, x, ray } = await fit(input, { backend });
      expect(status).toBe('unbounded');
      const far = x.map((entry, j) => entry + 1e6 * ray[j]);
      expect(input.f.value(far) + (input.g?.valueAt(far) ?? 0)).toBeLessThan(-1e5);
      if (input.over) expect(input.over.distance(far)).toBe(0);
    }
  });

  it.each(METHODS)('$id never calls it solved', async ({ create }) =>
    expect((await fit({ f: flat }, { method: create() })).status).toBe('unbounded'),
  );

  it('a nearly flat direction is no ray', async () => {
    const { status, x } = await fit({ f: h.quadratic({ Q: h.diagonal([1, 1e-14]), c: [1, -2] }) });
    expect([status, Math.round(x[1] / 1e14)]).toEqual(['solved', 2]);
  });

  it.each([
    [
      'l1',
      { f: h.smoothFunction({ value: ([x]) => x, gradient: () => [1] }), g: h.l1({ weight: 0.5 }) },
      [-1e17],
    ],
    [
      'a half-space',
      { f: h.quadratic({ c: [-1, -1.001] }), over: h.halfSpace({ normal: [1, 1], offset: 0 }) },
      [-2e13, 2e13],
    ],
  ])('a slope that rounding hides far out, beside %s, is not solved', async (_, input, x0) =>
    expect((await fit(input, { x0, maxIterations: 50 })).status).toMatch(/stalled|iteration-limit/),
  );

  it('separable samples meet the tolerance, with a warning', async () => {
    const { status, message, x } = await fit({ f: h.logistic({ A: [[1], [-2]], labels: [1, 0] }) });
    expect([status, 1 / (1 + Math.exp(x[0])) <= 1e-6]).toEqual(['solved', true]);
    expect(message).toMatch(/may have no minimiser/);
  });
});

describe('callbacks', () => {
  const bowl = { value: (x) => dot(x, x), gradient: (x) => x.map((entry) => 2 * entry), selfConcordance: 1 };
  /** Both callbacks go wrong from a certain call on. */
  function failing(fault, after) {
    let calls = 0;
    const wrap = (callback) => (x) => (calls++ < after ? callback(x) : fault(x));
    return h.smoothFunction({ ...bowl, value: wrap(bowl.value), gradient: wrap(bowl.gradient) });
  }
  const withConstants = ({ id, create }) =>
    create({ 'tensor-proximal': { lipschitz: 1 }, 'gradient-regularized-newton': { M: 1 } }[id]);

  it.each([{ id: 'the automatic choice', create: () => undefined }, ...METHODS])(
    '$id passes on their error, survives their NaN, and frees its memory',
    async (entry) => {
      const [acquire, release] = [vi.spyOn(Arena, 'acquire'), vi.spyOn(Arena.prototype, 'release')];
      const [error, options] = [
        new Error('mine'),
        { method: withConstants(entry), x0: [30, 40], tolerance: 0 },
      ];
      const raise = () => {
        throw error;
      };
      for (const after of [0, 3, 5]) {
        await expect(fit({ f: failing(raise, after) }, options)).rejects.toBe(error);
        expect(
          (
            await fit({ f: failing(() => Number.NaN, after) }, options).catch(({ name }) => ({
              status: name,
            }))
          ).status,
        ).toMatch(/stalled|diverged|InputError/);
      }
      expect(release.mock.calls.length).toBe(acquire.mock.calls.length);
      vi.restoreAllMocks();
    },
  );

  it('a trial outside the domain is rejected, although the formula of the gradient goes on', async () => {
    const f = h.smoothFunction({ value: ([x]) => x - Math.log(x), gradient: ([x]) => [1 - 1 / x] });
    expectNear((await fit({ f }, { x0: [1000] })).x, [1], 1e-8);
    expect(await fit({ f }, { x0: [-1] })).toMatchObject({
      status: 'diverged',
      message: expect.stringMatching(/value of f is not finite/),
    });
  });

  it('differences that drown in a huge value prove nothing', async () => {
    const f = h.smoothFunction({ value: ([x]) => 1e14 + (x - 1) ** 2 });
    expect((await fit({ f }, { x0: [3] })).status).toBe('stalled');
  });

  it.each([
    [
      'a dense Hessian',
      {
        hessian: () => [
          [2, 0],
          [0, 2],
        ],
      },
    ],
    ['its products', { hessianTimes: (_, d, out) => out.set(d.map((entry) => 2 * entry)) }],
  ])('%s gives an exact step', async (_, more) => {
    const options = { method: h.pureNewton(), x0: [3, 4], maxIterations: 1 };
    expectNear((await fit({ f: h.smoothFunction({ ...bowl, ...more }) }, options)).x, [0, 0], 1e-14);
  });

  it('without WGSL they stay off WebGPU, and say why', () =>
    expect(
      fit({ f: h.smoothFunction({ ...bowl, name: 'bowl' }) }, { x0: [1], backend: 'webgpu' }),
    ).rejects.toThrow(/'bowl' with JavaScript callbacks/));
});

it('a run that is stopped gives its best point', async () => {
  const stopper = new AbortController();
  const options = {
    x0: [9],
    signal: stopper.signal,
    onProgress: ({ iterations }) => iterations === 2 && stopper.abort(),
  };
  const { status, iterations, objective } = await fit({ f: h.exponential({ A: [[1], [-1]] }) }, options);
  expect([status, iterations, objective < Math.exp(8)]).toEqual(['aborted', 2, true]);
});

const A = [
  [1, 2],
  [3, 4],
];
const f = h.leastSquares({ A });
const own = h.smoothFunction({ value: (x) => dot(x, x) });
it.each([
  [() => h.minimize({ f: (x) => x }), /^f .*smoothFunction\(\{ value \}\)/],
  [() => h.minimize({ f, g: f }), /^g must be a term/],
  [() => h.minimize({ f, g: h.l1({ weight: [1] }) }), /^g has the dimension 1/],
  [() => h.minimize({ f, g: h.l1(), over: h.ball() }), /^over .*no cheap prox/],
  [() => h.minimize({ f, g: h.groupL1({ groups: [[2]] }) }), /entry 2 in a group/],
  [() => fit({ f: own }), /^dimension must be given/],
  [() => h.groupL1({ groups: [[0, 1], [1]] }), /must not overlap/],
  [() => h.l1({ weight: [1, -1] }), /^weight\[1\] must not be negative/],
  [() => h.leastSquares({ A, b: [1, Number.NaN] }), /^b\[1\] must be finite/],
  [() => h.logistic({ A: [[1], [2], [3]], labels: [1, 2, 3] }), /use multinomial/],
  [() => h.quadratic({ Q: A }), /must be symmetric/],
  [
    () =>
      h.quadratic({
        Q: [
          [1, 2],
          [2, 1],
        ],
      }),
    /semidefinite/,
  ],
  [() => h.violations({ A, power: 1 }), /^power .*at least 2/],
  [() => h.matrixScaling({ K: A, rowSums: 1, columnSums: 2 }), /add up to 4, but rowSums to 2/],
  [
    () =>
      h.matrixBalancing({
        K: [
          [1, 2],
          [-3, 4],
        ],
      }),
    /^K\[1\] has -3 in column 0/,
  ],
  [() => h.sumOf([f, h.quadratic({ c: [1] })]), /^terms\[1\] takes 1 entries/],
  [() => h.sumOf([f], [-1]), /^weights\[0\]/],
  [() => h.smoothFunction({ value: () => 1, grad() {} }), /^grad is not among/],
  [() => h.tensorMethod({ order: 4 }), /^order must be 2 or 3/],
  [() => fit({ f: own }, { x0: [1], method: h.qscNewton() }), /^M must be given.*qscNewtonAdaptive/],
  [() => fit({ f, g: h.l1() }, { x0: [9, 9], method: h.pureNewton({ metric: h.identity(2) }) }), /^metric /],
])('refuses bad input %#', async (action, message) => {
  const attempt = (async () => action())();
  await expect(attempt).rejects.toThrow(h.InputError);
  await expect(attempt).rejects.toThrow(message);
});

describe('zeros that a callback did not mean', () => {
  const value = (x) => (x[0] - 1) ** 2 + (x[1] - 2) ** 2;
  const slope = (x) => [2 * (x[0] - 1), 2 * (x[1] - 2)];
  it.each([
    [/another object/, (x) => ({ data: slope(x) })],
    [/returned nothing/, (x) => void slope(x)],
    [/only zeros where value has a slope/, (x, _out) => void slope(x)],
  ])('are refused: %s', (message, gradient) =>
    expect(h.solve(h.minimize({ f: h.smoothFunction({ value, gradient, dimension: 2 }) }))).rejects.toThrow(
      message,
    ),
  );

  it('but true zeros pass, at a minimum and on a flat', async () => {
    const atMinimum = h.smoothFunction({ value, gradient: slope });
    const hinge = h.smoothFunction({
      value: (x) => Math.max(x[0] - 1, 0) ** 2,
      gradient: (x) => [2 * Math.max(x[0] - 1, 0), 0],
    });
    for (const f of [atMinimum, hinge])
      expect((await h.solve(h.minimize({ f }), { x0: [1, 2] })).status).toBe('solved');
  });
});

describe('entries of very different sizes', () => {
  it('a small column is not taken for a ray', async () => {
    const f = h.sumOf([
      h.leastSquares({
        A: [
          [1e8, 1e-7],
          [1e8, 0],
        ],
        b: [0, 0],
      }),
      h.quadratic({ c: [0, -1] }),
    ]);
    expect((await h.solve(h.minimize({ f }))).status).not.toBe('unbounded');
  });

  it.each([
    [
      /symmetric/,
      [
        [1e14, 0, 0],
        [0, 1, 1],
        [0, 0, 1],
      ],
    ],
    [
      /semidefinite/,
      [
        [1e14, 0, 0],
        [0, 1, 2],
        [0, 2, 1],
      ],
    ],
  ])('a large entry of Q hides no fault: %s', (message, Q) =>
    expect(() => h.quadratic({ Q })).toThrow(message),
  );

  it('a gradient whose square overflows is still finite', async () => {
    const { residual } = await h.solve(h.minimize({ f: h.quadratic({ c: [3e200, 4e200] }) }), {
      maxIterations: 0,
    });
    expect(residual / 5e200).toBeCloseTo(1, 12);
  });
});

it('a function that ends at the edge of its set needs no Hessian', SLOW, async () => {
  const c = [1, -1, 2, -0.5];
  const f = h.smoothFunction({
    value: (x) => x.reduce((sum, entry, j) => sum + entry ** 2.5 - c[j] * entry, 0),
    gradient: (x) => x.map((entry, j) => 2.5 * entry ** 1.5 - c[j]),
  });
  const { status, x } = await h.solve(h.minimize({ f, over: h.box({ lower: 0 }), dimension: 4 }));
  expect(status).toBe('solved');
  for (const [j, entry] of x.entries()) expect(entry).toBeCloseTo((Math.max(c[j], 0) / 2.5) ** (2 / 3), 5);
});
