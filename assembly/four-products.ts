/** The f64 products of a batch's checks, four at a time. */
import { Indices, Reals } from './arrays';
import { columnOf, firstRow } from './rows';

/** Puts the entries of four vectors side by side. */
export function interleave(cols: u32, apart: Reals, mixed: Reals): void {
  for (let j: u32 = 0; j < cols; j++) {
    mixed.setPair(4 * j, apart.gather(j, cols + j));
    mixed.setPair(4 * j + 2, apart.gather(2 * cols + j, 3 * cols + j));
  }
}

/** As `orderedProduct` in passes.ts, for four interleaved vectors, which share each load of A. The results lie one after another. */
export function fourProducts(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  mixed: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const last = firstRow(rowPtr, rows, group + 1, groups);
  for (let i = firstRow(rowPtr, rows, group, groups); i < last; i++) {
    let front = f64x2.splat(0);
    let back = front;
    for (let start = rowPtr[i], end = rowPtr[i + 1], k = start; k < end; k++) {
      const own = mixed.from(4 * inline.always(columnOf(indexBytes, colIndex, start, k)));
      const value = values.twice(k);
      front = f64x2.add(front, f64x2.mul(value, own.pair(0)));
      back = f64x2.add(back, f64x2.mul(value, own.pair(2)));
    }
    out[i] = f64x2.extract_lane(front, 0);
    out[rows + i] = f64x2.extract_lane(front, 1);
    out[2 * rows + i] = f64x2.extract_lane(back, 0);
    out[3 * rows + i] = f64x2.extract_lane(back, 1);
  }
}
