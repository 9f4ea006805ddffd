/** Solves one planted system in a process of its own, and prints the time of a pass and the rise of its peak memory. */
import { openCpu } from '../src/backend/cpu/cpu-backend.js';
import { time } from '../src/benchmark/measure.js';
import { planted } from '../src/benchmark/planted.js';
import { distance } from '../src/benchmark/system.js';
import { csr, linearSystem, solve } from '../src/index.js';
import { store } from '../src/kernels/compute.js';

const [rows, cols, perRow] = process.argv.slice(2).map(Number);
const system = planted({ rows, cols, perRow, slack: 0.1 });
const before = process.memoryUsage.rss();
let peak = before;
// The peak that the operating system reports would include that of the parent process.
const onProgress = (): void => {
  peak = Math.max(peak, process.memoryUsage.rss());
};
const options = { backend: 'cpu', tolerance: 1e-9 } as const;
await solve(linearSystem(system), { ...options, onProgress });
const bytes = peak - before;
const { ms, value } = await time(() => solve(linearSystem(system), options));
if (!(distance(system, value.x) <= 1.001e-9)) throw new Error('The system fails the independent check');

const backend = await openCpu(rows * perRow);
const x = backend.vector(cols, (entries) => entries.set(system.hidden));
const product = await time(backend.bind(store(csr(system.A).load(backend).times(x), backend.vector(rows))));
console.log(JSON.stringify({ ms, iterations: value.iterations, bytes, productMs: product.ms }));
