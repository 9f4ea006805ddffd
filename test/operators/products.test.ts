import { describe, expect, it } from 'vitest';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { callsOf } from '../../src/backend/kernel.js';
import { seededRandom } from '../../src/benchmark/planted.js';
import { BackendError, coo, dense } from '../../src/index.js';
import { compute, store } from '../../src/kernels/compute.js';
import { expression } from '../../src/kernels/expression.js';
import { equalBlocks, spreadBlocks } from '../../src/operators/blocks.js';
import { teamSize } from '../../src/operators/row-loops.js';
import { openGpu, runAndRead, upload, using, VARIANTS, WITH_SUBGROUPS } from '../support/backends.js';
import { dot, expectNear, randomVector, toRows } from '../support/numbers.js';

/** Rows of uneven length, every seventh one empty. */
function randomSparse(rows, cols, meanLength) {
  const random = seededRandom(rows + cols);
  const rowIndex = Array.from({ length: rows }, (_, i) =>
    Array(i % 7 ? Math.round(2.4 * meanLength * random()) : 0).fill(i),
  ).flat();
  const colIndex = rowIndex.map(() => Math.floor(random() * cols));
  return coo({ rows, cols, rowIndex, colIndex, values: randomVector(rowIndex.length, 5) });
}

const randomDense = (rows, cols) => dense({ rows, cols, values: randomVector(rows * cols, 6) });

/** A diagonal, with two full rows, a full column, and a row of middling length. */
function arrow(size) {
  const entries = Array.from({ length: size }, (_, j) => [
    [j, j],
    [3, j],
    [size - 1, j],
    [j, 7],
    [40, j % 300],
  ]).flat();
  const [rowIndex, colIndex] = [0, 1].map((k) => entries.map((entry) => entry[k]));
  return coo({
    rows: size,
    cols: size,
    rowIndex,
    colIndex,
    values: randomVector(entries.length, 5).map((v) => v / 16),
  });
}

/** A x, or Aᵀ x, entry by entry. */
function twin({ rows, cols, rowPtr, colIndex, values }, x, transposed = false) {
  const out = new Float64Array(transposed ? cols : rows);
  for (let i = 0, k = 0; i < rows; i++) {
    for (; k < (rowPtr ? rowPtr[i + 1] : (i + 1) * cols); k++) {
      const j = rowPtr ? colIndex[k] : k % cols;
      out[transposed ? j : i] += values[k] * x[transposed ? i : j];
    }
  }
  return out;
}

const times = (a, b) => a.map((value, i) => value * b[i]);

async function expectProducts(backend, matrix) {
  const [x, y] = [randomVector(matrix.cols, 1), randomVector(matrix.rows, 2).map((v, i) => (i % 3 ? v : 0))];
  const scaling = { rows: randomVector(matrix.rows, 3), cols: randomVector(matrix.cols, 4) };
  const A = matrix.load(backend, scaling);
  const [Ax, ATy] = [upload(backend, y), upload(backend, x)];
  const step = [store(A.times(upload(backend, x)), Ax), store(A.transposeTimes(upload(backend, y)), ATy)];
  const [forward, backward] = await runAndRead(backend, step, Ax, ATy);
  const tolerance = 8 * backend.capabilities.epsilon * Math.sqrt(1 + matrix.rows + matrix.cols);
  expectNear(forward, times(scaling.rows, twin(matrix, times(scaling.cols, x))), tolerance);
  expectNear(backward, times(scaling.cols, twin(matrix, times(scaling.rows, y), true)), tolerance);
  return callsOf(step);
}

/** Violated rows with their totals, and a transposed product whose input is formed on the fly. */
async function expectFusedProducts(backend, matrix) {
  const [x, b] = [randomVector(matrix.cols, 1), randomVector(matrix.rows, 2)];
  const A = matrix.load(backend);
  const [r, s, total, ss] = [
    backend.vector(matrix.rows),
    backend.vector(matrix.cols),
    backend.scalar(),
    backend.scalar(),
  ];
  const violations = 'r = max(Ax - b, 0)\ntotal = sum(r)';
  const weights = expression({ r, total, factor: 3 }, 'factor * r / total');
  const step = [
    compute(backend, { Ax: A.times(upload(backend, x)), b: upload(backend, b), r, total }, violations),
    compute(backend, { ATw: A.transposeTimes(weights), s, ss }, 's = ATw\nss = sum(s * s)'),
  ];
  const actual = await runAndRead(backend, step, r, s, total, ss);
  const expectedR = twin(matrix, x).map((value, i) => Math.max(value - b[i], 0));
  const expectedTotal = expectedR.reduce((sum, value) => sum + value);
  const expectedS = twin(
    matrix,
    expectedR.map((value) => (3 * value) / expectedTotal),
    true,
  );
  const tolerance = 256 * backend.capabilities.epsilon;
  expectNear(actual[0], expectedR, tolerance);
  expectNear(actual[1], expectedS, tolerance);
  expectNear([actual[2][0] / expectedTotal, actual[3][0] / dot(expectedS, expectedS)], [1, 1], tolerance);
}

