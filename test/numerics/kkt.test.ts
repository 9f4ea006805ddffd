/** The factorisation, the ordering and the iterative solvers, against ml-matrix and plain f64. */
import { Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { planted } from '../../src/benchmark/planted.js';
import { coo, csr } from '../../src/index.js';
import { squaredNorm } from '../../src/numerics/iterative/norm.js';
import { planFactor } from '../../src/numerics/sparse/kkt-ordering.js';
import { Ldl } from '../../src/numerics/sparse/ldl.js';
import { minimumDegree } from '../../src/numerics/sparse/minimum-degree.js';
import { PreparedMatrix } from '../../src/problems/linear/prepared-matrix.js';
import { using, VARIANTS } from '../support/backends.js';
import { dot, expectNear, randomVector, toRows, toSparse } from '../support/numbers.js';

const pause = async () => {};
const cpu = () => openCpu(0);
const random = (rows, cols, perRow) => csr(planted({ rows, cols, perRow, slack: 0 }).A);
const positive = (length, seed) => randomVector(length, seed).map((value) => 1.5 + value);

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
    const { order, upper, supernodes } = await planFactor(A, first, pause);
    expect([...order].sort((a, b) => a - b)).toEqual([...Array(size).keys()]);
    await using(cpu, async (backend) => {
      const ldl = new Ldl(backend, upper, supernodes);
      for (const seed of [1, 2]) {
        const [M, b] = [
          saddleMatrix(A, positive(size, seed)).selection([...order], [...order]),
          randomVector(size, 3),
        ];
        await ldl.factor(Float64Array.from(M.diag()), pause);
        expectNear(await ldl.solve(b), solve(M, Matrix.columnVector([...b])).to1DArray(), 1e-11);
      }
    });
  });
});

it('refinement copes with dependent equations and a diagonal of many sizes', async () => {
  const rows = toRows(random(40, 70, 6));
  const matrix = new PreparedMatrix(toSparse([...rows, rows[0], rows[1]]));
  const scaled = matrix.sparse().scaled((await matrix.scaled(pause)).scales);
  const diagonal = randomVector(112, 1).map((value, p) => (p < 70 ? 10 ** (6 * value) : 1e-18));
  const M = saddleMatrix(scaled, diagonal);
  const b = M.mmul(Matrix.columnVector([...randomVector(112, 2)])).to1DArray();
  await using(cpu, async (backend) => {
    const saddle = matrix.directKkt(backend, await matrix.factorPlan('cols', pause));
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
    const saddle = await matrix.iterativeKkt(backend, pause);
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
  const orderOf = (edges, nodes, mostWork = Infinity) => {
    const neighbours = Array.from({ length: nodes }, () => []);
    for (const [a, b] of edges) [neighbours[a].push(b), neighbours[b].push(a)];
    return minimumDegree(neighbours, mostWork, pause);
  };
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

  it('gives up past its limit', async () => expect(await orderOf(grid, 900, 1000)).toBeUndefined());

  it('is not filled in by one dense column and one dense row', async () => {
    const line = [...Array(3000).keys()];
    const [rowIndex, colIndex] = [
      [...line, ...line, ...line.map(() => 0)],
      [...line, ...line.map(() => 0), ...line],
    ];
    const A = coo({ rows: 3000, cols: 3000, rowIndex, colIndex, values: rowIndex.map(() => 1) });
    expect((await planFactor(A, 'cols', pause)).supernodes.panelStart.at(-1)).toBeLessThan(50_000);
  });

  it('is refused where the factor would be too large', async () => {
    expect(await planFactor(random(12_000, 12_000, 60), 'cols', pause)).toBeUndefined();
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
