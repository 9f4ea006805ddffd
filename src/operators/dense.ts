import { warned } from '../common/fields.js';
import { checkShape, type Numbers, toFinite } from '../common/validate.js';
import { CsrMatrix } from './csr-matrix.js';
import { vetMatrixFields } from './matrix-fields.js';
import { StoredMatrix } from './stored-matrix.js';

/** A matrix with all its entries. */
export interface DenseInput {
  rows: number;
  cols: number;
  /** Row after row. */
  values: Numbers;
}

/** A dense matrix. A Float64Array is borrowed. */
export function dense(input: DenseInput): DenseMatrix {
  const { rows, cols } = checkShape(input);
  const matrix = new DenseMatrix(rows, cols, toFinite('values', input.values, rows * cols));
  return warned(matrix, vetMatrixFields(input, 'dense', []));
}

/** A dense matrix, stored row after row. */
export class DenseMatrix extends StoredMatrix {
  /** @internal Takes its array on trust. */
  constructor(
    rows: number,
    cols: number,
    readonly values: Float64Array,
  ) {
    super(rows, cols);
  }

  apply(x: Float64Array, out: Float64Array): void {
    const { rows, cols, values } = this;
    for (let i = 0, k = 0; i < rows; i++) {
      let total = 0;
      for (let j = 0; j < cols; j++) total += values[k++] * x[j];
      out[i] = total;
    }
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    const { rows, cols, values } = this;
    out.fill(0);
    for (let i = 0; i < rows; i++) {
      const factor = y[i];
      if (factor !== 0) for (let j = 0; j < cols; j++) out[j] += factor * values[i * cols + j];
    }
  }

  /** @internal */
  get columns(): undefined {
    return undefined;
  }

  /** @internal */
  rowStart(row: number): number {
    return row * this.cols;
  }

  /** @internal */
  rowBlock(first: number, end: number): DenseMatrix {
    return new DenseMatrix(end - first, this.cols, this.values.subarray(first * this.cols, end * this.cols));
  }

  /** @internal */
  transposed(): DenseMatrix {
    const { rows, cols, values } = this;
    const flipped = new Float64Array(values.length);
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < cols; j++) flipped[j * rows + i] = values[i * cols + j];
    return new DenseMatrix(cols, rows, flipped);
  }

  /** @internal Without its zeros. If it has none, the values are shared. */
  toSparse(): CsrMatrix {
    const { rows, cols, values } = this;
    let count = 0;
    for (let k = 0; k < values.length; k++) if (values[k] !== 0) count++;
    const nonzeros = count === values.length ? values : new Float64Array(count);
    const rowPtr = new Int32Array(rows + 1);
    const colIndex = new Int32Array(nonzeros.length);
    for (let i = 0, k = 0; i < rows; i++) {
      for (let j = 0; j < cols; j++) {
        if (values[i * cols + j] === 0) continue;
        if (nonzeros !== values) nonzeros[k] = values[i * cols + j];
        colIndex[k++] = j;
      }
      rowPtr[i + 1] = k;
    }
    return new CsrMatrix(rows, cols, rowPtr, colIndex, nonzeros);
  }
}
