/** Each function on each back end, against its own f64 form and against differences. */
import { describe, expect, it } from 'vitest';
import { indicatorOf } from '../../src/functions/proximable/indicator.js';
import * as h from '../../src/index.js';
import { scalars, vectors } from '../../src/kernels/allocate.js';
import { ResidentMatrix } from '../../src/operators/resident.js';
import { runAndRead, upload, using, VARIANTS } from '../support/backends.js';
import { gram, matrix } from '../support/instances/minimize.js';
import { dot, expectNear, randomVector, toSparse } from '../support/numbers.js';

const [m, n] = [37, 6];
const entries = randomVector(m * n, 1);
const A = matrix(m, n, (i, j) => entries[i * n + j]);
const sparse = toSparse(A.map((row) => row.map((entry) => (entry > -0.3 ? entry : 0))));
const b = randomVector(m, 2);
const signs = b.map(Math.sign);
const cosh = {
  value: (x) => x.reduce((sum, entry) => sum + Math.cosh(entry), 0),
  gradient: (x) => x.map(Math.sinh),
};

const FUNCTIONS = {
  'least squares': h.leastSquares({ A, b }),
  'a quadratic': h.quadratic({ Q: gram(A), c: b.slice(0, n) }),
  'logistic, with a ridge': h.logistic({ A: sparse, labels: signs, ridge: [1, 2, 3, 0, 0, 1] }),
  'logistic, matrix-free': h.logistic({ A: h.composed([A, h.identity(n)]), labels: signs }),
  multinomial: h.multinomial({
    A: A.map((row) => row.slice(0, 2)),
    labels: b.map((_, i) => 10 * (i % 4)),
    ridge: 0.1,
  }),
  exponential: h.exponential({ A: sparse, b, c: b.slice(0, n) }),
  'a soft maximum': h.softMaximum({ A, b, mu: 0.7 }),
  'squared violations': h.violations({ A, upper: b }),
  'violations to the power 3.5': h.violations({ A, lower: -0.2, upper: 0.1, power: 3.5 }),
  scaling: h.matrixScaling({
    K: [
      [1, 0, 2, 3],
      [0.5, 4, 0, 1],
    ],
  }),
  balancing: h.matrixBalancing({ K: matrix(n, n, (i, j) => Math.abs(A[i][j])) }),
  'a weighted sum of compositions': h.sumOf(
    [h.composition({ f: h.softMaximum({ A }), A: A.slice(0, n), b: 0.5 }), h.leastSquares({ A })],
    [3, 0.1],
  ),
  'callbacks with WGSL': h.sumOf(
    [
      h.smoothFunction({
        ...cosh,
        selfConcordance: 1,
        wgsl: 'fn gradient(j: u32) -> f32 { return sinh(x(j)); }',
      }),
    ],
    [2],
  ),
};
const [x, d] = [3, 4].map((seed) => randomVector(n, seed).map((entry) => entry / 2));
const along = (t) => x.map((entry, j) => entry + t * d[j]);

it('the models have the values of their formulas', () => {
  const u = A.map((row) => dot(row, x));
  const sum = (term) => u.reduce((total, entry, i) => total + term(entry, i), 0);
  const [first, second] = [x.slice(0, 3), x.slice(3)];
  const scores = A.map((row) => [dot(row.slice(0, 3), first), dot(row.slice(0, 3), second), 0]);
  const pairs = [
    [h.leastSquares({ A, b }), sum((entry, i) => (entry - b[i]) ** 2 / 2)],
    [h.quadratic({ Q: gram(A), c: d }), sum((entry) => entry ** 2 / 2) + dot(d, x)],
    [
      h.logistic({ A, labels: signs.map((sign) => sign + 8), ridge: 3 }),
      sum((entry, i) => Math.log(1 + Math.exp(-signs[i] * entry))) / m + 1.5 * dot(x, x),
    ],
    [
      h.multinomial({ A: A.map((row) => row.slice(0, 3)), labels: u.map((_, i) => i % 3) }),
      sum(
        (_, i) => Math.log(scores[i].reduce((total, score) => total + Math.exp(score), 0)) - scores[i][i % 3],
      ) / m,
    ],
    [h.exponential({ A, b }), sum((entry, i) => Math.exp(entry + b[i]))],
    [h.softMaximum({ A, b, mu: 2 }), 2 * Math.log(sum((entry, i) => Math.exp((entry - b[i]) / 2)))],
    [h.violations({ A, lower: b, power: 3 }), sum((entry, i) => Math.max(b[i] - entry, 0) ** 3)],
  ];
  expectNear(
    pairs.map(([f]) => f.value(x)),
    pairs.map(([, value]) => value),
    1e-12,
  );
});

it('huge margins overflow nothing', () => {
  expect(h.logistic({ A: [[1], [1]], labels: [0, 1] }).value([2000])).toBe(1000);
  expect(h.softMaximum({ A: [[1], [-1]], mu: 1e-3 }).gradient([50])).toEqual(Float64Array.of(1));
});

