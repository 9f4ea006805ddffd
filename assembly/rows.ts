/**
 * One row of a matrix, whose entries are values[start..end). `indexBytes` is the width of a column index:
 * 4, or 2 where the columns allow it, as products are bound by memory. A dense matrix has 0, and no indices.
 */
import { Indices, pieceStart, Reals } from './arrays';

function addLanes(a: v128, b: v128): f64 {
  const both = f64x2.add(a, b);
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
}

export function sparseDot<Index>(
  colIndex: Indices<Index>,
  values: Reals,
  start: u32,
  end: u32,
  x: Reals,
): f64 {
  // Two running sums hide the latency of an addition.
  let front = f64x2.splat(0);
  let back = front;
  let k = start;
  for (; k + 4 <= end; k += 4) {
    const own = colIndex.from(k);
    front = f64x2.add(front, f64x2.mul(values.pair(k), x.gather(own[0], own.second)));
    back = f64x2.add(back, f64x2.mul(values.pair(k + 2), x.gather(own.third, own.fourth)));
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

/** The products of four dense rows. They share each load of x, and draw on four streams of memory. */
export function fourDots(first: Reals, length: u32, x: Reals, out: Reals): void {
  const second = first.from(length);
  const third = second.from(length);
  const fourth = third.from(length);
  const zero = f64x2.splat(0);
  let a = zero;
  let b = zero;
  let c = zero;
  let d = zero;
  let j: u32 = 0;
  for (; j + 2 <= length; j += 2) {
    const pair = x.pair(j);
    a = f64x2.add(a, f64x2.mul(first.pair(j), pair));
    b = f64x2.add(b, f64x2.mul(second.pair(j), pair));
    c = f64x2.add(c, f64x2.mul(third.pair(j), pair));
    d = f64x2.add(d, f64x2.mul(fourth.pair(j), pair));
  }
  out[0] = inline.always(addLanes(a, zero));
  out[1] = inline.always(addLanes(b, zero));
  out[2] = inline.always(addLanes(c, zero));
  out[3] = inline.always(addLanes(d, zero));
  if (j < length) for (let i: u32 = 0; i < 4; i++) out[i] += first[i * length + j] * x[j];
}

/** row · x */
export function dot(indexBytes: u32, colIndex: usize, values: Reals, start: u32, end: u32, x: Reals): f64 {
  if (indexBytes === 2)
    return inline.always(sparseDot(changetype<Indices<u16>>(colIndex), values, start, end, x));
  if (indexBytes === 4)
    return inline.always(sparseDot(changetype<Indices<u32>>(colIndex), values, start, end, x));
  return inline.always(denseDot(values.from(start), end - start, x));
}

function addAt(x: Reals, j: u32, change: f64): void {
  x[j] += change;
}

function sparseAdd<Index>(
  colIndex: Indices<Index>,
  values: Reals,
  start: u32,
  end: u32,
  t: f64,
  x: Reals,
): void {
  let k = start;
  for (; k + 4 <= end; k += 4) {
    const own = colIndex.from(k);
    inline.always(addAt(x, own[0], t * values[k]));
    inline.always(addAt(x, own.second, t * values[k + 1]));
    inline.always(addAt(x, own.third, t * values[k + 2]));
    inline.always(addAt(x, own.fourth, t * values[k + 3]));
  }
  for (; k < end; k++) inline.always(addAt(x, colIndex[k], t * values[k]));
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

/** The first row of a share. Shares hold equally many entries, with each row counted as one more. */
export function firstRow(rowPtr: Indices<u32>, rows: u32, group: u32, groups: u32): u32 {
  const wanted = rowPtr[0] + pieceStart(rowPtr[rows] - rowPtr[0] + rows, group, groups);
  let low: u32 = 0;
  let high = rows;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rowPtr[middle] + middle < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
