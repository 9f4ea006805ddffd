/** Some rows of a stored matrix in WebGPU buffers, few enough to fit the binding limit. */

import denseRows from '../../shaders/dense-rows.wgsl?raw';
import sparseRows from '../../shaders/sparse-rows.wgsl?raw';
import type { Backend } from '../backend/backend.js';
import type { Call, Kernel } from '../backend/kernel.js';
import type { Indices, Vector } from '../backend/memory.js';
import { slice } from '../backend/memory.js';
import type { HostedMatrix } from './hosted-matrix.js';
import type { Scaling } from './linear-map.js';
import type { RowLoop } from './row-loops.js';
import { balancedLoop } from './row-loops.js';
import type { RowLayout, RowStorage } from './row-storage.js';
import { writeRowStarts } from './row-storage.js';

const SHARD = { firstRow: 'count', rows: 'count', values: 'in' } as const;
export const SPARSE: Kernel = {
  name: 'sparse',
  parameters: { ...SHARD, rowPtr: 'indices', colIndex: 'indices' },
  wgsl: sparseRows,
};
export const DENSE: Kernel = { name: 'dense', parameters: { ...SHARD, cols: 'count' }, wgsl: denseRows };

export interface Shard {
  readonly layout: RowLayout;
  readonly firstRow: number;
  readonly values: Vector;
  /** If it is sparse: the row pointers, and then the column indices. */
  readonly indices: Indices | undefined;
  /** For `SPARSE` or `DENSE`. */
  readonly args: Call['args'];
  /** The loop for its products. */
  readonly loop: RowLoop;
}

/** A matrix whose passes may be kernels on the host. */
export interface HostedRows extends RowStorage {
  readonly hosted?: <T>(pass: (copy: HostedMatrix) => T) => T | undefined;
}

/** Its entries are still to be filled in. */
export function emptyShard(backend: Backend, layout: RowLayout, firstRow: number): Shard {
  const { rows, cols, columns } = layout;
  const values = backend.vector(layout.rowStart(rows));
  const indices = columns && backend.indices(rows + 1 + values.length);
  const sparse = indices && { rowPtr: indices, colIndex: slice(indices, rows + 1, indices.length) };
  const args = { firstRow, rows, cols, values, ...sparse };
  if (indices) {
    const starts = new Int32Array(rows + 1);
    writeRowStarts(layout, starts);
    backend.writeAsIs(indices, starts);
  }
  return {
    layout,
    firstRow,
    values,
    indices,
    args,
    loop: balancedLoop(backend, indices ? SPARSE : DENSE, args, layout),
  };
}

/** Each shard leaves `spare` entries of a binding free. */
export function uploadShards(backend: Backend, matrix: HostedRows, scaling: Scaling, spare = 0): Shard[] {
  const { rows, columns } = matrix;
  const fits = (first: number, end: number): boolean =>
    matrix.rowStart(end) - matrix.rowStart(first) + (columns ? end - first + 1 : 0) + spare <=
    backend.capabilities.longestArray;
  const shards: Shard[] = [];
  let first = 0;
  do {
    let end = fits(first, rows) ? rows : Math.min(first + 1, rows);
    while (end < rows && fits(first, end + 1)) end++;
    shards.push(uploadRows(backend, matrix, first, end, scaling));
    first = end;
  } while (first < rows);
  return shards;
}

function uploadRows(
  backend: Backend,
  matrix: HostedRows,
  first: number,
  end: number,
  scaling: Scaling,
): Shard {
  const block = matrix.rowBlock(first, end);
  const shard = emptyShard(backend, block, first);
  const { values, indices } = shard;
  if (indices && block.columns)
    backend.writeAsIs(slice(indices, block.rows + 1, indices.length), block.columns);
  const take = (piece: Float32Array, start: number): void =>
    backend.writeAsIs(slice(values, start, start + piece.length), piece);
  const isSent = matrix.hosted?.((copy) => {
    copy.sendSingles(first, end, scaling, take);
    return true;
  });
  if (isSent) return shard;
  const singles = new Float32Array(values.length);
  block.writeScaled(singles, { rows: scaling.rows?.subarray(first, end), cols: scaling.cols });
  take(singles, 0);
  return shard;
}
