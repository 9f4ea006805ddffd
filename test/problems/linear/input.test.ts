import { describe, expect, it } from 'vitest';
import {
  BackendError,
  convexSet,
  coo,
  csc,
  csr,
  dense,
  InputError,
  leastViolation,
  levelSet,
  linearProgram,
  linearSystem,
  operator,
  relaxation,
  solve,
  surrogateBasic,
  surrogateCombined,
  surrogateSequential,
} from '../../../src/index.js';
import { dot, expectNear } from '../../support/numbers.js';
import { methodById, sineSystem } from '../../support/systems.js';

const A = [
  [1, 2],
  [3, 4],
];
const sparse = { rows: 2, cols: 2, rowPtr: [0, 1, 2], colIndex: [0, 1], values: [1, 1] };
const problem = linearSystem({ A, upper: -1 });

it.each([
  ['values', 1, () => csr({ ...sparse, values: [1, Number.NaN] })],
  ['values', 0, () => csr({ ...sparse, values: Float64Array.of(Infinity, 1) })],
  ['values', 1, () => csr({ ...sparse, values: [1, '2'] })],
  [
    'values',
    undefined,
    () => coo({ rows: 1, cols: 1, rowIndex: [0, 0], colIndex: [0, 0], values: [1e308, 1e308] }),
  ],
  ['values', undefined, () => dense({ rows: 2, cols: 2, values: [1, 2, 3] })],
  ['colIndex', 1, () => csr({ ...sparse, colIndex: [0, 2] })],
  ['colIndex', 0, () => csr({ ...sparse, colIndex: Int32Array.of(-1, 1) })],
  ['colIndex', 1, () => csr({ ...sparse, colIndex: Uint32Array.of(0, 2 ** 32 - 1) })],
  ['colIndex', 0, () => csr({ ...sparse, colIndex: [0.5, 1] })],
  ['colIndex', undefined, () => csr({ ...sparse, colIndex: [0] })],
  ['rowPtr', undefined, () => csr({ ...sparse, rowPtr: [0, 2] })],
  ['rowPtr', 0, () => csr({ ...sparse, rowPtr: [1, 1, 2] })],
  ['rowPtr', 2, () => csr({ ...sparse, rowPtr: [0, 3, 2] })],
  ['rowPtr', 2, () => csr({ ...sparse, rowPtr: [0, 1, 1] })],
  ['rowIndex', 1, () => csc({ ...sparse, colPtr: [0, 1, 2], rowIndex: [0, 7] })],
  ['rowIndex', 0, () => coo({ ...sparse, rowIndex: [Number.NaN, 0] })],
  ['rows', undefined, () => csr({ ...sparse, rows: -1 })],
  ['A', undefined, () => linearSystem({ upper: 1 })],
  ['A', 0, () => linearSystem({ A: [1, 2] })],
  ['A', 1, () => linearSystem({ A: [[1, 2], [3]] })],
  [
    'A',
    1,
    () =>
      linearSystem({
        A: [
          [1, 2],
          [3, Number.NaN],
        ],
      }),
  ],
  ['upper', undefined, () => linearSystem({ A, upper: [1] })],
  ['upper', undefined, () => linearSystem({ A, upper: Number.NaN })],
  ['upper', 1, () => linearSystem({ A, upper: [1, Number.NaN] })],
  ['upper', 1, () => linearSystem({ A, upper: [1, null] })],
  ['upper', 0, () => linearSystem({ A, upper: [-Infinity, 1] })],
  ['lower', 1, () => linearSystem({ A, lower: [0, 2], upper: 1 })],
  ['xLower', 0, () => linearSystem({ A, xLower: 1, xUpper: [0, 2] })],
  ['b', undefined, () => linearSystem({ A, b: [1, 2] })],
  ['xlower', undefined, () => linearSystem({ A, upper: 1, xlower: 0 })],
  ['rowNames', undefined, () => linearSystem({ A, rowNames: ['one'] })],
  ['adjoint', undefined, () => operator({ rows: 1, cols: 1, apply() {} })],
  ['rowNorms', 0, () => operator({ rows: 1, cols: 1, apply() {}, adjoint() {}, rowNorms: [-1] })],
  ['relaxation', undefined, () => surrogateBasic({ relaxation: 2 })],
  ['relaxation', undefined, () => relaxation({ relaxation: Number.NaN })],
  ['theta', undefined, () => surrogateBasic({ weights: 'equal', theta: 0.5 })],
  ['weights', undefined, () => surrogateBasic({ weights: 'heavy' })],
  ['blocks', undefined, () => surrogateSequential({ blocks: 0 })],
  ['combination', undefined, () => surrogateCombined({ combination: 'short' })],
  ['problem', undefined, () => solve({ A, upper: 1 })],
  ['x0', 1, () => solve(problem, { x0: [0, Number.NaN] })],
  ['x0', undefined, () => solve(problem, { x0: [0] })],
  ['warmStart', undefined, () => solve(problem, { x0: [0, 0], warmStart: { x: [0, 0] } })],
  ['tolerance', undefined, () => solve(problem, { tolerance: Number.NaN })],
  ['tolerence', undefined, () => solve(problem, { tolerence: 1 })],
  ['maxIterations', undefined, () => solve(problem, { maxIterations: 1.5 })],
  ['timeLimit', undefined, () => solve(problem, { timeLimit: -1 })],
  ['threads', undefined, () => solve(problem, { threads: 0 })],
  ['backend', undefined, () => solve(problem, { backend: 'cuda' })],
  ['method', undefined, () => solve(problem, { method: surrogateBasic })],
  ['signal', undefined, () => solve(problem, { signal: new AbortController() })],
])('bad input %#: names the field %s and the index %s', async (field, index, act) => {
  const error = await (async () => act())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect([error.field, error.index]).toEqual([field, index]);
  expect(error.message).toContain(index === undefined ? field : `${field}[${index}]`);
});

