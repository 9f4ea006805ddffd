/** Other forms and cones, awkward units, problems with no minimiser, and bad input. */
import { describe, expect, it } from 'vitest';
import { Draws } from '../../../bench/papers/draws.js';
import * as h from '../../../src/index.js';
import { BACKENDS } from '../../support/backends.js';
import { cpuMayFinishFrom } from '../../support/hand-over.js';
import { gradientOf, outer, P, Q, SIGNAL, table, termsOf, X_OF_Q } from '../../support/instances/quartic.js';
import { dot, expectNear, toSparse } from '../../support/numbers.js';

const orthant = h.box({ lower: 0 });
const draws = new Draws(1);
const [A, c] = [draws.normalRows(48, 8), draws.normal(8)];
const upToSign = (x, like) => x.map((entry) => entry * Math.sign(dot(like, x)));

async function solved(problem, options = {}) {
  const result = await h.solve(problem, options);
  expect(result.status, result.message).toBe('solved');
  return result;
}

describe.each(BACKENDS)('on %s', (backend) => {
  // f32 reaches this by itself, so the CPU cannot cover for a faulty shader.
  async function alone(problem, method?) {
    const result = await solved(problem, { backend, method, tolerance: 1e-5 });
    expect(new Set(result.stages.map((stage) => stage.backend))).toEqual(new Set([backend]));
    return result;
  }

  it('groups of rows, in the norm of their weights', async () => {
    const { x } = await alone(h.convexQuartic({ A: toSparse(A), c, groupSize: 3 }), h.lewisWeightsDamped());
    expectNear(gradientOf(A, x, 3), c, 1e-4);
  });

  it('the Gram form', async () => {
    const { x } = await alone(h.convexQuartic({ c: [4, 0, 0, 0, 32, 0], rank: 2 }));
    expectNear(x, [1, 0, 0, 0, 2, 0], 2e-4);
  });

  it('the second-order cone', async () => {
    const over = h.secondOrderCone();
    const { x } = await alone(h.convexQuartic({ A, c, over }));
    const slope = gradientOf(A, x).map((entry, j) => entry - c[j]);
    expectNear([over.distance(x), over.distance(slope), dot(slope, x)], [0, 0, 0], 1e-4);
    expect(Math.hypot(...slope)).toBeGreaterThan(0.1);
  });

  it('data far outside the range of f32', async () => {
    const problem = h.convexQuartic({ A: h.scaled(Q.A, 1e-45), c: Q.c.map((entry) => entry * 1e-60) });
    const { x } = await alone(problem);
    expectNear(
      x.map((entry) => entry / 1e40),
      X_OF_Q,
      1e-4,
    );
  });

  it('a nonnegative factorisation', async () => {
    const M = outer([1, 2, 0, 1, 0, 1, 3, 0], 4);
    const { x } = await alone(h.quadraticInverse({ M, rank: 2, over: orthant }));
    expectNear(outer(x, 4).flat(), M.flat(), 1e-3);
    expect(Math.min(...x)).toBeGreaterThanOrEqual(0);
  });

  it('a ray', async () => {
    // The residual grows along a ray, which is finished in f64.
    cpuMayFinishFrom(Infinity);
    const { status, ray } = await h.solve(h.convexQuartic({ A: [[1, -2]], c: [1, 1] }), { backend });
    expect(status).toBe('unbounded');
    expectNear(ray, [1, 0.5], 1e-12);
  });
});

