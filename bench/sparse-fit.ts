/** Fits one large sparse model in a process of its own, and prints by how much that raised its resident memory. */

import type { Row } from '../src/benchmark/measure.js';
import { planted } from '../src/benchmark/planted.js';
import { csr, logistic, minimize, solve } from '../src/index.js';

const [rows, cols, perRow] = process.argv.slice(2).map(Number);
const { A, upper } = planted({ rows, cols, perRow, slack: 1 });
const labels = upper.map(Math.sign);

const [before, began] = [process.memoryUsage.rss(), performance.now()];
let peak = before;
const onProgress = (): void => {
  peak = Math.max(peak, process.memoryUsage.rss());
};
const f = logistic({ A: csr(A), labels, ridge: 1 / rows });
const { status, iterations, stages } = await solve(minimize({ f }), {
  backend: 'cpu',
  tolerance: 1e-9,
  onProgress,
});
const bytes = peak - before;
const row: Row = {
  ...{ nonzeros: rows * perRow, status, method: stages.map(({ method }) => method).join(), iterations },
  ...{ ms: performance.now() - began, MB: bytes / 1e6, 'bytes a nonzero': bytes / (rows * perRow) },
};
console.log(JSON.stringify(row));
