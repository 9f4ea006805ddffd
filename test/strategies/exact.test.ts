/** Optima that are exact but for rounding, and vertices. */
import { describe, expect, it } from 'vitest';
import { dataFiles, readData } from '../../scripts/data.js';
import { seededRandom } from '../../src/benchmark/planted.js';
import {
  coo,
  createSolver,
  halpernPdhg,
  linearProgram,
  linearSystem,
  operator,
  solve,
  solveBatch,
} from '../../src/index.js';
import { readModel } from '../../src/io/index.js';
import { BACKENDS } from '../support/backends.js';
import { describeWithData } from '../support/data.js';
import { dot, expectNear, randomVector, toRows } from '../support/numbers.js';

const manual = {
  A: [
    [1, 1],
    [1, 3],
  ],
  upper: [4, 6],
  xLower: 0,
  cost: [2, 3],
  sense: 'max',
};

/** Each of `size` sources and sinks has this amount. With few prices, many plans are best. */
function transport(size, amount, prices, seed = 1) {
  const random = seededRandom(seed);
  const routes = [...Array(size * size).keys()];
  const rowIndex = [...routes.map((k) => Math.floor(k / size)), ...routes.map((k) => size + (k % size))];
  const A = coo({
    rows: 2 * size,
    cols: size * size,
    rowIndex,
    colIndex: [...routes, ...routes],
    values: rowIndex.map(() => 1),
  });
  return {
    A,
    lower: amount,
    upper: amount,
    xLower: 0,
    cost: routes.map(() => 1 + Math.floor(prices * random())),
  };
}

describe('by default', () => {
  it.each(BACKENDS)('a small program has its exact optimum on %s', async (backend) => {
    const { x, objective, duals } = await solve(linearProgram(manual), { backend });
    expect([objective, ...x]).toEqual([9, 3, 1]);
    expectNear(duals, [1.5, 0.5], 1e-13);
  });

  it('and so has the next run of its solver', async () => {
    const solver = createSolver(linearProgram(manual));
    await solver.solve();
    expectNear((await solver.solve({ upper: [3, 6] })).x, [1.5, 1.5], 1e-13);
    solver.dispose();
  });

  it.each([1e-6, 1, 1e6])('a planted vertex is found to 1e-12, in units of %f', async (unit) => {
    const x = randomVector(40, 1).map((value, j) => (j < 15 ? unit * (2 + value) : 0));
    const A = Array.from({ length: 30 }, (_, i) => randomVector(40, i + 2));
    const upper = A.map((row, i) => dot(row, x) + (i < 15 ? 0 : unit));
    const cost = x.map((_, j) => Number(j >= 15) - A.slice(0, 15).reduce((sum, row) => sum + row[j], 0));
    const found = (await solve(linearProgram({ A: A.map((row) => [...row]), upper, xLower: 0, cost }))).x;
    expect([...found.subarray(15)]).toEqual(Array(25).fill(0));
    expectNear(
      found.map((value) => value / unit),
      x.map((value) => value / unit),
      1e-12,
    );
  });

  it('a quadratic program is exactly at the bounds that hold it', async () => {
    const program = {
      Q: [
        [2, 1, 0],
        [1, 2, 0],
        [0, 0, 1],
      ],
      cost: [-1, 1, -7],
      A: [[1, 1, 1]],
      upper: 5,
      xLower: 0,
      xUpper: 0.7,
    };
    const { x } = await solve(linearProgram(program));
    expect([...x]).toEqual([expect.closeTo(0.5, 13), 0, 0.7]);
  });

  it('routes that no best plan uses carry nothing at all', async () => {
    const { x, reducedCosts } = await solve(linearProgram(transport(12, 50, 9)));
    const unused = x.filter((_, j) => reducedCosts[j] > 1e-6);
    expect([unused.length > 80, unused.every((value) => value === 0)]).toEqual([true, true]);
  });

  describeWithData('the netlib models', () => {
    it.each(dataFiles(/^netlib\/(afiro|sc50a|adlittle|stocfor1|scagr7|israel|e226)/))(
      '$file',
      async ({ file }) => {
        expect((await solve(linearProgram(await readModel(readData(file))))).residual).toBeLessThan(1e-11);
      },
    );
  });
});

describe('with vertex: true', () => {
  it.each([
    [3, 1, 1],
    [15, 1, 2],
    [40, 1, 3],
    [25, 7, 4],
  ])('%i sources of %i, at %i prices, ship whole amounts', async (size, amount, prices) => {
    const program = transport(size, amount, prices);
    const inside = await solve(linearProgram(program));
    const { status, x, objective, warnings } = await solve(linearProgram(program), { vertex: true });
    expect([inside.x.every(Number.isInteger), x.every(Number.isInteger)]).toEqual([false, true]);
    expect([status, objective, warnings]).toEqual(['solved', expect.closeTo(inside.objective, 6), []]);
    expect(toRows(program.A).map((row) => dot(row, x))).toEqual(Array(2 * size).fill(amount));
  });

  it('a named method, a batch and a cost of zeros get one too', async () => {
    const program = transport(8, 1, 2);
    const results = [
      await solve(linearProgram(program), { vertex: true, method: halpernPdhg() }),
      ...(await solveBatch(linearProgram(program), [{}, { lower: 2, upper: 2 }], { vertex: true })),
      await solve(linearProgram({ ...program, cost: Array(64).fill(0) }), { vertex: true }),
    ];
    for (const { x, warnings } of results)
      expect([x.filter(Boolean).length, x.every(Number.isInteger), warnings]).toEqual([8, true, []]);
  });

  it('an optimal face with no end gives its corner', async () => {
    const { x } = await solve(linearProgram({ A: [[1, -1, 0]], upper: -2, xLower: 0, cost: [1, 0, 0] }), {
      vertex: true,
    });
    expect([...x]).toEqual([0, 2, 0]);
  });

  it('a warning says where there is none, or A is hidden', async () => {
    const copy = (x, out) => out.set(x);
    const programs = [
      [{ A: [[1, 1]], lower: 1, cost: [1, 1] }, /whole line/],
      [
        { A: operator({ rows: 2, cols: 2, apply: copy, adjoint: copy }), lower: 1, cost: [1, 1] },
        /entries of A/,
      ],
    ];
    for (const [program, cause] of programs)
      expect(await solve(linearProgram(program), { vertex: true })).toMatchObject({
        status: 'solved',
        warnings: [expect.stringMatching(cause)],
      });
  });

  it('other problems and values are refused', async () => {
    for (const problem of [linearSystem({ A: [[1]] }), linearProgram({ Q: [[1]] })])
      await expect(solve(problem, { vertex: true })).rejects.toThrow(
        /vertex can be had only of a linearProgram/,
      );
    await expect(solve(linearProgram(manual), { vertex: 'yes' })).rejects.toThrow(/vertex/);
  });
});
