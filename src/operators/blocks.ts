/** Operators that treat consecutive blocks of rows apart. Block t is rows [starts[t], starts[t + 1]). */
import { sequenceOf } from '../common/vectors.js';
import { CsrMatrix } from './csr-matrix.js';
import { blockDiagonal } from './implicit/block.js';
import type { LinearMap } from './linear-map.js';
import { sparseForm } from './matrix-input.js';

export function equalBlocks(length: number, count: number): Int32Array {
  return Int32Array.from({ length: count + 1 }, (_, t) => Math.floor((t * length) / count));
}

/** The matrix that sums each block of a vector. Its transpose hands each block's number to its members. */
export function blockSums(starts: Int32Array): CsrMatrix {
  const length = starts[starts.length - 1];
  const ones = new Float64Array(length).fill(1);
  return new CsrMatrix(starts.length - 1, length, starts, sequenceOf(length), ones);
}

export interface BlockDiagonal {
  /** diag(A_1, ..., A_p), so one product with its transpose gives every A_tᵀ y_t. */
  map: LinearMap;
  colStarts: Int32Array;
}

export function spreadBlocks(A: LinearMap, starts: Int32Array): BlockDiagonal {
  const sparse = sparseForm(A);
  return sparse ? sparseBlockDiagonal(sparse, starts) : matrixFreeBlockDiagonal(A, starts);
}

/** Each block keeps only the columns that it uses, so the size does not grow with the count of blocks. */
function sparseBlockDiagonal(A: CsrMatrix, starts: Int32Array): BlockDiagonal {
  const colStarts = new Int32Array(starts.length);
  const colIndex = new Int32Array(A.colIndex.length);
  const renamed = new Int32Array(A.cols).fill(-1);
  let cols = 0;
  for (let t = 0; t + 1 < starts.length; t++) {
    for (let k = A.rowPtr[starts[t]]; k < A.rowPtr[starts[t + 1]]; k++) {
      const j = A.colIndex[k];
      if (renamed[j] < colStarts[t]) renamed[j] = cols++;
      colIndex[k] = renamed[j];
    }
    colStarts[t + 1] = cols;
  }
  // Its rows are not sorted, which products do not need.
  return { map: new CsrMatrix(A.rows, cols, A.rowPtr, colIndex, A.values), colStarts };
}

function matrixFreeBlockDiagonal(A: LinearMap, starts: Int32Array): BlockDiagonal {
  const colStarts = starts.map((_, t) => t * A.cols);
  const blocks = Array.from(starts.subarray(1), (end, t) => A.rowBlock(starts[t], end));
  return { map: blockDiagonal(blocks), colStarts };
}
