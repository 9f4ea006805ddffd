import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { levelBall, table } from '../../bench/papers/instances.js';
import {
  affineSubspace,
  ball,
  box,
  cartesianProduct,
  convexSet,
  ellipsoid,
  halfSpace,
  hyperplane,
  l1Ball,
  levelSet,
  point,
  secondOrderCone,
  simplex,
  slab,
  solidSimplex,
  symmetricL1Ball,
} from '../../src/index.js';
import { Family } from '../../src/sets/family.js';
import { runAndRead, upload, using, VARIANTS } from '../support/backends.js';
import { dot, expectNear, randomVector, squaredDistance } from '../support/numbers.js';
import { slowIf } from '../support/slow.js';

const minus = (a, b) => a.map((v, j) => v - b[j]);
const reflection = (u) =>
  table(u.length, (i) => table(u.length, (j) => Number(i === j) - (2 * u[i] * u[j]) / dot(u, u)));

/** Each makes a set of length n >= 4 from a seed. */
const KINDS = {
  box: (n, s) => box({ lower: randomVector(n, s).map((v) => (v > 0.5 ? -Infinity : v - 1)), upper: 0.5 }),
  point: (n, s) => point(randomVector(n, s)),
  ball: (n, s) => ball({ center: randomVector(n, s), radius: 1 + (s % 3) }),
  halfSpace: (n, s) => halfSpace({ normal: randomVector(n, s), offset: -0.2 }),
  hyperplane: (n, s) => hyperplane({ normal: randomVector(n, s), offset: 1 }),
  slab: (n, s) => slab({ normal: randomVector(n, s), lower: -0.5, upper: 0.25 }),
  affineSubspace: (n, s) =>
    affineSubspace({ A: [randomVector(n, s), randomVector(n, s + 1), randomVector(n, s)], b: [1, 2, 1] }),
  simplex: (_, s) => simplex({ total: 1 + (s % 2) }),
  solidSimplex: (_, s) => solidSimplex({ total: s % 3 ? 1 : 1e4 }),
  l1Ball: (n, s) => l1Ball({ center: randomVector(n, s), radius: s % 5 ? 2 : 1e4 }),
  secondOrderCone: () => secondOrderCone(),
  ellipsoid: (n, s) =>
    ellipsoid({
      center: 0.25,
      radii: randomVector(n, s).map((v) => 10 ** v),
      axes: n < 50 ? reflection(randomVector(n, s + 1)) : undefined,
    }),
  product: (n, s) =>
    cartesianProduct({ sets: [ball(), KINDS.box(1, s), secondOrderCone()], dimensions: [n - 3, 1, 2] }),
  own: (_, s) =>
    convexSet({
      project: (x) => x.map((v) => Math.min(v, s % 2)),
      data: [s % 2],
      wgsl: 'fn project(j: u32) -> f32 { return min(x(j), data(0)); }',
    }),
};

