/** The factorisation, the ordering and the iterative solvers, against ml-matrix and plain f64. */
import { Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { planted } from '../../src/benchmark/planted.js';
import { startsOf } from '../../src/common/vectors.js';
import { coo, csr } from '../../src/index.js';
import { IterativeKkt } from '../../src/numerics/iterative/iterative-kkt.js';
import { squaredNorm } from '../../src/numerics/iterative/norm.js';
import { eliminationTree } from '../../src/numerics/sparse/elimination-tree.js';
import { DirectKkt } from '../../src/numerics/sparse/kkt.js';
import { FactorPlanner } from '../../src/numerics/sparse/kkt-ordering.js';
import { minimumDegree } from '../../src/numerics/sparse/minimum-degree.js';
import { nestedDissection } from '../../src/numerics/sparse/nested-dissection.js';
import { PreparedMatrix } from '../../src/problems/linear/prepared-matrix.js';
import { using, VARIANTS } from '../support/backends.js';
import { dot, expectNear, randomVector, toRows, toSparse } from '../support/numbers.js';

const pause = async () => {};
const cpu = () => openCpu(0);
const random = (rows, cols, perRow) => csr(planted({ rows, cols, perRow, slack: 0 }).A);
const positive = (length, seed) => randomVector(length, seed).map((value) => 1.5 + value);

const planFactor = (A, first, Q?) => new FactorPlanner(A, first, Q).advance(pause);

async function unrefined(saddle, diagonal, b, coupling = 0) {
  await saddle.prepare(diagonal, pause, coupling);
  saddle.backend.write(saddle.b, b);
  await saddle.solveInPlace(pause, Infinity);
  return saddle.backend.view(saddle.v).slice();
}

/** [P Aᵀ; A -Q] */
function saddleMatrix(A, diagonal) {
  const M = Matrix.diag(diagonal.map((entry, p) => (p < A.cols ? entry : -entry)));
  for (const [i, row] of toRows(A).entries())
    for (const [j, a] of row.entries()) M.set(A.cols + i, j, a).set(j, A.cols + i, a);
  return M;
}

const SHAPES = Object.entries({
  'very sparse': random(61, 97, 2),
  'wider than a panel': random(131, 150, 23),
  dense: random(53, 7, 7),
  'with empty lines': toSparse([
    [0, 0, 0],
    [1, 0, 2],
  ]),
  'with no rows': toSparse([], 3),
});

describe.each(['cols', 'rows'] as const)('with the %s first', (first) => {
  it.each(SHAPES)('one pass through the factor solves a system that is %s', async (_, A) => {
    const size = A.rows + A.cols;
    const plan = await planFactor(A, first);
    expect([...plan.early, ...plan.core].sort((a, b) => a - b)).toEqual([...Array(size).keys()]);
    await using(cpu, async (backend) => {
      const saddle = new DirectKkt(backend, plan);
      for (const seed of [1, 2]) {
        const [diagonal, b] = [positive(size, seed), randomVector(size, 3)];
        const exact = solve(saddleMatrix(A, diagonal), Matrix.columnVector([...b])).to1DArray();
        expectNear(await unrefined(saddle, diagonal, b), exact, 1e-11);
      }
    });
  });
});

it.each([1, 2, 3])(
  'on %i threads, a large coupled system with long columns is solved in one pass',
  async (threads) => {
    const parts = random(1500, 2500, 5);
    const rowIndex = [...Array(7500).keys()].map((k) => Math.floor(k / 5));
    const long = [...Array(1500).keys()];
    const A = coo({
      rows: 1500,
      cols: 2500,
      rowIndex: [...rowIndex, ...long],
      colIndex: [...parts.colIndex, ...long.map((i) => 2490 + (i % 3))],
      values: [...parts.values, ...long.map(Math.sin)],
    });
    const ring = [...Array(400).keys()];
    const next = ring.map((j) => (j + 1) % 400);
    const P = coo({
      rows: 2500,
      cols: 2500,
      rowIndex: [...ring, ...next],
      colIndex: [...next, ...ring],
      values: Array(800).fill(0.1),
    });
    const [diagonal, b] = [positive(4000, 1), randomVector(4000, 2)];
    const plan = await planFactor(A, 'cols', P);
    expect(plan.tree.work).toBeGreaterThan(2 ** 22);
    const v = await using(
      () => openCpu(2 ** 20, threads),
      (backend) => unrefined(new DirectKkt(backend, plan), diagonal, b, 2),
    );
    const [x, y] = [v.subarray(0, 2500), v.subarray(2500)];
    const [Px, ATy] = [P.times(x), A.transposeTimes(y)];
    const upper = x.map((entry, j) => diagonal[j] * entry + 2 * Px[j] + ATy[j]);
    expectNear([...upper, ...A.times(x).map((entry, i) => entry - diagonal[2500 + i] * y[i])], b, 1e-10);
  },
);

it('refinement copes with dependent equations and a diagonal of many sizes', async () => {
  const rows = toRows(random(40, 70, 6));
  const matrix = new PreparedMatrix(toSparse([...rows, rows[0], rows[1]]));
  const scaled = matrix.sparse().scaled((await matrix.scaled(pause)).scales);
  const diagonal = randomVector(112, 1).map((value, p) => (p < 70 ? 10 ** (6 * value) : 1e-18));
  const M = saddleMatrix(scaled, diagonal);
  const b = M.mmul(Matrix.columnVector([...randomVector(112, 2)])).to1DArray();
  await using(cpu, async (backend) => {
    const saddle = matrix.directKkt(backend, await planFactor(scaled, 'cols'));
    await saddle.prepare(diagonal, pause);
    const v = await saddle.solve(Float64Array.from(b), pause);
    expectNear(M.mmul(Matrix.columnVector([...v])).to1DArray(), b, 1e-8);
  });
});

it('conjugate gradients cut the residual of the normal equations a hundredfold', async () => {
  const matrix = new PreparedMatrix(random(90, 41, 5));
  const scaled = matrix.sparse().scaled((await matrix.scaled(pause)).scales);
  const diagonal = positive(131, 1).map((value, p) => (p < 41 ? value / 100 : value));
  const b = randomVector(131, 2).fill(0, 41);
  await using(cpu, async (backend) => {
    const saddle = new IterativeKkt(backend, await matrix.scaled(pause), matrix.load(backend));
    await saddle.prepare(diagonal, pause);
    const v = Matrix.columnVector([...(await saddle.solve(b, pause))]);
    const r = saddleMatrix(scaled, diagonal)
      .mmul(v)
      .to1DArray()
      .map((value, p) => value - b[p]);
    expect(dot(r, r)).toBeLessThan(1e-4 * dot(b, b));
  });
});

describe('the order', () => {
  function fillOf(edges, nodes, order) {
    const sets = Array.from({ length: nodes }, () => new Set());
    for (const [a, b] of edges) [sets[a].add(b), sets[b].add(a)];
    return order.reduce((entries, pivot) => {
      for (const a of sets[pivot])
        for (const b of sets[pivot]) a === b ? sets[a].delete(pivot) : sets[a].add(b);
      return entries + sets[pivot].size;
    }, 0);
  }
  function graphOf(edges, size) {
    const neighbours = Array.from({ length: size }, () => []);
    for (const [a, b] of edges) [neighbours[a].push(b), neighbours[b].push(a)];
    const start = Int32Array.from(startsOf(neighbours.map(({ length }) => length)));
    return { size, start, links: Int32Array.from(neighbours.flat()) };
  }
  function orderOf(edges, nodes, mostWork = Infinity, ordering = minimumDegree) {
    for (const search = ordering(graphOf(edges, nodes), () => mostWork); ; ) {
      const { done, value } = search.next();
      if (done) return value && [...value];
    }
  }
  const grid = [...Array(900).keys()].flatMap((i) => [
    ...(i % 30 < 29 ? [[i, i + 1]] : []),
    ...(i < 870 ? [[i, i + 30]] : []),
  ]);

  it('leaves no fill in a tree', async () => {
    const tree = Array.from({ length: 499 }, (_, i) => [i >> 2, i + 1]);
    expect(fillOf(tree, 500, await orderOf(tree, 500))).toBe(499);
  });

  it("needs under half of a band's entries on a grid", async () => {
    const order = await orderOf(grid, 900);
    expect(new Set(order).size).toBe(900);
    expect(fillOf(grid, 900, order)).toBeLessThan(fillOf(grid, 900, [...Array(900).keys()]) / 2);
  });

  it.each([minimumDegree, nestedDissection])('of %o has the entries that its tree counts', (ordering) => {
    const order = orderOf(grid, 900, Infinity, ordering);
    const tree = eliminationTree(graphOf(grid, 900), Int32Array.from(order));
    expect([tree.entries - 900, fillOf(grid, 900, [...tree.order])]).toEqual(
      Array(2).fill(fillOf(grid, 900, order)),
    );
  });

  it('takes less work by dissection than by minimum degree on a cube, also beside a loose node', () => {
    const cube = [...Array(27_000).keys()].flatMap((i) =>
      [1, 30, 900].filter((step) => Math.floor(i / step) % 30 < 29).map((step) => [i, i + step]),
    );
    const [dissected, plain] = [nestedDissection, minimumDegree].map((ordering) =>
      orderOf(cube, 27_001, Infinity, ordering),
    );
    const workOf = (order) => eliminationTree(graphOf(cube, 27_001), Int32Array.from(order)).work;
    expect(new Set(dissected).size).toBe(27_001);
    expect(workOf(dissected)).toBeLessThan(0.9 * workOf(plain));
  });

  it('gives up past its limit', async () => expect(await orderOf(grid, 900, 1000)).toBeUndefined());

  it('is not filled in by one dense column and one dense row', async () => {
    const line = [...Array(3000).keys()];
    const [rowIndex, colIndex] = [
      [...line, ...line, ...line.map(() => 0)],
      [...line, ...line.map(() => 0), ...line],
    ];
    const A = coo({ rows: 3000, cols: 3000, rowIndex, colIndex, values: rowIndex.map(() => 1) });
    expect((await planFactor(A, 'cols')).tree.entries).toBeLessThan(50_000);
  });

  it('is refused where the factor would be too large', async () => {
    expect(await planFactor(random(12_000, 12_000, 60), 'cols')).toBeUndefined();
  });
});

it.each(VARIANTS)('the norm estimate is within 0.2% on $name', async ({ open }) => {
  for (const A of [random(301, 130, 9), random(2, 5, 3), toSparse([[0, 0]])]) {
    const scales = { rows: positive(A.rows, 1), cols: positive(A.cols, 2) };
    const exact = new SingularValueDecomposition(toRows(A.scaled(scales)), { autoTranspose: true }).norm2;
    const { value } = await using(open, (backend) => squaredNorm(backend, A.load(backend), scales, pause));
    expect(Math.abs(Math.sqrt(value) - exact)).toBeLessThanOrEqual(2e-3 * exact);
  }
});
