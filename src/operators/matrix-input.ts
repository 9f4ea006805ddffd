import { InputError } from '../common/errors.js';
import { isArray, type Numbers, show } from '../common/validate.js';
import { CsrMatrix } from './csr-matrix.js';
import { type DenseInput, DenseMatrix, dense } from './dense.js';
import { LinearMap } from './linear-map.js';
import { type CsrInput, csr } from './sparse.js';

/** The part of ml-matrix's `Matrix` that is read. Matching by shape accepts its views and any version. */
export interface MatrixLike {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

/**
 * Whatever may stand for A: an array of rows, an ml-matrix `Matrix`, or the result of `csr`, `csc`, `coo`,
 * `dense` or `operator`. The bare fields of `csr` or `dense` serve too, as a message to a worker leaves them.
 */
export type MatrixInput = LinearMap | readonly Numbers[] | MatrixLike | CsrInput | DenseInput;

/** `colsIfEmpty` is the width of `[]`, which does not show it. */
export function toLinearMap(field: string, A: MatrixInput, colsIfEmpty = 0): LinearMap {
  if (A instanceof LinearMap) return A;
  if (Array.isArray(A)) return fromRows(field, A, colsIfEmpty);
  if (typeof A === 'object' && A !== null && !isArray(A)) {
    if ('get' in A && 'columns' in A) return fromEntries(field, A.rows, A.columns, (i, j) => A.get(i, j));
    if ('rowPtr' in A) return csr(A);
    if ('values' in A && !('colIndex' in A || 'rowIndex' in A)) return dense(A);
  }
  const forms = 'an array of rows, an ml-matrix Matrix, or made by csr, csc, coo, dense or operator';
  throw new InputError(field, `must be ${forms}, but is ${show(A)}`);
}

/** The entries of a map as sparse rows, unless it is matrix-free. */
export function sparseForm(A: LinearMap): CsrMatrix | undefined {
  if (A instanceof DenseMatrix) return A.toSparse();
  return A instanceof CsrMatrix ? A : undefined;
}

/** For an argument whose entries are needed. */
export function toSparse(field: string, A: MatrixInput): CsrMatrix {
  const sparse = sparseForm(toLinearMap(field, A));
  if (!sparse) throw new InputError(field, 'must be a stored matrix, not a matrix-free operator');
  return sparse;
}

/** Some rows of a map. A matrix-free one gives each in a product with its adjoint. */
export function selectRows(A: LinearMap, chosen: Numbers): CsrMatrix {
  if (A instanceof CsrMatrix) return A.withRows(chosen);
  const [rowPtr, colIndex, values]: number[][] = [[0], [], []];
  for (const i of Array.from(chosen)) {
    const row = A.rowBlock(i, i + 1).transposeTimes(Float64Array.of(1));
    for (const [j, value] of row.entries()) {
      if (value === 0) continue;
      colIndex.push(j);
      values.push(value);
    }
    rowPtr.push(values.length);
  }
  return csr({ rows: chosen.length, cols: A.cols, rowPtr, colIndex, values });
}

function fromRows(field: string, rows: readonly Numbers[], colsIfEmpty: number): DenseMatrix {
  const cols = rows[0]?.length ?? colsIfEmpty;
  for (const [i, row] of rows.entries()) {
    if (!isArray(row)) throw new InputError(field, `must be an array of numbers, but is ${show(row)}`, i);
    if (row.length !== cols)
      throw new InputError(field, `has ${row.length} entries, but row 0 has ${cols}`, i);
  }
  return fromEntries(field, rows.length, cols, (i, j) => rows[i][j]);
}

function fromEntries(
  field: string,
  rows: number,
  cols: number,
  entry: (i: number, j: number) => number,
): DenseMatrix {
  const values = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) {
      const value = entry(i, j);
      if (!Number.isFinite(value))
        throw new InputError(field, `has ${show(value)} in column ${j}, which is not a finite number`, i);
      values[i * cols + j] = value;
    }
  }
  return new DenseMatrix(rows, cols, values);
}
