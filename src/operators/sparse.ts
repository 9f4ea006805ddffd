/** The sparse constructors. All take entries in any order, add repeated ones, and give compressed rows. */

import { InputError } from '../common/errors.js';
import { warned } from '../common/fields.js';
import {
  checkShape,
  LARGEST_SIZE,
  type Numbers,
  toFinite,
  toFloat64,
  toIndices,
  toInt32,
} from '../common/validate.js';
import { CsrMatrix } from './csr-matrix.js';
import { vetMatrixFields } from './matrix-fields.js';
import { bucketStarts } from './row-storage.js';

interface Entries {
  rows: number;
  cols: number;
  values: Numbers;
}

/** Compressed sparse rows. Indices count from 0. */
export interface CsrInput extends Entries {
  /** Row i holds entries rowPtr[i] to rowPtr[i + 1] - 1. */
  rowPtr: Numbers;
  /** The column of each value. */
  colIndex: Numbers;
}

/** Compressed sparse columns. Indices count from 0. */
export interface CscInput extends Entries {
  /** Column j holds entries colPtr[j] to colPtr[j + 1] - 1. */
  colPtr: Numbers;
  /** The row of each value. */
  rowIndex: Numbers;
}

/** Triplets in any order: values[k] lies at rowIndex[k], colIndex[k]. Indices count from 0. */
export interface CooInput extends Entries {
  rowIndex: Numbers;
  colIndex: Numbers;
}

/** A sparse matrix from compressed rows, with indices from 0. Typed arrays that are in order are borrowed. */
export function csr(input: CsrInput): CsrMatrix {
  const { rows, cols } = checkShape(input);
  const values = toFloat64('values', input.values);
  const rowPtr = toPointers('rowPtr', input.rowPtr, rows, values.length);
  const colIndex = toInt32('colIndex', input.colIndex, values.length);
  const matrix = new CsrMatrix(rows, cols, rowPtr, colIndex, values);
  const warnings = vetMatrixFields(input, 'csr', ['rowPtr', 'colIndex']);
  if (isCanonical(matrix)) return warned(matrix, warnings);
  toFinite('values', values);
  toIndices('colIndex', input.colIndex, cols);
  return warned(inOrder(matrix), warnings);
}

/** A sparse matrix from compressed columns, with indices from 0. */
export function csc(input: CscInput): CsrMatrix {
  const { rows, cols } = checkShape(input);
  const values = toFinite('values', input.values);
  const colPtr = toPointers('colPtr', input.colPtr, cols, values.length);
  const rowIndex = toIndices('rowIndex', input.rowIndex, rows, values.length);
  const matrix = new CsrMatrix(cols, rows, colPtr, rowIndex, values).transposed();
  return warned(inOrder(matrix), vetMatrixFields(input, 'csc', ['colPtr', 'rowIndex']));
}

/** A sparse matrix from (row, column, value) triplets, with indices from 0. */
export function coo(input: CooInput): CsrMatrix {
  const { rows, cols } = checkShape(input);
  const values = toFinite('values', input.values);
  const rowIndex = toIndices('rowIndex', input.rowIndex, rows, values.length);
  const colIndex = toIndices('colIndex', input.colIndex, cols, values.length);
  const rowPtr = bucketStarts(rowIndex, rows);
  const next = rowPtr.slice(0, rows);
  const matrix = new CsrMatrix(rows, cols, rowPtr, colIndex.slice(), values.slice());
  for (let k = 0; k < values.length; k++) {
    const place = next[rowIndex[k]]++;
    matrix.colIndex[place] = colIndex[k];
    matrix.values[place] = values[k];
  }
  return warned(inOrder(matrix), vetMatrixFields(input, 'coo', ['rowIndex', 'colIndex']));
}

function toPointers(field: string, given: Numbers, count: number, entries: number): Int32Array {
  const pointers = toIndices(field, given, LARGEST_SIZE + 1, count + 1);
  if (pointers[0] !== 0) throw new InputError(field, `must be 0, but is ${pointers[0]}`, 0);
  for (let i = 1; i <= count; i++) {
    if (pointers[i] < pointers[i - 1]) {
      throw new InputError(field, `is ${pointers[i]}, which is below the ${pointers[i - 1]} before it`, i);
    }
  }
  if (pointers[count] !== entries) {
    throw new InputError(field, `must be ${entries}, the length of values, but is ${pointers[count]}`, count);
  }
  return pointers;
}

/** Whether columns are in range and increasing, and values finite: one pass for the usual, faultless input. */
function isCanonical({ rows, cols, rowPtr, colIndex, values }: CsrMatrix): boolean {
  for (let i = 0; i < rows; i++) {
    let previous = -1;
    const end = rowPtr[i + 1];
    let k = rowPtr[i];
    for (; k < end - 3; k += 4) {
      const a = colIndex[k];
      const b = colIndex[k + 1];
      const c = colIndex[k + 2];
      const d = colIndex[k + 3];
      // Only a finite number times 0 is 0.
      const zero = values[k] * 0 + values[k + 1] * 0 + (values[k + 2] * 0 + values[k + 3] * 0);
      if (!(previous < a && a < b && b < c && c < d && zero === 0)) return false;
      previous = d;
    }
    for (; k < end; k++) {
      if (!(previous < colIndex[k] && values[k] * 0 === 0)) return false;
      previous = colIndex[k];
    }
    if (previous >= cols) return false;
  }
  return true;
}

/** The matrix itself if its rows are in order, and otherwise a sorted copy with repeats added. */
function inOrder(matrix: CsrMatrix): CsrMatrix {
  return isCanonical(matrix) ? matrix : addRepeats(matrix.transposed().transposed());
}

/** Works in place, on sorted rows. */
function addRepeats({ rows, cols, rowPtr, colIndex, values }: CsrMatrix): CsrMatrix {
  let kept = 0;
  let k = 0;
  for (let i = 0; i < rows; i++) {
    const end = rowPtr[i + 1];
    while (k < end) {
      const column = colIndex[k];
      let total = values[k++];
      while (k < end && colIndex[k] === column) total += values[k++];
      if (!Number.isFinite(total))
        throw new InputError('values', `add up to ${total} in row ${i}, column ${column}`);
      colIndex[kept] = column;
      values[kept++] = total;
    }
    rowPtr[i + 1] = kept;
  }
  return new CsrMatrix(rows, cols, rowPtr, colIndex.subarray(0, kept), values.subarray(0, kept));
}
