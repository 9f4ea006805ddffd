import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { median, type Table } from '../../src/benchmark/measure.js';
import { LARGE, nameOf, planted, type Sparse } from '../../src/benchmark/planted.js';
import { csr } from '../../src/index.js';
import { store } from '../../src/kernels/compute.js';

const ROUNDS = 15;
const PRODUCTS_PER_ROUND = 10;

function plainProduct({ rows, rowPtr, colIndex, values }: Sparse, x: Float64Array, out: Float64Array): void {
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let k = rowPtr[i], end = rowPtr[i + 1]; k < end; k++) total += values[k] * x[colIndex[k]];
    out[i] = total;
  }
}

/** The sparse product against a plain loop. Contenders take turns, so that all meet the same noise. */
export async function productSuite(): Promise<Table[]> {
  const { A, hidden } = planted(LARGE);
  const expected = new Float64Array(A.rows);
  const plain = {
    name: 'plain JavaScript',
    run: () => plainProduct(A, hidden, expected),
    finish: async () => 0,
  };
  const ours = await Promise.all(
    [1, 2].map(async (threads) => {
      const backend = await openCpu(A.values.length, threads);
      const [x, out] = [backend.vector(A.cols, (entries) => entries.set(hidden)), backend.vector(A.rows)];
      const run = backend.bind(store(csr(A).load(backend).times(x), out));
      const finish = async (): Promise<number> => {
        const [actual] = await backend.read([out]);
        backend.dispose();
        return actual.reduce((largest, value, i) => Math.max(largest, Math.abs(value - expected[i])), 0);
      };
      return { name: `SIMD, threads: ${backend.hardware.threads}`, run, finish };
    }),
  );
  // A browser starts a worker only once its parent has returned to the event loop.
  await new Promise((resolve) => setTimeout(resolve, 300));

  const contenders = [plain, ...ours].map((contender) => ({ ...contender, times: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { run, times } of contenders) {
      const began = performance.now();
      for (let i = 0; i < PRODUCTS_PER_ROUND; i++) run();
      times.push((performance.now() - began) / PRODUCTS_PER_ROUND);
    }
  }
  const rows = await Promise.all(
    contenders.map(async ({ name, times, finish }) => ({
      product: name,
      ms: median(times),
      'speed-up': median(contenders[0].times) / median(times),
      'largest difference': await finish(),
    })),
  );
  return [{ title: `Sparse product, ${nameOf(LARGE)}`, rows, notes: [] }];
}
