/** The host's passes over a matrix, on all threads. Each rounds a row as its twin in src/operators does. */
import { Indices, larger, pieceStart, Reals } from './arrays';
import { columnOf, firstRow } from './rows';
import { rounded, Singles } from './singles';

function orderedDot<Index>(colIndex: Indices<Index>, values: Reals, start: u32, end: u32, x: Reals): f64 {
  let total: f64 = 0;
  let k = start;
  for (; k + 4 <= end; k += 4) {
    const own = colIndex.from(k);
    const front = f64x2.mul(values.pair(k), x.gather(own[0], own.second));
    const back = f64x2.mul(values.pair(k + 2), x.gather(own.third, own.fourth));
    total += f64x2.extract_lane(front, 0);
    total += f64x2.extract_lane(front, 1);
    total += f64x2.extract_lane(back, 0);
    total += f64x2.extract_lane(back, 1);
  }
  for (; k < end; k++) total += values[k] * x[colIndex[k]];
  return total;
}

/** out = A x, with the terms of each row added from left to right. */
export function orderedProduct(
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
  const last = firstRow(rowPtr, rows, group + 1, groups);
  for (let i = firstRow(rowPtr, rows, group, groups); i < last; i++) {
    const start = rowPtr[i];
    const end = rowPtr[i + 1];
    let total: f64 = 0;
    if (indexBytes === 2)
      total = inline.always(orderedDot(changetype<Indices<u16>>(colIndex), values, start, end, x));
    else if (indexBytes === 4)
      total = inline.always(orderedDot(changetype<Indices<u32>>(colIndex), values, start, end, x));
    else for (let k = start; k < end; k++) total += values[k] * x[k - start];
    out[i] = total;
  }
}

/** out = the sum of the squares of each row. */
export function rowSquares(
  rows: u32,
  rowPtr: Indices<u32>,
  values: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const last = firstRow(rowPtr, rows, group + 1, groups);
  for (let i = firstRow(rowPtr, rows, group, groups); i < last; i++) {
    const end = rowPtr[i + 1];
    let squares: f64 = 0;
    let k = rowPtr[i];
    for (; k + 4 <= end; k += 4) {
      const a = values[k];
      const b = values[k + 1];
      const c = values[k + 2];
      const d = values[k + 3];
      squares += a * a + b * b + (c * c + d * d);
    }
    for (; k < end; k++) squares += values[k] * values[k];
    out[i] = squares;
  }
}

/** The same numbers as in src/operators/hosted-matrix.ts. */
enum Measure {
  Largest,
  Sum,
  Squares,
  Count,
}

function measureRows<Index>(
  measure: Measure,
  first: u32,
  last: u32,
  rowPtr: Indices<u32>,
  colIndex: Indices<Index>,
  values: Reals,
  rowScale: Reals,
  colScale: Reals,
  ofRows: Reals,
  ofCols: Reals,
): void {
  for (let i = first; i < last; i++) {
    const factor = rowScale[i];
    const end = rowPtr[i + 1];
    let ofRow: f64 = 0;
    for (let k = rowPtr[i]; k < end; k++) {
      const j = colIndex[k];
      if (measure === Measure.Count) ofCols[j] += 1;
      else if (measure === Measure.Squares) ofCols[j] += factor * values[k] * values[k];
      else {
        const size = abs(factor * values[k]) * colScale[j];
        ofRow = measure === Measure.Sum ? ofRow + size : inline.always(larger(ofRow, size));
        ofCols[j] = measure === Measure.Sum ? ofCols[j] + size : inline.always(larger(ofCols[j], size));
      }
    }
    ofRows[i] = ofRow;
  }
}

/** For a sparse diag(rowScale) A diag(colScale): a measure of each row, and in slab `group` this share's part of each column's. */
export function measureEntries(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  cols: u32,
  measure: Measure,
  rowScale: Reals,
  colScale: Reals,
  ofRows: Reals,
  slabs: Reals,
  group: u32,
  groups: u32,
): void {
  const slab = slabs.from(group * cols);
  for (let j: u32 = 0; j < cols; j++) slab[j] = 0;
  const first = firstRow(rowPtr, rows, group, groups);
  const last = firstRow(rowPtr, rows, group + 1, groups);
  if (indexBytes === 2)
    measureRows(
      measure,
      first,
      last,
      rowPtr,
      changetype<Indices<u16>>(colIndex),
      values,
      rowScale,
      colScale,
      ofRows,
      slab,
    );
  else
    measureRows(
      measure,
      first,
      last,
      rowPtr,
      changetype<Indices<u32>>(colIndex),
      values,
      rowScale,
      colScale,
      ofRows,
      slab,
    );
}

/** out = the largest or the sum of `count` slabs, in a fixed order. */
export function mergeSlabs(
  cols: u32,
  count: u32,
  measure: Measure,
  slabs: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const end = pieceStart(cols, group + 1, groups);
  for (let j = pieceStart(cols, group, groups); j < end; j++) {
    let total = slabs[j];
    for (let slab: u32 = 1; slab < count; slab++)
      total =
        measure === Measure.Largest ? larger(total, slabs[slab * cols + j]) : total + slabs[slab * cols + j];
    out[j] = total;
  }
}

/** out = the entries of some rows of diag(rowScale) A diag(colScale), in f32. It starts with the first of those rows. */
export function toSingles(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  rowScale: Reals,
  scalesCols: bool,
  colScale: Reals,
  out: Singles,
  group: u32,
  groups: u32,
): void {
  const origin = rowPtr[0];
  const last = firstRow(rowPtr, rows, group + 1, groups);
  for (let i = firstRow(rowPtr, rows, group, groups); i < last; i++) {
    const factor = rowScale[i];
    const both = f64x2.splat(factor);
    const start = rowPtr[i];
    const end = rowPtr[i + 1];
    let k = start;
    for (; !scalesCols && k + 4 <= end; k += 4)
      out.setQuad(
        k - origin,
        inline.always(rounded(f64x2.mul(both, values.pair(k)), f64x2.mul(both, values.pair(k + 2)))),
      );
    for (; k < end; k++)
      out[k - origin] = <f32>(
        (factor * values[k] * (scalesCols ? colScale[columnOf(indexBytes, colIndex, start, k)] : 1))
      );
  }
}