it.each(Object.entries(FUNCTIONS))('%s passes the derivative check', (_, f) =>
  expect(h.checkDerivatives(f, x)).toMatchObject({ matches: true }),
);

it.each([
  ['gradient', { gradient: (point) => point.map((entry) => 1.001 * Math.sinh(entry)) }],
  ['hessian', { hessianTimes: (_, direction) => direction }],
  ['hessian', { hessian: () => matrix(n, n, () => 1) }],
  ['third', { third: (point, direction) => direction.map((entry, j) => Math.sinh(point[j]) * entry) }],
])('the derivative check finds a wrong %s', (name, wrong) => {
  const check = h.checkDerivatives(h.smoothFunction({ ...cosh, ...wrong }), x);
  expect([check.matches, check[name] > 5e-4]).toEqual([false, true]);
});

describe.each(VARIANTS)('on $name', ({ open }) => {
  it.each(Object.entries(FUNCTIONS))('%s has the derivatives of its f64 form', (_, f) =>
    using(open, async (backend) => {
      const oracle = f.load(backend, n, 1);
      const [point, direction, moved] = [x, d, along(0.25)].map((values) => upload(backend, values));
      const out = vectors(backend, n, 'g', 'Hd', 'T', 'next');
      const line = scalars(backend, 'curvature', 'reach');
      const H = new ResidentMatrix(backend, n, n);
      const step = [
        [oracle.gradient(point, out.g), oracle.expand(point), oracle.along(direction, line)],
        // A later gradient must leave the higher derivatives alone.
        oracle.gradient(moved, out.next, backend.scalar(0.25)),
        [
          oracle.hessianTimes(direction, out.Hd),
          oracle.third(direction, out.T),
          oracle.addHessian?.(H) ?? [],
        ],
      ];
      const [g, Hd, T, next, [curvature], [reach], lower] = await runAndRead(
        backend,
        step,
        ...Object.values(out),
        line.curvature,
        line.reach,
        H.values,
      );

      const [behind, here, ahead] = [-1e-4, 0, 1e-4].map((t) => f.gradient(along(t)));
      const tolerance = backend.name === 'cpu' ? 1e-12 : 1e-4;
      expectNear([...g, ...next], [...here, ...f.gradient(along(0.25))], tolerance);
      expectNear(
        Hd,
        ahead.map((entry, j) => (entry - behind[j]) / 2e-4),
        1e-6 + 2 * tolerance,
      );
      expectNear(
        T,
        ahead.map((entry, j) => (entry + behind[j] - 2 * here[j]) / 1e-8),
        1e-5 + 50 * tolerance,
      );
      expectNear([curvature], [dot(d, Hd)], tolerance);
      expect(Math.abs(dot(d, T))).toBeLessThanOrEqual(reach * curvature);
      if (oracle.addHessian)
        expectNear(
          matrix(n, n, (i, j) => lower[Math.max(i, j) * n + Math.min(i, j)]).map((row) => dot(row, d)),
          Hd,
          tolerance,
        );
    }),
  );

  it.each([
    ['l1', h.l1({ weight: [0.1, 0, 0.2, 0.3, 9, 0.05] })],
    ['an elastic net', h.elasticNet({ l1: 0.2, l2: 3 })],
    ['group l1', h.groupL1({ groups: [[4, 0], [1, 2], []], weight: [0.1, 5, 1] })],
    ['a box', indicatorOf(h.box({ lower: 0 }), n)],
    ['a simplex', indicatorOf(h.simplex(), n)],
  ])('the prox of %s is its f64 one, which no nearby point beats', (_, g) =>
    using(open, async (backend) => {
      const out = backend.vector(n);
      const [p] = await runAndRead(
        backend,
        g.load(backend, n)(upload(backend, x), backend.scalar(1), out),
        out,
      );
      const exact = g.prox(x);
      expectNear(p, exact, 8 * backend.capabilities.epsilon);
      const cost = (u) => g.valueAt(u) + u.reduce((sum, entry, j) => sum + (entry - x[j]) ** 2 / 2, 0);
      for (let seed = 0; seed < 20; seed++)
        expect(
          cost(g.enter(randomVector(n, seed).map((entry, j) => exact[j] + entry / 100))),
        ).toBeGreaterThanOrEqual(cost(exact));
    }),
  );
});

it.each([7, 130, 131])(
  'three threads form the Hessian of %d dense columns, and Cholesky solves with it',
  async (cols) => {
    const values = randomVector(1003 * cols, cols);
    const wanted = randomVector(cols, 5);
    const wide = h.dense({ rows: 1003, cols, values });
    const f = h.leastSquares({ A: wide, b: wide.times(wanted) });
    const options = { method: h.pureNewton({ hessian: 'dense' }), threads: 3, maxIterations: 1 };
    expectNear((await h.solve(h.minimize({ f }), options)).x, wanted, 1e-12);
  },
);