it.each([
  ['uper', 'upper', linearSystem],
  ['lwoer', 'lower', linearSystem],
  ['xUppper', 'xUpper', linearSystem],
  ['row_names', 'rowNames', linearSystem],
  ['Sense', 'sense', linearProgram],
  ['ofset', 'offset', linearProgram],
  ['q', 'Q', linearProgram],
  ['weight', 'weights', leastViolation],
  ['rowNorm', 'rowNorms', operator],
  ['modulas', 'modulus', levelSet],
  ['linearMinimiser', 'linearMinimizer', convexSet],
])('takes %s for a slip for %s, and lets other fields ride along', (slip, meant, make) => {
  const callbacks = Object.fromEntries(
    ['apply', 'adjoint', 'value', 'subgradient', 'project'].map((name) => [name, () => 0]),
  );
  const fields = { A: [[1]], cost: [1], rows: 1, cols: 1, ...callbacks, dense: true, power: 2, x: [0] };
  expect(make(fields)).toBeDefined();
  expect(() => make({ ...fields, [slip]: 1 })).toThrow(`${slip} is not a field here; did you mean ${meant}?`);
});

it('csr borrows ordered typed arrays, and sorts and sums a copy of others', () => {
  const values = Float64Array.of(1, 2);
  expect(csr({ ...sparse, values }).values).toBe(values);
  expect(csr({ rows: 2, cols: 3, rowPtr: [0, 0, 3], colIndex: [2, 0, 2], values: [1, 2, 3] })).toMatchObject({
    rowPtr: Int32Array.of(0, 0, 2),
    colIndex: Int32Array.of(0, 2),
    values: Float64Array.of(2, 4),
  });
});

it('sees changes to a borrowed array between solves', async () => {
  const values = Float64Array.of(1e9);
  const changing = linearSystem({ A: dense({ rows: 1, cols: 1, values }), upper: -1 });
  expect((await solve(changing)).x[0]).toBeGreaterThan(-1e-8);
  values[0] = 1;
  expect((await solve(changing)).x[0]).toBeLessThanOrEqual(-1 + 1e-6);
});

describe('a matrix-free operator', () => {
  const { A: rows, upper } = sineSystem(12, 3, 0.01);
  const callbacks = {
    rows: 12,
    cols: 3,
    apply: (x, out) => out.set(rows.map((row) => dot(row, x))),
    adjoint: (y, out) =>
      out.set(
        [0, 1, 2].map((j) =>
          dot(
            rows.map((row) => row[j]),
            y,
          ),
        ),
      ),
  };
  const solveWith = (changes, options?) =>
    solve(linearSystem({ A: operator({ ...callbacks, ...changes }), upper }), options);

  it.each(['basic', 'sequential', 'parallel', 'combined'])(
    'takes the steps of its matrix under surrogate-%s',
    async (name) => {
      const options = {
        method: methodById(`surrogate-${name}`, name === 'basic' ? {} : { blocks: 3 }),
        maxIterations: 5,
      };
      const { x } = await solveWith({ rowNorms: rows.map((row) => Math.hypot(...row)) }, options);
      expectNear(x, (await solve(linearSystem({ A: rows, upper }), options)).x, 1e-12);
    },
  );

  it('counts rows as having norm 1 unless told otherwise', async () => {
    expect((await solveWith({}, { maxIterations: 0 })).residual).toBe(-Math.min(...upper));
    expect((await solveWith({})).status).toBe('solved');
  });

  it('ends as diverged, at the last finite point, when it gives NaN', async () => {
    const apply = (x, out) => (x.some(Boolean) ? out.fill(Number.NaN) : callbacks.apply(x, out));
    expect(await solveWith({ apply })).toMatchObject({ status: 'diverged', x: new Float64Array(3) });
  });

  it('may return its product, but not one of another length, nor a promise', async () => {
    expect((await solveWith({ apply: (x) => rows.map((row) => dot(row, x)) })).x).toEqual(
      (await solveWith({})).x,
    );
    await expect(solveWith({ apply: () => [1] })).rejects.toThrow(/must give 12 numbers/);
    await expect(solveWith({ apply: async () => {} })).rejects.toThrow(/synchronous/);
  });

  it('is refused by WebGPU and by relaxation, with the reason', async () => {
    await expect(solveWith({}, { backend: 'webgpu' })).rejects.toThrow(/matrix-free operator .* CPU only/);
    await expect(solveWith({}, { method: relaxation() })).rejects.toThrow(/needs the rows/);
    await expect(solve(problem, { backend: 'webgpu', method: relaxation() })).rejects.toThrow(BackendError);
  });
});
