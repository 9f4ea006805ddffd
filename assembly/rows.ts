/**
 * One row of a matrix, whose entries are values[start..end). `indexBytes` is the width of a column index:
 * 4, or 2 where the columns allow it, as products are bound by memory. A dense matrix has 0, and no indices.
 */
import { Indices, Reals } from './arrays';

function addLanes(a: v128, b: v128): f64 {
  const both = f64x2.add(a, b);
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
}

function sparseDot<Index>(colIndex: Indices<Index>, values: Reals, start: u32, end: u32, x: Reals): f64 {
  // Two running sums hide the latency of an addition.
  let front = f64x2.splat(0);
  let back = front;
  let k = start;
  for (; k + 4 <= end; k += 4) {
    front = f64x2.add(front, f64x2.mul(values.pair(k), x.gather(colIndex[k], colIndex[k + 1])));
    back = f64x2.add(back, f64x2.mul(values.pair(k + 2), x.gather(colIndex[k + 2], colIndex[k + 3])));
  }
  let total = inline.always(addLanes(front, back));
  for (; k < end; k++) total += values[k] * x[colIndex[k]];
  return total;
}

export function denseDot(row: Reals, length: u32, x: Reals): f64 {
  let front = f64x2.splat(0);
  let back = front;
  let j: u32 = 0;
  for (; j + 4 <= length; j += 4) {
    front = f64x2.add(front, f64x2.mul(row.pair(j), x.pair(j)));
    back = f64x2.add(back, f64x2.mul(row.pair(j + 2), x.pair(j + 2)));
  }
  let total = inline.always(addLanes(front, back));
  for (; j < length; j++) total += row[j] * x[j];
  return total;
}

/** row · x */
export function dot(indexBytes: u32, colIndex: usize, values: Reals, start: u32, end: u32, x: Reals): f64 {
  if (indexBytes === 2)
    return inline.always(sparseDot(changetype<Indices<u16>>(colIndex), values, start, end, x));
  if (indexBytes === 4)
    return inline.always(sparseDot(changetype<Indices<u32>>(colIndex), values, start, end, x));
  return inline.always(denseDot(values.from(start), end - start, x));
}

function sparseAdd<Index>(
  colIndex: Indices<Index>,
  values: Reals,
  start: u32,
  end: u32,
  t: f64,
  x: Reals,
): void {
  for (let k = start; k < end; k++) {
    const j = colIndex[k];
    x[j] += t * values[k];
  }
}

/** x += t row */
export function denseAdd(row: Reals, length: u32, t: f64, x: Reals): void {
  const factor = f64x2.splat(t);
  let j: u32 = 0;
  for (; j + 2 <= length; j += 2) x.setPair(j, f64x2.add(x.pair(j), f64x2.mul(factor, row.pair(j))));
  if (j < length) x[j] += t * row[j];
}

/** x += t row */
export function add(
  indexBytes: u32,
  colIndex: usize,
  values: Reals,
  start: u32,
  end: u32,
  t: f64,
  x: Reals,
): void {
  if (indexBytes === 2) sparseAdd(changetype<Indices<u16>>(colIndex), values, start, end, t, x);
  else if (indexBytes === 4) sparseAdd(changetype<Indices<u32>>(colIndex), values, start, end, t, x);
  else denseAdd(values.from(start), end - start, t, x);
}

/** The column of entry k. */
export function columnOf(indexBytes: u32, colIndex: usize, start: u32, k: u32): u32 {
  if (indexBytes === 2) return changetype<Indices<u16>>(colIndex)[k];
  return indexBytes === 4 ? changetype<Indices<u32>>(colIndex)[k] : k - start;
}
