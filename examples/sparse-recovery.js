// Recovers a sparse signal exactly from 100 measurements of its 1000 entries: the least ‖x‖₁ with Kx = b.
import { dense, l1, point, saddlePoint, solve } from 'halfspace';

const [rows, cols] = [100, 1000];
const K = dense({ rows, cols, values: new Float64Array(rows * cols).map((_, k) => Math.cos(k * k)) });
const signal = Object.assign(new Float64Array(cols), { 17: 2, 230: -1, 512: 1.5, 777: 3, 901: -2 });
const b = new Float64Array(rows);
K.apply(signal, b);

const { status, message, x } = await solve(saddlePoint({ G: l1(), F: point(b), K }));

console.log(message);
console.log(`The largest error is ${Math.max(...x.map((entry, j) => Math.abs(entry - signal[j])))}.`);
console.log(
  `status ${status}; the entries above 0.1 are ${[...x.keys()].filter((j) => Math.abs(x[j]) > 0.1)}`,
);
