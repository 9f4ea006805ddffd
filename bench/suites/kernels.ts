/** How near the device's limit the kernels are. One run on any GPU shows it. */

import type { Step } from '../../src/backend/kernel.js';
import { when } from '../../src/backend/kernel.js';
import { isSoftware, sharedDevice } from '../../src/backend/webgpu/device.js';
import { WebGpuBackend } from '../../src/backend/webgpu/webgpu-backend.js';
import { adapterCaveat, median, type Row, type Table } from '../../src/benchmark/measure.js';
import { LARGE, nameOf, planted, TABLE_ONE } from '../../src/benchmark/planted.js';
import * as h from '../../src/index.js';
import { copy, store } from '../../src/kernels/compute.js';
import type { StoredMatrix } from '../../src/operators/stored-matrix.js';
import { timeVariants, tune } from '../../src/operators/tuning.js';
import { Probe } from '../gpu-probe.js';
import type { Setting } from './setting.js';

const REPEATS = 8;
/** Counts are taken between two lengths of run, which leaves the set-up out. */
const [FEW_STEPS, MANY_STEPS] = [32, 160];

export async function kernelsSuite({ adapter }: Setting): Promise<Table[]> {
  if (!adapter) return [];
  const device = await sharedDevice();
  const notes = [
    ...adapterCaveat(adapter),
    ...(device.features.has('timestamp-query')
      ? []
      : ['This device has no timestamp queries, so kernels are not timed.']),
  ];
  const variants = (await timeVariants(device, isSoftware(device) ? 1024 : undefined)).map(
    ({ variant, ms }) => ({
      ...{ 'terms a thread': variant.termsPerThread, 'shuffle width': variant.shuffleWidth, ms },
    }),
  );
  const { steps, kernels } = await stepRows(device);
  return [
    { title: `Bandwidth of products: ${adapter}`, rows: await bandwidthRows(device), notes },
    { title: `A step on ${nameOf(TABLE_ONE[6])}, as equations`, rows: steps, notes: [] },
    { title: 'Its kernels, by timestamp queries', rows: kernels, notes },
    { title: 'The variants that a device chooses among', rows: variants, notes },
  ];
}

/** A few full rows and columns on a diagonal. */
function arrow(size: number): StoredMatrix {
  const [rowIndex, colIndex]: number[][] = [[], []];
  for (let j = 0; j < size; j++) {
    rowIndex.push(j, 0, 1, j, j);
    colIndex.push(j, j, j, 0, 1);
  }
  return h.coo({ rows: size, cols: size, rowIndex, colIndex, values: rowIndex.map(() => 1) });
}

async function bandwidthRows(real: GPUDevice): Promise<Row[]> {
  const probe = new Probe(real, true);
  const backend = new WebGpuBackend(probe.device, isSoftware(real) ? {} : await tune(real));
  const rate = async (step: Step, bytes: number): Promise<{ ms: number; 'GB/s': number }> => {
    const run = backend.bind(step);
    const times: number[] = [];
    for (let k = 0; k <= REPEATS; k++) {
      run();
      await backend.finish();
      times.push([...(await probe.kernelTimes()).values()].flat().reduce((a, b) => a + b, 0));
    }
    return { ms: median(times), 'GB/s': bytes / median(times) / 1e6 };
  };
  const length = LARGE.rows * LARGE.perRow;
  const plain = await rate(copy(backend, backend.vector(length), backend.vector(length)), 8 * length);
  const rows: Row[] = [{ kernel: 'a plain copy', ...plain, 'share of a copy': 1 }];
  const matrices: Record<string, StoredMatrix> = {
    'sparse, 40 a row': h.csr(planted(LARGE).A),
    'sparse, 4 a row': h.csr(planted({ ...LARGE, rows: 1e6, perRow: 4 }).A),
    'sparse, two full rows and columns': arrow(8e5),
    'dense, 2048 x 2048': h.dense({ rows: 2048, cols: 2048, values: new Float64Array(2 ** 22).fill(1) }),
    'dense, 262,144 x 16': h.dense({ rows: 2 ** 18, cols: 16, values: new Float64Array(2 ** 22).fill(1) }),
  };
  for (const [name, matrix] of Object.entries(matrices)) {
    const [A, x, y] = [matrix.load(backend), backend.vector(matrix.cols), backend.vector(matrix.rows)];
    // The least that must move: each value, index and entry of a vector, once.
    const bytes = (matrix.columns ? 8 : 4) * matrix.work + 4 * (matrix.rows + matrix.cols);
    for (const [product, step] of Object.entries({
      Ax: store(A.times(x), y),
      Aᵀy: store(A.transposeTimes(y), x),
    })) {
      const own = await rate(step, bytes);
      rows.push({ kernel: `${product}, ${name}`, ...own, 'share of a copy': own['GB/s'] / plain['GB/s'] });
    }
    if (rows.length > 3) continue;
    const { ms } = await rate(when(backend.scalar(0), store(A.times(x), y)), 0);
    rows.push({ kernel: 'the same Ax after a halt', ms });
  }
  backend.dispose();
  return rows;
}

async function stepRows(real: GPUDevice): Promise<Record<'steps' | 'kernels', Row[]>> {
  const { A, upper } = planted(TABLE_ONE[6]);
  const [equations, sets] = [{ A, lower: upper, upper }, [h.box({ lower: upper, upper })]];
  const runs: [h.Problem, h.Method][] = [
    [h.linearSystem(equations), h.surrogateBasic()],
    [h.linearSystem(equations), h.halpernPdhg()],
    [h.splitFeasibility({ sets: [h.box({ lower: -1 })], outputs: [{ A, sets }] }), h.cqAccelerated()],
  ];
  const [steps, kernels]: Row[][] = [[], []];
  for (const [problem, method] of runs) {
    const measure = async (
      maxIterations: number,
    ): Promise<[Record<string, number>, Map<string, number[]>]> => {
      const probe = new Probe(real, true);
      const { stats, iterations } = await h.solve(problem, {
        device: probe.device,
        method,
        maxIterations,
        tolerance: 0,
      });
      const { bytesUp, bytesDown, bindGroups } = probe.counts;
      const counts = {
        iterations,
        ...stats,
        'bytes up': bytesUp,
        'bytes down': bytesDown,
        'bind groups': bindGroups,
      };
      return [counts, await probe.kernelTimes()];
    };
    const [[few], [{ iterations, ...many }, times]] = [await measure(FEW_STEPS), await measure(MANY_STEPS)];
    const each = Object.entries(many).map(([name, count]) => [
      name,
      (count - few[name]) / (iterations - few.iterations),
    ]);
    steps.push({ method: method.id, ...Object.fromEntries(each) });
    for (const [kernel, all] of times)
      if (all.length >= iterations / 2)
        kernels.push({
          method: method.id,
          kernel: kernel.slice(0, 40),
          dispatches: all.length,
          'median ms': median(all),
        });
  }
  return { steps, kernels };
}
