/** The passes over a large matrix that are kernels, against their plain twins. */

import { describe, expect, it, vi } from 'vitest';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { Host } from '../../src/backend/host.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import * as h from '../../src/index.js';
import { store } from '../../src/kernels/compute.js';
import { timesEach } from '../../src/operators/four-products.js';
import { uploadShards } from '../../src/operators/gpu-shard.js';
import { transposeOnDevice } from '../../src/operators/gpu-transpose.js';
import { wasmBytesInUse } from '../faults/ledger.js';
import { openGpu, runAndRead, upload, using } from '../support/backends.js';
import { expectNear, randomVector } from '../support/numbers.js';

/** With empty rows and columns, rows of all lengths up to 90, and one crowded column. */
function ragged(cols) {
  const [rowIndex, colIndex] = [[], []];
  for (let i = 0; i < 3100; i++)
    for (let k = 0; k < i % 91; k++) {
      rowIndex.push(i);
      colIndex.push(k === 0 ? 7 : 2 * ((i * 7919 + k * 104_729) % (cols >> 1)));
    }
  return h.coo({ rows: 3100, cols, rowIndex, colIndex, values: randomVector(rowIndex.length, 5) });
}

const MATRICES = [
  ['16-bit columns', ragged(2001)],
  ['32-bit columns', ragged(70_001)],
  ['dense', h.dense({ rows: 403, cols: 331, values: randomVector(403 * 331, 6) })],
];
const positive = (length, seed) => randomVector(length, seed).map((v) => 1.5 + v);

function hosting(A, threads, use) {
  return using(
    () => openCpu(Infinity, threads),
    (backend) => {
      const host = Object.assign(new Host(), { backend });
      const hosted = A.hostedOn(host);
      expect(hosted.hosted(() => 'loaded')).toBe('loaded');
      return use(hosted, host);
    },
  );
}

describe.each(MATRICES)('a matrix with %s', (_, A) => {
  const [x, y] = [randomVector(A.cols, 1), randomVector(A.rows, 2)];
  const scales = { rows: positive(A.rows, 3), cols: positive(A.cols, 4) };

  it.each([1, 3])('sums each row to the same bits on %i threads', (threads) =>
    hosting(A, threads, (hosted) => {
      const points = [1, 2, 3, 4, 5].map((seed) => randomVector(A.cols, seed));
      expect(hosted.times(x)).toEqual(A.times(x));
      expect(hosted.hosted((copy) => timesEach(copy, points))).toEqual(points.map((point) => A.times(point)));
      expect(hosted.measureRows()).toEqual(A.measureRows());
      expectNear(hosted.transposeTimes(y), A.transposeTimes(y), 1e-12);
      expectNear(hosted.squaredColumns(scales.rows), A.squaredColumns(scales.rows), 1e-11);
      if (!A.columns) return;
      expect(hosted.measureScaled(scales, false)).toEqual(A.measureScaled(scales, false));
      expect(hosted.measureScaled(scales, true).rows).toEqual(A.measureScaled(scales, true).rows);
      expectNear(hosted.measureScaled(scales, true).cols, A.measureScaled(scales, true).cols, 1e-10);
    }),
  );

  it('is transposed on the device as on the host, entry for entry', () =>
    hosting(A, 2, (hosted) =>
      using(openGpu, async (backend) => {
        const [shard] = uploadShards(backend, hosted, scales);
        const { values, indices } = transposeOnDevice(backend, hosted, shard);
        const scaled = new Float64Array(A.work);
        A.writeScaled(scaled, scales);
        const wanted = (A.columns ? A.withValues(scaled) : h.dense({ ...A, values: scaled })).transposed();
        const [found] = await backend.read([values]);
        expect(found.every((value, k) => value === Math.fround(wanted.values[k]))).toBe(true);
        // Read as f32, small whole numbers are subnormal ones.
        const [bits] = indices ? await backend.read([indices]) : [[]];
        const all = A.columns ? [...wanted.rowPtr, ...wanted.colIndex] : [];
        expect(all.every((index, k) => index === bits[k] * 2 ** 149)).toBe(true);
      }),
    ));

  it.each([Infinity, 2 ** 17 - 9])(
    'gives its products and sizes on WebGPU, with %d entries to a binding',
    (most) =>
      using(
        () => openGpu(most < Infinity ? { longestArray: Math.max(most, A.cols * 2) } : {}),
        async (backend) => {
          const loaded = A.load(backend);
          const [Ax, ATy] = [backend.vector(A.rows), backend.vector(A.cols)];
          const step = [
            store(loaded.times(upload(backend, x)), Ax),
            store(loaded.transposeTimes(upload(backend, y)), ATy),
          ];
          const [forward, backward] = await runAndRead(backend, step, Ax, ATy);
          expectNear([...forward, ...backward], [...A.times(x), ...A.transposeTimes(y)], 2e-4);
          const measure = loaded.measureScaled();
          expect(Boolean(measure)).toBe(
            Boolean(A.columns) && 4 * A.cols <= backend.capabilities.longestArray,
          );
          for (const isSummed of measure ? [false, true] : []) {
            const [found, wanted] = [await measure(scales, isSummed), A.measureScaled(scales, isSummed)];
            const ratios = ['rows', 'cols'].flatMap((side) => [
              ...found[side].map((v, i) => (1 + v) / (1 + wanted[side][i])),
            ]);
            expectNear(
              ratios,
              ratios.map(() => 1),
              1e-5,
            );
          }
        },
      ),
  );
});

it('the host does a pass itself where the back end has no room for the copy', () =>
  using(
    () => openCpu(0),
    (backend) => {
      const [[, A]] = MATRICES;
      const vector = vi.spyOn(backend, 'vector').mockImplementation(() => {
        throw new h.BackendError('No room.');
      });
      const hosted = A.hostedOn(Object.assign(new Host(), { backend }));
      const x = randomVector(A.cols, 1);
      expect([hosted.times(x), hosted.times(x)]).toEqual([A.times(x), A.times(x)]);
      expect(vector).toHaveBeenCalledTimes(1);
    },
  ));

it('a kept solver checks the borrowed values as they are now, and frees its copy', async () => {
  const system = planted({ rows: 4000, cols: 2000, perRow: 40, slack: 0.1 });
  const solver = h.createSolver(h.linearSystem({ A: system.A, upper: system.upper }));
  expect((await solver.solve()).status).toBe('solved');
  for (let k = 0; k < 4000; k++) system.A.values[k] *= -1;
  const { status, x, residual } = await solver.solve(undefined, { maxIterations: 0 });
  solver.dispose();
  expect([status, distance(system, x) > 0.1]).toEqual(['iteration-limit', true]);
  expect(residual).toBeGreaterThanOrEqual(0.999 * distance(system, x));
  await expect.poll(wasmBytesInUse).toBe(0);
});
