// Updates last year's table of trips between three towns, so that it has this year's totals.
import { matrixScaling, minimize, solve } from 'halfspace';

const K = [
  [120, 40, 5],
  [30, 200, 60],
  [0, 50, 90],
];
const f = matrixScaling({ K, rowSums: [200, 280, 170], columnSums: [160, 310, 180] });
const { status, x } = await solve(minimize({ f }));

const trips = K.map((row, i) => row.map((entry, j) => entry * Math.exp(x[i] - x[K.length + j])));
console.table(trips.map((row) => row.map(Math.round)));
console.log(
  `status ${status}; the rows add up to ${trips.map((row) => row.reduce((a, b) => a + b).toFixed(3))}`,
);
