// Finds a point of 100,000 random sparse inequalities in 50,000 unknowns.
import { csr, linearSystem, solve } from 'halfspace';

const [rows, cols, perRow] = [100_000, 50_000, 40];
const uniform = () => 2 * Math.random() - 1;

// Each row takes one column from each of 40 stripes.
const A = csr({
  rows,
  cols,
  rowPtr: new Int32Array(rows + 1).map((_, i) => i * perRow),
  colIndex: new Int32Array(rows * perRow).map((_, k) => (((k % perRow) + Math.random()) * cols) / perRow),
  values: new Float64Array(rows * perRow).map(uniform),
});

// A hidden point meets every row with a little slack, so a solution exists.
const hidden = new Float64Array(cols).map(uniform);
const Ax = new Float64Array(rows);
A.apply(hidden, Ax);
const b = Ax.map((value) => value + 0.3 * Math.random());

const result = await solve(linearSystem({ A, upper: b }), { tolerance: 1e-9 });

console.log(`${rows} inequalities, ${cols} unknowns, ${A.values.length} nonzeros`);
console.log(result.message);
for (const { method, backend, seconds } of result.stages) {
  console.log(`${method} on ${backend}: ${seconds.toFixed(3)} s`);
}
A.apply(result.x, Ax);
const excess = Ax.reduce((largest, value, i) => Math.max(largest, value - b[i]), -Infinity);
console.log(`status ${result.status}, residual ${result.residual}; recomputed here, max(Ax - b) = ${excess}`);
process.exitCode = result.status === 'solved' ? 0 : 1;
