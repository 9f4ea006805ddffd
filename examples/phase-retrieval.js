// Recovers a 24 x 24 picture from the intensities of its Fourier transform behind six random masks. All phases are lost.
import { composed, diagonal, fft, quadraticInverse, solve, stacked } from 'halfspace';

const side = 24;
const picture = new Float64Array(side * side).map((_, k) => {
  const radius = Math.hypot((k % side) - 11.5, Math.floor(k / side) - 11.5);
  return radius < 3 ? 1 : radius > 7 && radius < 10 ? 0.6 : 0.1;
});
const masks = [1, 2, 3, 4, 5, 6].map((seed) =>
  picture.map((_, k) => Math.sign(Math.sin((k + seed) ** 2 * seed))),
);
const transform = fft({ shape: [side, side] });
const A = stacked(masks.map((mask) => composed([transform, diagonal(mask)])));

// Each frequency has two rows, its real and its imaginary part. A detector sees only the sum of their squares.
const field = new Float64Array(A.rows);
A.apply(picture, field);
const d = new Float64Array(A.rows / 2).map((_, i) => field[2 * i] ** 2 + field[2 * i + 1] ** 2);

const { status, message, x } = await solve(quadraticInverse({ A, groupSize: 2, d }));

// x and -x give the same intensities.
const found = x.map((entry) => entry * Math.sign(x[0]));
for (let row = 0; row < side; row += 2) {
  const greys = found.subarray(row * side, (row + 1) * side);
  console.log(Array.from(greys, (grey) => (grey > 0.8 ? '#' : grey > 0.3 ? '+' : '.')).join(''));
}
const error = Math.max(...found.map((grey, k) => Math.abs(grey - picture[k])));
console.log(message);
console.log(`status ${status}; no pixel is off by more than ${error.toExponential(0)}`);
