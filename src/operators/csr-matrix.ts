import type { Scaling } from './linear-map.js';
import { bucketStarts } from './row-storage.js';
import { StoredMatrix } from './stored-matrix.js';

/** Compressed sparse rows. The columns of a row are increasing and distinct. */
export class CsrMatrix extends StoredMatrix {
  /** @internal Takes its arrays on trust. */
  constructor(
    rows: number,
    cols: number,
    readonly rowPtr: Int32Array,
    readonly colIndex: Int32Array,
    readonly values: Float64Array,
  ) {
    super(rows, cols);
  }

  apply(x: Float64Array, out: Float64Array): void {
    const { rows, rowPtr, colIndex, values } = this;
    for (let i = 0; i < rows; i++) {
      // Every check runs this, so it is unrolled. The terms stay in order, to round as a user's own check does.
      const end = rowPtr[i + 1];
      let k = rowPtr[i];
      let total = 0;
      for (; k < end - 3; k += 4) {
        total += values[k] * x[colIndex[k]];
        total += values[k + 1] * x[colIndex[k + 1]];
        total += values[k + 2] * x[colIndex[k + 2]];
        total += values[k + 3] * x[colIndex[k + 3]];
      }
      for (; k < end; k++) total += values[k] * x[colIndex[k]];
      out[i] = total;
    }
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    const { rows, rowPtr, colIndex, values } = this;
    out.fill(0);
    for (let i = 0; i < rows; i++) {
      const factor = y[i];
      if (factor === 0) continue;
      for (let k = rowPtr[i], end = rowPtr[i + 1]; k < end; k++) out[colIndex[k]] += factor * values[k];
    }
  }

  /** @internal */
  get columns(): Int32Array {
    return this.colIndex;
  }

  /** @internal */
  rowStart(row: number): number {
    return this.rowPtr[row];
  }

  /** @internal */
  rowBlock(first: number, end: number): CsrMatrix {
    if (end - first === this.rows) return this;
    const from = this.rowPtr[first];
    const to = this.rowPtr[end];
    const rowPtr = this.rowPtr.subarray(first, end + 1).map((start) => start - from);
    const colIndex = this.colIndex.subarray(from, to);
    return new CsrMatrix(end - first, this.cols, rowPtr, colIndex, this.values.subarray(from, to));
  }

  /** @internal These rows, in this order. */
  withRows(chosen: ArrayLike<number>): CsrMatrix {
    const rowPtr = new Int32Array(chosen.length + 1);
    for (let k = 0; k < chosen.length; k++)
      rowPtr[k + 1] = rowPtr[k] + this.rowPtr[chosen[k] + 1] - this.rowPtr[chosen[k]];
    const colIndex = new Int32Array(rowPtr[chosen.length]);
    const values = new Float64Array(rowPtr[chosen.length]);
    for (let k = 0; k < chosen.length; k++) {
      const from = this.rowPtr[chosen[k]];
      const to = this.rowPtr[chosen[k] + 1];
      colIndex.set(this.colIndex.subarray(from, to), rowPtr[k]);
      values.set(this.values.subarray(from, to), rowPtr[k]);
    }
    return new CsrMatrix(chosen.length, this.cols, rowPtr, colIndex, values);
  }

  /** @internal All entries, row after row. */
  toDense(): Float64Array {
    const { rows, cols, rowPtr, colIndex, values } = this;
    const entries = new Float64Array(rows * cols);
    for (let i = 0; i < rows; i++)
      for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) entries[i * cols + colIndex[k]] = values[k];
    return entries;
  }

  /** @internal The same pattern with other entries. */
  withValues(values: Float64Array): CsrMatrix {
    return new CsrMatrix(this.rows, this.cols, this.rowPtr, this.colIndex, values);
  }

  /** @internal diag(rows) A diag(cols) */
  scaled(scaling: Scaling): CsrMatrix {
    const values = new Float64Array(this.values.length);
    this.writeScaled(values, scaling);
    return this.withValues(values);
  }

  /** @internal The largest entry of each row and column of diag(rows) A diag(cols), or the sum of their sizes. */
  measureScaled(scales: Required<Scaling>, isSummed: boolean): Required<Scaling> {
    const measured = this.hosted?.((copy) => copy.measure(isSummed ? 'sum' : 'largest', scales));
    if (measured) return measured;
    const { rowPtr, colIndex, values } = this;
    const { rows, cols } = scales;
    const ofRows = new Float64Array(rows.length);
    const ofCols = new Float64Array(cols.length);
    for (let i = 0; i < rows.length; i++) {
      const factor = rows[i];
      let ofRow = 0;
      for (let k = rowPtr[i], end = rowPtr[i + 1]; k < end; k++) {
        const j = colIndex[k];
        const size = Math.abs(factor * values[k]) * cols[j];
        if (isSummed) {
          ofRow += size;
          ofCols[j] += size;
        } else {
          if (size > ofRow) ofRow = size;
          if (size > ofCols[j]) ofCols[j] = size;
        }
      }
      ofRows[i] = ofRow;
    }
    return { rows: ofRows, cols: ofCols };
  }

  /** @internal A counting sort by column, so the result's rows are in order even if these are not. */
  transposed(): CsrMatrix {
    const { rows, cols, rowPtr, colIndex, values } = this;
    const colPtr = bucketStarts(colIndex, cols);
    const next = colPtr.slice(0, cols);
    const rowIndex = new Int32Array(values.length);
    const sorted = new Float64Array(values.length);
    for (let i = 0; i < rows; i++) {
      for (let k = rowPtr[i], end = rowPtr[i + 1]; k < end; k++) {
        const place = next[colIndex[k]]++;
        rowIndex[place] = i;
        sorted[place] = values[k];
      }
    }
    return new CsrMatrix(cols, rows, colPtr, rowIndex, sorted);
  }
}
