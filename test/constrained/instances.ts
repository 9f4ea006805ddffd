import { box, identity, leastSquares, levelSet, minimize, quadratic } from '../../src/index.js';
import { dot, squaredDistance } from '../support/numbers.js';

export const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));

/** A linear program on the unit box, whose equations hold at its centre. It starts at the best corner. */
export function program(rows, cols) {
  const A = list(rows, (i) => list(cols, (j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * (j + 1))));
  const b = A.map((row) => dot(row, Array(cols).fill(0.5)));
  const c = list(cols, (j) => Math.cos(1 + 2 * j));
  const over = box({ lower: 0, upper: 1 });
  return {
    problem: minimize({ f: quadratic({ c }), over, subjectTo: [{ A, lower: b, upper: b }] }),
    x0: c.map((cost) => Number(cost < 0)),
    violation: (x) => Math.hypot(...A.map((row, i) => dot(row, x) - b[i])),
  };
}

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

export const CENTERS = [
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
