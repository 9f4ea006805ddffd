/** Products with a stored matrix and its transpose. Each call does one of `groups` shares of the work. */
import { Indices, pieceStart, Reals } from './arrays';
import { add, columnOf, denseAdd, dot, firstRow, fourDots } from './rows';

/** out = A x */
export function product(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  x: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  // Shares start at multiples of four, so the rounding does not depend on their count.
  const last = group + 1 === groups ? rows : firstRow(rowPtr, rows, group + 1, groups) & ~3;
  let i = firstRow(rowPtr, rows, group, groups) & ~3;
  for (; indexBytes === 0 && i + 4 <= last; i += 4)
    fourDots(values.from(rowPtr[i]), rowPtr[1], x, out.from(i));
  for (; i < last; i++) {
    out[i] = inline.always(dot(indexBytes, colIndex, values, rowPtr[i], rowPtr[i + 1], x));
  }
}

/**
 * Slab `group` = this share's part of Aᵀy. Scattering needs no stored transpose, and skips the rows with
 * y_i = 0, which near a solution are almost all.
 */
export function scatter(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  cols: u32,
  y: Reals,
  slabs: Reals,
  group: u32,
  groups: u32,
): void {
  const slab = slabs.from(group * cols);
  for (let j: u32 = 0; j < cols; j++) slab[j] = 0;
  const last = firstRow(rowPtr, rows, group + 1, groups);
  for (let i = firstRow(rowPtr, rows, group, groups); i < last; i++) {
    if (y[i] !== 0) add(indexBytes, colIndex, values, rowPtr[i], rowPtr[i + 1], y[i], slab);
  }
}

/** out = column place[0] of A. A sparse row is searched by bisection, so no transpose is stored. */
export function column(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  place: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const wanted = <u32>place[0];
  const last = pieceStart(rows, group + 1, groups);
  for (let i = pieceStart(rows, group, groups); i < last; i++) {
    const start = rowPtr[i];
    const end = rowPtr[i + 1];
    let low = indexBytes === 0 ? start + wanted : start;
    for (let high = indexBytes === 0 ? low : end; low < high; ) {
      const middle = (low + high) >> 1;
      if (columnOf(indexBytes, colIndex, start, middle) < wanted) low = middle + 1;
      else high = middle;
    }
    out[i] = low < end && columnOf(indexBytes, colIndex, start, low) === wanted ? values[low] : 0;
  }
}

/** out = the sum of `count` slabs, in a fixed order. */
export function addSlabs(cols: u32, count: u32, slabs: Reals, out: Reals, group: u32, groups: u32): void {
  const start = pieceStart(cols, group, groups);
  const end = pieceStart(cols, group + 1, groups);
  for (let j = start; j < end; j++) out[j] = slabs[j];
  for (let slab: u32 = 1; slab < count; slab++) {
    denseAdd(slabs.from(slab * cols + start), end - start, 1, out.from(start));
  }
}
