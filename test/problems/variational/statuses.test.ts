/** Maps that are not monotone, problems with no solution, and bad input. */
import { describe, expect, it } from 'vitest';
import * as h from '../../../src/index.js';
import { cube, cycleCut, game } from '../../support/instances/variational.js';
import { methodsWhere } from '../../support/known.js';

const METHODS = [
  { id: 'the automatic choice', create: () => undefined },
  ...methodsWhere(({ problems }) => problems.includes('variationalInequality')),
];
const limits = { maxIterations: 300, backend: 'cpu' };

describe.each(METHODS)('$id', ({ create }) => {
  it('claims no more than is true of a map that is not monotone', async () => {
    const F = ([a, b]) => [1 - a + 3 * b, -3 * a - b];
    const { status, x } = await h.solve(h.variationalInequality({ F, dimension: 2 }), {
      method: create(),
      ...limits,
    });
    expect(status === 'solved').toBe(Math.hypot(...F(x)) <= 1e-6);
  });

  it('claims nothing where there is no solution', async () => {
    const problem = h.variationalInequality({ F: h.affineMap({ b: [1, -1] }), over: h.box({ lower: 0 }) });
    const { status } = await h.solve(problem, { method: create(), ...limits });
    expect(['stalled', 'diverged', 'iteration-limit']).toContain(status);
  });

  it('passes on what a callback throws', async () => {
    let calls = 0;
    const F = (x) => {
      if (++calls > 4) throw new RangeError('mine');
      return x.map((entry) => entry ** 3 - 0.3);
    };
    const problem = h.variationalInequality({ F, over: cube, dimension: 2 });
    await expect(h.solve(problem, { method: create() })).rejects.toThrow(RangeError);
  });
});

it.each([h.pegProx(), undefined])('the message names a map that is not monotone %#', async (method) => {
  const F = h.affineMap({ A: h.diagonal([-1, -2]), b: 1 });
  const { status, message } = await h.solve(h.variationalInequality({ F }), {
    method,
    maxIterations: 50,
  });
  expect([status, message]).toEqual(['iteration-limit', expect.stringMatching(/not monotone/)]);
});

it('pairs with no common zero are not solved', async () => {
  const pairs = [0, 1].map((b) => ({ F: h.affineMap({ A: [[1]], b }) }));
  const { status, residuals } = await h.solve(h.inclusion({ pairs }), limits);
  expect(status).not.toBe('solved');
  expect(residuals[0] + residuals[1]).toBeGreaterThan(0.999);
});

it.each([h.point([-1]), h.box({ upper: -1 }), h.halfSpace({ normal: [1], offset: -1 })])(
  'a constraint does not vanish in the rounding of a huge multiplier %#',
  async (F) => {
    const problem = h.saddlePoint({ G: h.box({ lower: 0 }), F, K: [[1, 1]] });
    for (const options of [{}, { x0: [0, 0, 1e20] }])
      expect((await h.solve(problem, { ...options, maxIterations: 1500 })).status).not.toBe('solved');
  },
);

const F = h.affineMap({ A: h.identity(2), b: [1, 1.5] });
const inside = (over, x0) => h.solve(h.inclusion({ F, over }), { method: h.gnDamped(), x0 });
it.each([
  [() => inside(cube, [2, 0]), /^x0 must lie strictly inside/],
  [() => inside(cube, [1, 0]), /^x0 must lie strictly inside/],
  [() => inside(h.secondOrderCone(), [2, 1]), /^x0 must lie strictly inside/],
  [() => inside(h.simplex(), [0.1, 0.3]), /^x0 .*total/],
  [() => h.solve(cycleCut(3), { method: h.gnDual(), x0: [0, 0, 0] }), /^x0 must lie strictly inside/],
  [() => h.affineMap({ A: [[1, 2]] }), /^A must be square/],
  [() => h.variationalInequality({ F: [[1]] }), /^F must be a callback/],
  [() => h.variationalInequality({ F, over: h.box({ lower: [0, 0, 0] }) }), /^over has the dimension 3/],
  [() => h.solve(h.variationalInequality({ F: (x) => x })), /^dimension must be given/],
  [() => h.solve(h.variationalInequality({ F: () => [1], dimension: 2 })), /^F must give 2 numbers/],
  [() => h.inclusion({ pairs: [] }), /^pairs must not be empty/],
  [() => h.inclusion({ pairs: [{ F, G: 1 }] }), /^pairs\[0\]\.G must be a term/],
  [() => h.saddlePoint({ K: [[1]] }), /^F must be a term/],
  [() => h.saddlePoint({ F: h.point([1, 2]), K: [[1]] }), /^F has the dimension 2, but Kx has 1/],
  [() => h.solve(game, { x0: [1] }), /^x0/],
  [() => h.pdps({ accelerated: true, inertia: 0.1 }), /only one of/],
  [() => h.pegProx({ alpha: 0.5 }), /^alpha/],
  [() => h.perseus({ order: 4 }), /^order/],
])('refuses bad input %#', async (action, message) => {
  const attempt = (async () => action())();
  await expect(attempt).rejects.toThrow(h.InputError);
  await expect(attempt).rejects.toThrow(message);
});