describe('convex quartics', () => {
  it('a box of mixed signs keeps exact zeros', async () => {
    const over = h.box({ lower: [0, -Infinity, -Infinity, 0], upper: [Infinity, 0, Infinity, 0] });
    const { x } = await solved(h.convexQuartic({ A: h.identity(4), c: [-4e9, -32, 4, 4], over }), {
      tolerance: 1e-10,
    });
    expectNear(x, [0, -2, 1, 0], 1e-8);
    expect([x[0], x[3]]).toEqual([0, 0]);
  });

  it('the units of the unknowns do not matter', async () => {
    const units = [1e-9, 1, 1e9];
    const inUnits = (row) => row.map((entry, j) => entry * units[j]);
    const { x } = await solved(h.convexQuartic({ A: Q.A.map(inUnits), c: inUnits(Q.c) }));
    expectNear(inUnits(x), X_OF_Q, 1e-5);
  });

  it('the automatic choice preconditions an ill-conditioned A', async () => {
    const [hilbert, pull] = [table(12, (i) => table(4, (j) => 1 / (i + j + 1))), c.slice(4)];
    const problem = h.convexQuartic({ A: hilbert, c: pull });
    const { x } = await solved(problem, { maxIterations: 100 });
    expectNear(gradientOf(hilbert, x), pull, 1e-5);
    const method = h.homogenizedAgdRestart({ restart: 'adaptive', preconditioner: 'diagonal' });
    expect((await h.solve(problem, { method, maxIterations: 1000 })).status).toBe('iteration-limit');
  });

  it.each([undefined, h.lewisWeights()])('an operator serves as A %#', async (method) => {
    const [apply, adjoint] = [
      (x) => Q.A.map((row) => dot(row, x)),
      (y) =>
        table(3, (j) =>
          dot(
            Q.A.map((row) => row[j]),
            y,
          ),
        ),
    ];
    const problem = h.convexQuartic({ A: h.operator({ rows: 6, cols: 3, apply, adjoint }), c: Q.c });
    expectNear((await solved(problem, { method })).x, X_OF_Q, 1e-5);
  });

  it('a solver takes a new c', async () => {
    const solver = h.createSolver(h.convexQuartic(Q), { method: h.lewisWeightsDamped(), tolerance: 1e-10 });
    await solver.solve();
    const { x } = await solver.solve({ c: Q.c.map((entry) => -8 * entry) });
    solver.dispose();
    expectNear(
      x,
      X_OF_Q.map((entry) => -2 * entry),
      1e-8,
    );
  });

  it.each([
    ['c is 0', { A: Q.A, c: [0, 0, 0] }],
    ['c points out of the cone', { A: Q.A, c: [-1, 0, -2], over: orthant }],
    ['A is 0 too', { A: [[0, 0, 0]], c: [0, 0, 0] }],
  ])('0 is the answer where %s', async (_, input) => {
    expectNear((await solved(h.convexQuartic(input), { x0: [1, 2, 3] })).x, [0, 0, 0], 0);
  });

  const dependent = A.map((row) => [...row, row[0] + row[1]]);
  describe.each([undefined, h.homogenizedAgdRestart(), h.lewisWeights(), h.lewisWeightsQuartic()])(
    '$id',
    (method) => {
      it.each([
        ['a dependent column', dependent, [...c, 10]],
        ['too few rows', A.slice(0, 3), c],
        ['a column of zeros, however small its c', [[1, 0]], [1, 1e-30]],
      ])('finds the ray of %s', async (_, rows, pull) => {
        const { status, ray } = await h.solve(h.convexQuartic({ A: rows, c: pull }), { method });
        expect(status).toBe('unbounded');
        expect(dot(pull, ray)).toBeGreaterThan(0);
        expectNear(
          rows.map((row) => dot(row, ray)),
          table(rows.length, () => 0),
          1e-12,
        );
      });

      it('solves a singular problem that is bounded', async () => {
        const pull = [...c, c[0] + c[1]];
        const { x } = await solved(h.convexQuartic({ A: dependent, c: pull }), { method });
        expectNear(gradientOf(dependent, x), pull, 1e-5);
      });
    },
  );

  it('a ray must lie in the cone', async () => {
    const input = { A: [[1, 1]], c: [4, 1] };
    expect((await h.solve(h.convexQuartic(input))).status).toBe('unbounded');
    expectNear((await solved(h.convexQuartic({ ...input, over: orthant }))).x, [1, 0], 1e-6);
  });

  it('a tiny column is no ray', async () => {
    const { x } = await solved(h.convexQuartic({ A: h.diagonal([1, 1e-15]), c: [4, 4] }));
    expect(x[1] / 1e20).toBeCloseTo(1, 5);
  });
});