describe.each(Object.entries(KINDS))('%s', (kind, make) => {
  it('has an idempotent and firmly nonexpansive projection, which leaves a normal', () => {
    const seeds = fc.integer({ min: 1, max: 1e6 });
    const property = fc.property(
      fc.integer({ min: 4, max: 12 }),
      seeds,
      fc.constantFrom(0.1, 3, 100),
      (n, seed, size) => {
        const set = make(n, seed);
        const [x, y] = [1, 2].map((k) => randomVector(n, 7 * seed + k).map((v) => size * v));
        const [p, q] = [set.project(x), set.project(y)];
        expectNear(set.project(p), p, 1e-11);
        expect(squaredDistance(p, q)).toBeLessThanOrEqual(dot(minus(p, q), minus(x, y)) + 1e-9);
        expect(dot(minus(x, p), minus(q, p))).toBeLessThanOrEqual(1e-9);
        expect(set.distance(x) ** 2).toBeCloseTo(squaredDistance(x, p), 8);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  describe.each(VARIANTS)('on $name', ({ name, open }) => {
    it.each([
      [1, 5],
      [1, 333],
      [67, 5],
      [3, 333],
    ])(
      '%i of length %i match the host, and their Jacobians match differences',
      slowIf(name === 'webgpu, software variants'),
      async (count, n) => {
        const sets = table(count, (s) => make(n, s + 1));
        const [z, d] = [randomVector(count * n, 98).map((v) => 2 * v), randomVector(count * n, 99)];
        const residualAt = (t) =>
          sets.flatMap((set, k) => {
            const v = z.map((entry, j) => entry + t * d[j]).subarray(k * n, (k + 1) * n);
            return [...minus(v, set.project(v))];
          });
        const [r, bent] = await using(open, (backend) => {
          const { batch } = new Family(
            backend,
            sets.map((set) => [set]),
            n,
            'exact',
          );
          const [at, along, ...outs] = [z, d, z, z].map((values) => upload(backend, values));
          // The first call leaves a stale state behind.
          return runAndRead(
            backend,
            [
              batch.residual(along, outs[0]),
              batch.residual(at, outs[0]),
              batch.curvature(at, along, outs[1]),
            ],
            ...outs,
          );
        });
        const isCpu = name.startsWith('cpu');
        expectNear(r, residualAt(0), isCpu ? 1e-12 : 2e-5);
        const differences = minus(residualAt(1e-7), residualAt(-1e-7)).map((v) => v / 2e-7);
        // A user's set has only differences of its own, which in f32 are coarse near a kink.
        if (kind === 'own' && !isCpu)
          expect(squaredDistance(bent, differences)).toBeLessThan(0.01 * dot(d, d));
        else expectNear(bent, differences, isCpu ? 1e-6 : 1e-4);
      },
    );
  });
});

it('projects known points', () => {
  expectNear(simplex().project([0.5, 2, 1.5]), [0, 0.75, 0.25], 1e-15);
  expectNear(l1Ball({ radius: 1 }).project([-2, 0.5, 1.5]), [-0.75, 0, 0.25], 1e-15);
  expectNear(secondOrderCone().project([3, 4, 1]), [1.8, 2.4, 3], 1e-15);
  expectNear(
    ellipsoid({
      radii: [1, 2],
      axes: [
        [0, 1],
        [1, 0],
      ],
      center: [1, 0],
    }).project([9, 0]),
    [3, 0],
    1e-14,
  );
  expectNear(affineSubspace({ A: [[1, 1]], b: [2] }).project([0, 0]), [1, 1], 1e-15);
  expectNear(halfSpace({ normal: [0, 1e200], offset: 0 }).project([1, 2]), [1, 0], 1e-15);
  expect(levelBall([0, 0], 1).distance([2, 0])).toBe(0.75);
});

describe.each(VARIANTS)('on $name', ({ name, open }) => {
  const accuracy = name.startsWith('cpu') ? 1e-12 : 2e-5;
  const [base, v] = [Float64Array.of(3, 0, 1, 0), Float64Array.of(2, 2, -1, 1)];

  async function weightedResidual(sets, treatment, weights) {
    const [out] = await using(open, (backend) => {
      const family = new Family(
        backend,
        sets.map((set) => [set]),
        4,
        treatment,
      );
      const [at, point, w, sum] = [base, v, weights, v].map((values) => upload(backend, values));
      return runAndRead(backend, [family.linearise(at), family.measure(point), family.combine(w, sum)], sum);
    });
    return out;
  }

  it('sets of all kinds, mixed, keep their order', async () => {
    const sets = [1, 2].flatMap((s) => [
      ...Object.values(KINDS).map((make) => make(4, s)),
      levelBall([s, 0, 0, 0], 0.5),
    ]);
    const weights = randomVector(sets.length, 1);
    const expected = table(4, (j) =>
      sets.reduce((sum, set, i) => sum + weights[i] * (v[j] - set.nearest(v, base)[j]), 0),
    );
    expectNear(await weightedResidual(sets, 'exact', weights), expected, accuracy);
  });

  it("a ball's outer ball is the ball itself, and a tiny modulus gives the half-space", async () => {
    expectNear(
      await weightedResidual([levelBall([0, 0, 0, 0], 1, 2)], 'balls', [1]),
      minus(v, ball().project(v)),
      accuracy,
    );
    const flat = await weightedResidual([levelBall([0, 0, 0, 0], 0.1, 1e-13)], 'balls', [1]);
    expectNear(flat, minus(v, levelBall([0, 0, 0, 0], 0.1).nearest(v, base)), accuracy);
  });

  it('a set with a projection serves as the level set of its distance', async () => {
    const set = ball();
    const twin = levelSet({
      value: (x) => set.distance(x),
      subgradient: (x) => minus(x, set.project(x)).map((e) => e / set.distance(x)),
    });
    expectNear(await weightedResidual([set], 'half-spaces', [1]), minus(v, twin.nearest(v, base)), accuracy);
  });
});

it.each([
  [/lower\[1\] is 3/, () => box({ lower: [0, 3], upper: 2 })],
  [/centre is not among/, () => ball({ centre: [0] })],
  [/radius must be/, () => ball({ radius: -1 })],
  [/center\[0\] must be finite/, () => l1Ball({ center: [Number.NaN] })],
  [/normal is 0/, () => halfSpace({ normal: [0, 0], offset: -1 })],
  [/offset must be a number/, () => hyperplane({ normal: [1] })],
  [
    /b\[1\] contradicts/,
    () =>
      affineSubspace({
        A: [
          [1, 1],
          [2, 2],
        ],
        b: [1, 3],
      }),
  ],
  [/radii\[0\] must be above 0/, () => ellipsoid({ radii: [0] })],
  [
    /axes must be/,
    () =>
      ellipsoid({
        radii: [1, 1],
        axes: [
          [1, 1],
          [0, 1],
        ],
      }),
  ],
  [/sets\[0\] does not show its dimension/, () => cartesianProduct({ sets: [simplex()] })],
  [/subgradient must be a function/, () => levelSet({ value: () => 0 })],
  [/wgsl must define fn project/, () => convexSet({ project() {}, wgsl: 'fn other() {}' })],
  [/x must have 2 entries/, () => point([1, 2]).project([1])],
])('refuses bad input: %s', (complaint, action) => expect(action).toThrow(complaint));

it.each(VARIANTS)('symmetric l1 balls drop the skew part, and then cut a threshold, on $name', ({ open }) =>
  using(open, async (backend) => {
    const sets = [2, 100].map((radius) => symmetricL1Ball({ size: 2, radius }));
    const [z, d] = [
      [3, 4, 0, 0.5],
      [1, 1, 0, 0],
    ];
    expectNear(sets[0].project(z), [4 / 3, 1 / 3, 1 / 3, 0], 1e-15);
    const { batch } = new Family(
      backend,
      sets.map((set) => [set]),
      4,
      'exact',
    );
    const [at, along, ...outs] = [z, d, z, z].map((values) => upload(backend, [...values, ...values]));
    const step = [batch.residual(at, outs[0]), batch.curvature(at, along, outs[1])];
    const [r, bent] = await runAndRead(backend, step, ...outs);
    expectNear(r, [5 / 3, 11 / 3, -1 / 3, 0.5, 0, 2, -2, 0], 1e-6);
    expectNear(bent, [2 / 3, 7 / 6, 1 / 6, 0, 0, 0.5, -0.5, 0], 1e-6);
  }),
);
