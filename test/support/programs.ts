import { Draws, dot } from '../../bench/papers/draws.js';
import { toSparse } from './numbers.js';

const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const columnOf = (rows, j) => rows.map((row) => row[j]);

/** Built round a point and multipliers that meet the optimality conditions. Q has the rank `rank`. */
export function plantedProgram(seed, { rows = 20, cols = 15, rank = 6, scale = 1 } = {}) {
  const draws = new Draws(seed);
  const [uniform, normal] = [() => draws.uniform(1)[0], () => draws.normal(1)[0]];
  const sparseRow = () => list(cols, () => (uniform() < 0.3 ? normal() : 0));
  const [A, B] = [list(rows, sparseRow), list(rank, sparseRow)];
  const Q = list(cols, (i) => list(cols, (j) => scale * dot(columnOf(B, i), columnOf(B, j))));
  const x = list(cols, () => normal());
  const held = (value, kind) =>
    [
      { lower: value, upper: Infinity, price: scale * uniform() },
      { lower: value - 1, upper: value, price: -scale * uniform() },
      { lower: value, upper: value, price: scale * normal() },
      { lower: -Infinity, upper: Infinity, price: 0 },
    ][kind] ?? { lower: value - 1, upper: value + 2, price: 0 };
  const [ofRows, ofX] = [A.map((row, i) => held(dot(row, x), i % 7)), x.map((v, j) => held(v, j % 9))];
  const y = columnOf(ofRows, 'price');
  const cost = list(cols, (j) => dot(columnOf(A, j), y) + ofX[j].price - dot(Q[j], x));
  const program = {
    ...{ A: toSparse(A), Q: toSparse(Q), cost },
    ...{ lower: columnOf(ofRows, 'lower'), upper: columnOf(ofRows, 'upper') },
    ...{ xLower: columnOf(ofX, 'lower'), xUpper: columnOf(ofX, 'upper') },
  };
  const Qx = Q.map((row) => dot(row, x));
  return { program, optimum: dot(cost, x) + dot(x, Qx) / 2 };
}