const TEAM_CASES = [3, 11, 23, 47, 95, 190, 400].map((length) => randomSparse(67, 2003, length));
const MATRICES = {
  ...Object.fromEntries(TEAM_CASES.map((A) => [`sparse, ${A.values.length} entries in 67 rows`, A])),
  ...Object.fromEntries(
    [1, 9, 17, 35, 65, 131, 259].map((cols) => [`dense, 37 x ${cols}`, randomDense(37, cols)]),
  ),
  'sparse, large enough for threads': randomSparse(9001, 1003, 25),
  'sparse, too wide for 16-bit indices': randomSparse(301, 65_539, 30),
  'sparse, just narrow enough for them': coo({
    rows: 1,
    cols: 65_536,
    rowIndex: [0],
    colIndex: [65_535],
    values: [1],
  }),
  'sparse, no entries': randomSparse(5, 3, 0),
  'dense, large enough for threads': randomDense(1001, 203),
  'dense, very long rows': randomDense(3, 5001),
  'sparse, with a few very long rows and columns': arrow(5003),
  'dense, rows for four at a time': randomDense(259, 7),
  'dense, the same with longer rows': randomDense(259, 19),
  'dense, very long columns': randomDense(9001, 2),
  'dense, no rows': randomDense(0, 3),
};

it('the sparse cases reach every team size', () => {
  expect(
    TEAM_CASES.map((A) => teamSize(A.values.length / A.rows, { cheapBarriers: true, termsPerThread: 4 })),
  ).toEqual([1, 2, 4, 8, 16, 32, 64]);
});

describe.each([...VARIANTS, WITH_SUBGROUPS])('products on $name', ({ open }) => {
  it.each(Object.entries(MATRICES))('%s', (_, matrix) =>
    using(open, (backend) => expectProducts(backend, matrix)),
  );

  it.each([randomSparse(9001, 1003, 25), randomSparse(5, 3, 2), randomDense(301, 131), arrow(4100)])(
    'fused with formulas, $rows x $cols',
    (matrix) => using(open, (backend) => expectFusedProducts(backend, matrix)),
  );

  it('may overwrite its own input, and may have more operands than one kernel can bind', () =>
    using(open, async (backend) => {
      const [matrix, start] = [randomSparse(301, 301, 5), randomVector(301, 1)];
      const [A, x, out] = [matrix.load(backend), upload(backend, start), backend.vector(301)];
      const [a, b, c, d, e] = [1, 2, 3, 4, 5].map((value) => upload(backend, Array(301).fill(value)));
      const step = [
        compute(backend, { Ax: A.times(x), a, b, c, d, e, out }, 'out = Ax + a + b + c + d + e'),
        compute(backend, { Ax: A.times(x), x }, 'x = Ax'),
      ];
      const [sums, replaced] = await runAndRead(backend, step, out, x);
      expectNear(
        sums,
        twin(matrix, start).map((value) => value + 15),
        64 * backend.capabilities.epsilon,
      );
      expectNear(replaced, twin(matrix, start), 64 * backend.capabilities.epsilon);
    }));
});

describe.each([false, true])('with bindings of 1000 entries, hardware variants: %s', (cheapBarriers) => {
  const open = () => openGpu({ longestArray: 1000, arraysPerCall: 8, cheapBarriers });

  it.each([randomSparse(501, 203, 11), randomDense(101, 67)])('splits a matrix of $rows x $cols', (matrix) =>
    using(open, async (backend) => {
      expect((await expectProducts(backend, matrix)).length).toBeGreaterThan(12);
      await expectFusedProducts(backend, matrix);
    }),
  );

  it('refuses a longer vector by name', () =>
    using(open, (backend) => expect(() => backend.vector(1001)).toThrow(BackendError)));
});

it('gives the same bits whichever thread takes which share', () =>
  using(
    () => openCpu(Infinity, 3),
    async (backend) => {
      const matrix = randomSparse(20_001, 1003, 25);
      const [A, s] = [matrix.load(backend), backend.vector(1003)];
      const run = backend.bind(store(A.transposeTimes(upload(backend, randomVector(20_001, 1))), s));
      const results = new Set();
      for (let i = 0; i < 1000; i++) {
        run();
        results.add((await backend.read([s]))[0].join());
      }
      await new Promise((resolve) => setTimeout(resolve, 200));
      expect([results.size, backend.hardware]).toEqual([1, { threads: 3 }]);
    },
  ));

it('a block-diagonal form keeps the columns that each block uses', () => {
  const A = dense({ rows: 4, cols: 3, values: [1, 0, 2, 0, 0, 3, 0, 4, 0, 5, 6, 0] });
  const { map, colStarts } = spreadBlocks(A, equalBlocks(4, 2));
  expect([...colStarts]).toEqual([0, 2, 4]);
  expect(toRows(map)).toEqual([
    [1, 2, 0, 0],
    [0, 3, 0, 0],
    [0, 0, 4, 0],
    [0, 0, 6, 5],
  ]);
});
