import type { Reals } from '../backend/memory.js';
import type { Scaling } from './linear-map.js';

/** What the back ends need in order to upload a sparse or dense matrix. */
export interface RowStorage {
  readonly rows: number;
  readonly cols: number;
  /** The column of each entry. A dense matrix needs none. */
  readonly columns: Int32Array | undefined;
  /** How many entries lie before a row. Row `rows` gives the count of all. */
  rowStart(row: number): number;
  rowBlock(first: number, end: number): RowStorage;
  transposed(): RowStorage;
  writeScaled(out: Reals, scaling: Scaling): void;
}

export function writeRowStarts(matrix: RowStorage, out: Int32Array): void {
  for (let i = 0; i <= matrix.rows; i++) out[i] = matrix.rowStart(i);
}
