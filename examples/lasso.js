// Recovers 5 spikes among 1000 unknowns from 100 measurements.
import { dense, l1, leastSquares, minimize, solve } from 'halfspace';

const [rows, cols] = [100, 1000];
const A = dense({ rows, cols, values: new Float64Array(rows * cols).map((_, k) => Math.sin(k * k)) });
const spikes = Object.assign(new Float64Array(cols), { 17: 2, 230: -1, 512: 1.5, 777: 3, 901: -2 });
const b = new Float64Array(rows);
A.apply(spikes, b);

const { status, message, x } = await solve(minimize({ f: leastSquares({ A, b }), g: l1({ weight: 0.5 }) }));

console.log(message);
console.log(
  `status ${status}; the entries above 0.1 are ${[...x.keys()].filter((j) => Math.abs(x[j]) > 0.1)}`,
);
