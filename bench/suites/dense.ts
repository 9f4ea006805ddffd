import { Matrix } from 'ml-matrix';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { type Row, type Table, time } from '../../src/benchmark/measure.js';
import { seededRandom } from '../../src/benchmark/planted.js';
import { dense } from '../../src/index.js';
import { store } from '../../src/kernels/compute.js';

const SIZES = [1000, 2000, 4000];
const PRODUCTS = 5;

/** A dense product with a vector, against ml-matrix's `mmul`. Both hold the matrix already. */
export async function denseSuite(): Promise<Table[]> {
  const rows: Row[] = [];
  for (const size of SIZES) {
    const random = seededRandom(size);
    const [values, x] = [size * size, size].map((length) =>
      new Float64Array(length).map(() => random() - 0.5),
    );
    const [M, v] = [Matrix.from1DArray(size, size, values), Matrix.columnVector(x)];
    const peer = await time(() => M.mmul(v));
    const row: Row = { matrix: `${size} x ${size}`, 'ml-matrix ms': peer.ms };
    for (const threads of [1, 2]) {
      const backend = await openCpu(values.length, threads);
      const [input, out] = [backend.vector(size, (entries) => entries.set(x)), backend.vector(size)];
      const multiply = store(dense({ rows: size, cols: size, values }).load(backend).times(input), out);
      const run = backend.bind(Array(PRODUCTS).fill(multiply));
      // Workers take a while to start.
      await new Promise((resolve) => setTimeout(resolve, 300));
      const ms = (await time(run)).ms / PRODUCTS;
      const [actual] = await backend.read([out]);
      backend.dispose();
      if (actual.some((entry, i) => !(Math.abs(entry - peer.value.get(i, 0)) < 1e-10)))
        throw new Error('The products differ');
      Object.assign(row, { [`ms on ${threads}`]: ms, [`speed-up on ${threads}`]: peer.ms / ms });
    }
    rows.push(row);
  }
  return [{ title: 'Dense product with a vector, on one thread and on two', rows, notes: [] }];
}
