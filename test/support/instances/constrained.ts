import { box, identity, leastSquares, levelSet, minimize } from '../../../src/index.js';
import { squaredDistance } from '../numbers.js';

export const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));

/** ‖x - center‖² <= 1 */
export const unitBall = (center) =>
  levelSet({
    value: (x) => squaredDistance(x, center) - 1,
    subgradient: (x) => x.map((entry, j) => 2 * (entry - center[j])),
    data: center,
    wgsl: `
      fn term(j: u32) -> f32 { let d = x(j) - data(j); return d * d - select(0.0, 1.0, j == 0u); }
      fn subgradient(j: u32, value: f32) -> f32 { return 2.0 * (x(j) - data(j)); }`,
  });

const CENTERS = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0.5],
];

/** The point of three balls that is nearest to x0. */
export const balls = {
  problem: minimize({
    f: leastSquares({ A: identity(3), b: [2, 2, -1] }),
    over: box({ lower: -2, upper: 2 }),
    subjectTo: CENTERS.map(unitBall),
  }),
  x0: [2, 2, -1],
  solution: [0.6180165406, 0.7472066162, -0.2444132325],
  optimum: 2.0251404539,
};
