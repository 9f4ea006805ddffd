/** One suite, through the public API, for both back ends. */
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { prostateCase, readData } from '../../../scripts/data.js';
import { planted } from '../../../src/benchmark/planted.js';
import { distance } from '../../../src/benchmark/system.js';
import { coo, csc, csr, dense, linearSystem, solve, surrogateBasic } from '../../../src/index.js';
import { readModel } from '../../../src/io/index.js';
import { BACKENDS } from '../../support/backends.js';
import { describeWithData } from '../../support/data.js';
import { methodsWhere } from '../../support/known.js';
import { expectNear, toSparse } from '../../support/numbers.js';
import { slowOnGpu } from '../../support/slow.js';
import { expectCertificate, methodById, sineSystem } from '../../support/systems.js';

const roomy = planted({ rows: 1501, cols: 703, perRow: 11, slack: 0.5 });
const endless = linearSystem(sineSystem(12, 3, -0.05));
const method = surrogateBasic();

describe.each(BACKENDS)('on %s', (backend) => {
  async function expectSolved(system, options = {}) {
    const result = await solve(linearSystem(system), { backend, tolerance: 1e-9, ...options });
    expect(result.status, result.message).toBe('solved');
    expect(distance(system, result.x)).toBeLessThanOrEqual(1e-9);
    expect(result.residual).toBeCloseTo(distance(system, result.x), 14);
    expect(result.stages.map((stage) => stage.backend)).toEqual([backend]);
    return result;
  }

  const methods = methodsWhere(
    ({ problem, backends }) => problem === 'linearSystem' && backends.includes(backend),
  ).map(({ id }) => id);
  const withBlocks = (id) => methodById(id, /sequential|parallel|combined/.test(id) ? { blocks: 2 } : {});

  it.each(methods)('%s meets two-sided rows and variable bounds', async (id) => {
    const { A, upper } = planted({ rows: 61, cols: 37, perRow: 5, slack: 0.5 });
    const system = { A, lower: upper.map((value) => value - 2), upper, xLower: -1, xUpper: 1 };
    const { x } = await expectSolved(system, { method: withBlocks(id), x0: Array(37).fill(5) });
    expect(x.every((value) => Math.abs(value) <= 1)).toBe(true);
  });

  describe('the automatic choice', () => {
    it('solves a planted system', () => expectSolved(roomy));

    it('reaches 1e-9 on equations, far beyond f32', async () => {
      const { A, upper, hidden } = planted({ rows: 900, cols: 200, perRow: 9, slack: 0 });
      expectNear((await expectSolved({ A, lower: upper, upper })).x, hidden, 1e-7);
    });

    it('is indifferent to the length of rows', async () => {
      const { A, upper } = sineSystem(12, 3, 0.01);
      const scale = (i) => 10 ** (15 - 12 * i);
      const scaled = toSparse(A.map((row, i) => row.map((value) => value * scale(i))));
      await expectSolved({ A: scaled, upper: upper.map((value, i) => value * scale(i)) });
    });

    it('measures rows whose squares leave the range of f64', async () => {
      const result = await solve(
        linearSystem({
          A: [
            [1e200, 0],
            [0, 1e-200],
          ],
          lower: [1, 2e-200],
        }),
        { backend },
      );
      expect([result.status, result.x[1] >= 2 - 1e-6]).toEqual(['solved', true]);
    });

    it('finds a small region far away', () =>
      expectSolved({
        A: toSparse([
          [1, 1],
          [1, -1],
        ]),
        lower: [2e8, 0],
        upper: [2e8 + 1e-3, 1e-3],
      }));

    it('takes empty rows and columns, and infinite bounds', () =>
      expectSolved({
        A: toSparse([
          [0, 0, 0],
          [1, 0, 1],
          [0, 0, 2],
        ]),
        lower: [-1, 3, -Infinity],
        upper: [0, Infinity, 1],
        xLower: [-Infinity, 4, 0],
      }));

    it('reads 1e20 as infinite', async () => {
      const huge = { A: [[1e30]], lower: 1, upper: 1e20, xLower: 5, xUpper: 1e30 };
      expect(await solve(linearSystem(huge), { backend })).toMatchObject({ status: 'solved', iterations: 0 });
    });

    it.each([[[]], [dense({ rows: 0, cols: 2, values: [] })]])('takes a system with no rows', async (A) => {
      const result = await solve(linearSystem({ A, xLower: [1, -5], xUpper: [2, -3] }), { backend });
      expect(result).toMatchObject({ status: 'solved', x: Float64Array.of(1, -3), residual: 0 });
    });

    it('starts from an earlier result', async () => {
      const first = await expectSolved(roomy);
      const second = await expectSolved(roomy, { warmStart: first });
      expect([second.iterations, second.x === first.x]).toEqual([0, false]);
    });

    it('repeats itself bit for bit, also in concurrent solves', async () => {
      const results = await Promise.all([0, 1, 2].map(() => expectSolved(roomy)));
      expect(new Set(results.map(({ x }) => x.join())).size).toBe(1);
    });

    it('returns the best point that it checked', async () => {
      const residuals = [];
      const thin = planted({ rows: 330, cols: 150, perRow: 9, slack: 0 });
      const onProgress = ({ residual }) => residuals.push(residual);
      const result = await solve(linearSystem(thin), {
        backend,
        maxIterations: 150,
        tolerance: 0,
        onProgress,
      });
      expect(result).toMatchObject({ status: 'iteration-limit', residual: Math.min(...residuals) });
      expect(distance(thin, result.x)).toBeCloseTo(result.residual, 12);
    });
  });

  const rows = [
    [1, 0, 2],
    [0, -3, 1],
  ];
  it.each(
    Object.entries({
      'typed rows': rows.map((row) => Float32Array.from(row)),
      'ml-matrix': new Matrix(rows),
      dense: dense({ rows: 2, cols: 3, values: rows.flat() }),
      'unsorted csr with repeats': csr({
        rows: 2,
        cols: 3,
        rowPtr: [0, 3, 5],
        colIndex: [2, 0, 2, 2, 1],
        values: [5, 1, -3, 1, -3],
      }),
      csc: csc({ rows: 2, cols: 3, colPtr: [0, 1, 2, 4], rowIndex: [0, 1, 1, 0], values: [1, -3, 1, 2] }),
      coo: coo({
        rows: 2,
        cols: 3,
        rowIndex: [1, 0, 1, 0, 1],
        colIndex: [2, 2, 1, 0, 1],
        values: [1, 2, -1, 1, -2],
      }),
      'a cloned csr': structuredClone(toSparse(rows)),
    }),
  )('takes A as %s', async (_, A) => {
    const run = (matrix) => solve(linearSystem({ A: matrix, upper: [-1, -2] }), { backend, method });
    const [actual, expected] = [await run(A), await run(rows)];
    expect(actual.status).toBe('solved');
    expectNear(actual.x, expected.x, 1e-6);
  });

  it("leaves the caller's arrays alone", async () => {
    const input = {
      A: {
        rows: 2,
        cols: 2,
        rowPtr: Int32Array.of(0, 3, 4),
        colIndex: Uint32Array.of(1, 0, 1, 0),
        values: Float64Array.of(1, 2, 3, 4),
      },
      upper: Float64Array.of(-1, 1e20),
      xLower: Float64Array.of(-1e30, -9),
    };
    const x0 = Float64Array.of(5, -20);
    const before = structuredClone([input, x0]);
    expect((await solve(linearSystem(input), { backend, x0 })).status).toBe('solved');
    expect([input, x0]).toEqual(before);
  });

  describe('infeasibility', () => {
    it('is proved at once by an empty row', async () => {
      const system = {
        A: toSparse([
          [1, 1],
          [0, 0],
        ]),
        upper: [1, -1],
      };
      const result = await solve(linearSystem(system), { backend });
      expect(result).toMatchObject({ status: 'infeasible', iterations: 0 });
      expectCertificate(system, result.certificate);
    });

    it.each(methods.filter((id) => /surrogate|cimmino/.test(id)))(
      'is proved by %s when violated rows cancel',
      async (id) => {
        const system = {
          A: toSparse([
            [0, 1],
            [0, 2],
            [3, 3],
            [-1, -1],
          ]),
          upper: [1, 1, -3, -1],
        };
        const result = await solve(linearSystem(system), { backend, method: withBlocks(id) });
        expect(result.status).toBe('infeasible');
        expectCertificate(system, result.certificate);
      },
    );
  });

  describe('limits', () => {
    it.each([0, 1, 37])('stops after exactly %i iterations', async (maxIterations) => {
      const result = await solve(endless, { backend, method, maxIterations });
      expect(result).toMatchObject({
        status: 'iteration-limit',
        iterations: maxIterations,
        worst: { kind: 'row' },
      });
    });

    it('stops at the time limit', async () => {
      expect((await solve(endless, { backend, method, timeLimit: 0.2 })).status).toBe('time-limit');
    });

    it('gives way to a timer that aborts it', async () => {
      const result = await solve(endless, {
        backend,
        method,
        maxIterations: Infinity,
        signal: AbortSignal.timeout(100),
      });
      expect([result.status, result.x.every(Number.isFinite)]).toEqual(['aborted', true]);
    });

    it('does not start once aborted', async () => {
      const result = await solve(endless, { backend, signal: AbortSignal.abort() });
      expect(result).toMatchObject({ status: 'aborted', iterations: 0 });
    });

    it('ends by itself when it gets nowhere', slowOnGpu(backend), async () => {
      expect((await solve(endless, { backend, method })).status).toBe('stalled');
    });

    it('does not claim a tolerance that f64 cannot meet', slowOnGpu(backend), async () => {
      const { A, upper } = sineSystem(12, 3, 0);
      const result = await solve(linearSystem({ A, lower: upper, upper }), {
        backend,
        method,
        tolerance: 1e-30,
      });
      expect([result.status, result.residual < 1e-14]).toEqual(['stalled', true]);
    });
  });

  it('reports progress, with the point on request', async () => {
    const reports = [];
    const { iterations } = await expectSolved(roomy, {
      method,
      onProgress: (progress) => reports.push(progress),
    });
    expect(reports.at(-1)).toMatchObject({ iterations, method: 'surrogate-basic', backend });
    expect(distance(roomy, await reports[0].x())).toBeCloseTo(reports[0].residual, 12);
  });

  it('rejects with what a callback throws, and works afterwards', async () => {
    const onProgress = () => JSON.parse('{');
    await expect(solve(linearSystem(roomy), { backend, onProgress })).rejects.toThrow(SyntaxError);
    await expectSolved(roomy);
  });

  describeWithData('real data', () => {
    it('plans the prostate case under a 70 Gy cap', slowOnGpu(backend), async () =>
      expectSolved((await prostateCase())(70)),
    );
    it('finds a point of afiro', async () => expectSolved(await readModel(readData('netlib/afiro.mps'))));
  });
});
