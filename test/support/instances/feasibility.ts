import { matrix } from '../../../bench/papers/instances.js';
import { ball, box, halfSpace } from '../../../src/index.js';
import { dot } from '../numbers.js';

export const times = (A, x) => (Array.isArray(A) ? A.map((row) => dot(row, x)) : A.times(x));
export const farthest = ({ sets = [], outputs = [] }, x) =>
  Math.max(
    ...sets.map((set) => set.distance(x)),
    ...outputs.flatMap(({ A, sets }) => sets.map((set) => set.distance(times(A, x)))),
  );

export const metric = [
  [3, -1, 0],
  [-1, 3, -1],
  [0, -1, 2],
];
export const planes = [
  halfSpace({ normal: [1, 2, 3], offset: 2 }),
  halfSpace({ normal: [0, -1, 0], offset: 0.5 }),
];
export const A = matrix(4, 3, (i, j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * j));
export const b = times(A, [1, -1, 0.5]);
export const band = box({ lower: b.map((v) => v - 0.1), upper: b.map((v) => v + 0.1) });
export const roomy = { sets: [ball({ radius: 1.45 })], outputs: [{ A, sets: [band] }] };