describe('quadratic inverse problems', () => {
  it('its own start finds a signal from three measurements an unknown', async () => {
    const [rows, signal] = [draws.normalRows(120, 40), draws.normal(40)];
    const { x, message } = await solved(h.quadraticInverse({ A: rows, d: termsOf(rows, signal) }));
    expectNear(upToSign(x, signal), signal, 1e-3);
    expect(message).toMatch(/stationary point/);
  });

  it.each([0, 1e-100, 1e20])('a start of the size %d is not taken for an answer', async (size) => {
    const { x } = await solved(h.quadraticInverse(P), { x0: [size, size, size] });
    expectNear(upToSign(x, SIGNAL), SIGNAL, 1e-4);
  });

  it('points are placed from their distances', async () => {
    const points = [0, 0, 3, 0, 0, 4, 1, 1];
    const pairs = table(4, (i) => table(i, (j) => [i, j])).flat();
    const rows = pairs.flatMap(([i, j]) =>
      [0, 1].map((k) => table(8, (l) => (l === 2 * i + k) - (l === 2 * j + k))),
    );
    const d = termsOf(rows, points, 2);
    const { x } = await solved(h.quadraticInverse({ A: toSparse(rows), d, groupSize: 2 }));
    expectNear(termsOf(rows, x, 2), d, 1e-3);
  });

  it.each([undefined, h.quarticDc(), h.quarticBregman()])(
    'noise may make d negative, for $id',
    async (method) => {
      const rows = draws.normalRows(100, 3);
      const d = termsOf(rows, SIGNAL).map((term, i) => term + Math.sin(i * i));
      expect(Math.min(...d)).toBeLessThan(0);
      const { x } = await solved(h.quadraticInverse({ A: rows, d }), { method, tolerance: 1e-11 });
      expectNear(gradientOf(rows, x, 1, d), [0, 0, 0], 1e-6);
      expectNear(upToSign(x, SIGNAL), SIGNAL, 0.1);
    },
  );

  it('an indefinite M leaves a column unused', async () => {
    const { objective } = await solved(h.quadraticInverse({ M: h.diagonal([4, -3, -5]), rank: 2 }));
    expect(objective).toBeCloseTo(34, 8);
  });

  it.each([0, -1])('0 is the answer where d is %d times the squares', async (sign) => {
    const { x } = await solved(h.quadraticInverse({ A: P.A, d: P.d.map((term) => sign * term) }), {
      x0: [1, 1, 1],
    });
    expectNear(x, [0, 0, 0], 0);
  });

  it('steps that tend to 0 arrive', async () => {
    expectNear((await solved(h.quadraticInverse({ M: h.diagonal([-1, -2]), rank: 1 }))).x, [0, 0], 0);
  });

  it('a sample that is too small claims nothing', async () => {
    const method = h.quarticBregman({ sample: [0] });
    const { status } = await h.solve(h.quadraticInverse(P), { method, x0: [1, 1, 1], maxIterations: 50 });
    expect(['stalled', 'iteration-limit']).toContain(status);
  });

  it('a solver takes a new d', async () => {
    const solver = h.createSolver(h.quadraticInverse(P));
    await solver.solve();
    const { x } = await solver.solve({ d: P.d.map((term) => 4 * term) });
    solver.dispose();
    expectNear(upToSign(x, SIGNAL), [2, -1, 4], 1e-4);
  });
});

const convex = (changes) => h.convexQuartic({ ...Q, ...changes });
const by = (method, problem) => () => h.solve(problem, { method });

it.each([
  [() => h.convexQuartic({ c: [1] }), /^A must be given, or else rank/],
  [() => convex({ c: [1, 2] }), /^c must have 3 entries/],
  [() => convex({ c: [1, Number.NaN, 2] }), /^c\[1\] must be finite/],
  [() => convex({ groupSize: 4 }), /^groupSize must divide the 6 rows/],
  [() => convex({ rank: 1 }), /^rank cannot be given together with A/],
  [() => convex({ A: undefined, rank: 2 }), /^rank must divide the 3 entries/],
  [() => convex({ b: [1] }), /^b is not among the fields/],
  [() => convex({ over: h.ball({ radius: 1e9 }) }), /^over must be a cone/],
  [() => convex({ over: h.box({ lower: 1e-12 }) }), /^over must be a cone/],
  [() => convex({ over: h.box({ lower: [0, 0] }) }), /^over has the dimension 2/],
  [by(undefined, convex({ A: [[1, 1e200, 1]] })), /^A has a column, number 1/],
  [() => h.quadraticInverse({ A: P.A }), /^d must be an array/],
  [() => h.quadraticInverse({ ...P, groupSize: 2 }), /^d must have 6 entries/],
  [() => h.quadraticInverse({ A: [[1]], d: [1e-200] }), /^d must have a norm from/],
  [() => h.quadraticInverse({ M: Q.A, rank: 1 }), /^M must be square/],
  [() => h.quadraticInverse({ M: Q.A.slice(3), rank: 1 }), /^M must be symmetric/],
  [() => h.quadraticInverse({ M: [[1]] }), /^rank must be a whole number/],
  [() => h.quadraticInverse({ M: [[1]], rank: 1, d: [1] }), /^d needs A/],
  [() => h.homogenizedGd({ preconditioner: 'best' }), /^preconditioner must be one of/],
  [() => h.homogenizedAgd({ restart: 'adaptive' }), /^restart is not among the options/],
  [() => h.lewisWeights({ power: 2 }), /^power must be above 1 and below 2/],
  [() => h.lewisWeightsQuartic({ omega: 1 }), /^omega must be above 1/],
  [() => h.quarticBregman({ step: 0 }), /^step must be/],
  [
    by(h.quarticBregman({ sample: [12] }), h.quadraticInverse(P)),
    /^sample\[0\] must be a whole number from 0 to 11/,
  ],
  [by(h.lewisWeights(), convex({ over: orthant })), /cannot be used with `over`/],
  [by(h.lewisWeights(), convex({ A: undefined, rank: 1 })), /this problem has no A/],
  [by(h.quarticDc(), convex()), /solves a quadraticInverse, not a convexQuartic/],
])('bad input %#', async (action, message) => {
  const error = await (async () => action())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(h.InputError);
  expect(error.message).toMatch(message);
});
