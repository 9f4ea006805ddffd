/** Plain arithmetic on arrays, and random data, for judges that share nothing with the library. */
import { Draws, dot } from '../../../bench/papers/draws.js';

export { dot };
export const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));
export const mul = (a, b) => Array.from(a, (entry, i) => entry * (b[i] ?? b));
export const div = (a, b) => Array.from(a, (entry, i) => entry / (b[i] ?? b));
export const add = (a, b, t = 1) => Array.from(a, (entry, i) => entry + t * b[i]);
export const apply = (A, x) => A.map((row) => dot(row, x));
export const transpose = (A) => A[0].map((_, j) => A.map((row) => row[j]));
export const gram = (B) => transpose(B).map((column) => apply(transpose(B), column));
export const length = (v) => Math.hypot(...v);
export const largest = (v) => Math.max(0, ...Array.from(v, Math.abs));
/** diag(rows) A diag(cols) */
export const between = (rows, A, cols) => A.map((row, i) => mul(mul(row, cols), rows[i] ?? rows));
export const outside = (v, lower, upper) =>
  largest(Array.from(v, (entry, i) => Math.max(lower[i] - entry, entry - upper[i], 0)));

/** How wrong an answer may be in the plain units, where all data are about 1. */
export const CLOSE = 1e-4;
export const isNear = (x, wanted, share = 1) => largest(add(x, wanted, -1)) <= share * CLOSE;

export class Dice extends Draws {
  /** Units are powers of ten, up to `span` of them each way. */
  constructor(
    seed,
    private readonly span,
  ) {
    super(seed);
  }

  unit() {
    return 10 ** (Math.floor(this.uniform(1)[0] * (2 * this.span + 1)) - this.span);
  }

  /** In one problem of four all are the same, as when everything is counted in grams. */
  units(count) {
    const shared = this.uniform(1)[0] < 0.25 ? this.unit() : undefined;
    return list(count, () => shared ?? this.unit());
  }

  /** No row is empty, and no column if there are enough rows. */
  sparseRows(rows, cols) {
    const isKept = (i, j) => i % cols === j || j % rows === i || this.uniform(1)[0] < 0.4;
    return this.normalRows(rows, cols).map((row, i) => row.map((entry, j) => (isKept(i, j) ? entry : 0)));
  }

  /** Positive definite, and well conditioned. */
  definite(size) {
    return between(1 / (3 * size), gram(this.normalRows(3 * size, size)), 1);
  }

  /** Bounds round `values`, and prices that are positive where the lower one holds. Many bounds of the 0s are 0. */
  holding(values) {
    const held = values.map((value, i) => {
      const [price] = this.uniform(1, 0.2, 1);
      return (
        [
          [value, Infinity, price],
          [value - 1, value, -price],
          [value - 0.5, Infinity, 0],
          [-Infinity, Infinity, 0],
          [value, value, price - 0.6],
        ][i % 7] ?? [value - 1, value + 2, 0]
      );
    });
    const [lower, upper, prices] = transpose(held);
    return { lower, upper, prices };
  }

  /** A third of its entries are 0. */
  point(size) {
    return this.normal(size).map((entry, j) => (j % 3 === 0 ? 0 : entry));
  }
}
