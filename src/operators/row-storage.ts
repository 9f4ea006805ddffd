import type { Reals } from '../backend/memory.js';
import type { Scaling } from './linear-map.js';

/** Where the rows of a sparse or dense matrix lie. */
export interface RowLayout {
  readonly rows: number;
  readonly cols: number;
  /** A dense matrix has none. */
  readonly columns: object | undefined;
  /** How many entries lie before a row. Row `rows` gives the count of all. */
  rowStart(row: number): number;
}

/** What the back ends need in order to upload one. */
export interface RowStorage extends RowLayout {
  /** The column of each entry. */
  readonly columns: Int32Array | undefined;
  readonly values: Float64Array;
  rowBlock(first: number, end: number): RowStorage;
  transposed(): RowStorage;
  writeScaled(out: Reals, scaling: Scaling): void;
}

export function writeRowStarts(matrix: RowLayout, out: Int32Array): void {
  for (let i = 0; i <= matrix.rows; i++) out[i] = matrix.rowStart(i);
}

/** Where each key's entries start, once entries are sorted by key. */
export function bucketStarts(keys: Int32Array, count: number): Int32Array {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  return starts;
}
