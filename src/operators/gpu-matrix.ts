/** Stored matrices in WebGPU buffers, cut into shards of whole rows that fit the binding limit. */
import denseColumn from '../../shaders/dense-column.wgsl?raw';
import denseRows from '../../shaders/dense-rows.wgsl?raw';
import productByPanel from '../../shaders/product-by-panel.wgsl?raw';
import sparseColumn from '../../shaders/sparse-column.wgsl?raw';
import sparseRows from '../../shaders/sparse-rows.wgsl?raw';
import wholeRows from '../../shaders/whole-rows.wgsl?raw';
import type { Backend } from '../backend/backend.js';
import type { Call, Kernel } from '../backend/kernel.js';
import { slice, type Vector } from '../backend/memory.js';
import { lazy } from '../common/cache.js';
import type { Product } from '../kernels/compute.js';
import type { DeviceMap, Scaling } from './linear-map.js';
import { balancedLoop, extended, productOf, type RowLoop, rowLoop } from './row-loops.js';
import { type RowStorage, writeRowStarts } from './row-storage.js';

const SHARD = { firstRow: 'count', rows: 'count', values: 'in' } as const;
const SPARSE: Kernel = {
  name: 'sparse',
  parameters: { ...SHARD, rowPtr: 'indices', colIndex: 'indices' },
  wgsl: sparseRows,
};
const DENSE: Kernel = { name: 'dense', parameters: { ...SHARD, cols: 'count' }, wgsl: denseRows };

/** Some rows on the device, and the loop for their products. */
interface Shard {
  readonly args: Call['args'];
  readonly rows: number;
  readonly entries: number;
  readonly loop: RowLoop;
}

/** A and Aᵀ are each uploaded when first used. */
export function loadOnGpu(backend: Backend, matrix: RowStorage, scaling: Scaling): DeviceMap {
  const layout = matrix.columns ? SPARSE : DENSE;
  const forward = lazy(() => upload(backend, matrix, scaling));
  const backward = lazy(() =>
    upload(backend, matrix.transposed(), { rows: scaling.cols, cols: scaling.rows }),
  );
  const loopsOf = (shards: Shard[]): RowLoop[] => shards.map(({ loop }) => loop);
  const byPanel = (shards: Shard[], panel: Vector, width: number, length: number): Product => {
    const kernel = extended(layout, wholeRows + productByPanel, { panel: 'in', width: 'count' });
    const loops = shards.map(({ args, rows, entries }) => ({
      kernel,
      args: { ...args, rows, panel, width },
      groups: backend.groups(rows * width, (entries + rows) * width),
    }));
    return { kind: 'product', length: length * width, loops };
  };
  return {
    times: (x) => productOf(loopsOf(forward()), x, matrix.rows),
    transposeTimes: (y) => productOf(loopsOf(backward()), y, matrix.cols),
    panels: (width) => ({
      times: (X) => byPanel(forward(), X, width, matrix.rows),
      transposeTimes: (Y) => byPanel(backward(), Y, width, matrix.cols),
    }),
    column(place) {
      const wgsl = matrix.columns ? sparseColumn : denseColumn;
      const kernel: Kernel = { name: 'column', parameters: { ...layout.parameters, place: 'in' }, wgsl };
      const loops = forward().map(({ args, rows }) =>
        rowLoop(backend, kernel, { ...args, place }, rows, rows),
      );
      return { kind: 'product', length: matrix.rows, loops };
    },
  };
}

function upload(backend: Backend, matrix: RowStorage, scaling: Scaling): Shard[] {
  // A sparse shard keeps its row pointers in the same binding as its column indices.
  const size = (first: number, end: number): number =>
    matrix.rowStart(end) - matrix.rowStart(first) + (matrix.columns ? end - first + 1 : 0);
  const shards: Shard[] = [];
  let first = 0;
  do {
    let end = Math.min(first + 1, matrix.rows);
    while (end < matrix.rows && size(first, end + 1) <= backend.capabilities.longestArray) end++;
    const shardScaling = { rows: scaling.rows?.subarray(first, end), cols: scaling.cols };
    shards.push(uploadShard(backend, matrix.rowBlock(first, end), first, shardScaling));
    first = end;
  } while (first < matrix.rows);
  return shards;
}

function uploadShard(backend: Backend, shard: RowStorage, firstRow: number, scaling: Scaling): Shard {
  const { rows, cols, columns } = shard;
  const entries = shard.rowStart(rows);
  const values = backend.vector(entries, (out) => shard.writeScaled(out, scaling));
  let args: Call['args'] = { firstRow, cols, values };
  if (columns) {
    const indices = backend.indices(rows + 1 + entries, (out) => {
      writeRowStarts(shard, out);
      out.set(columns, rows + 1);
    });
    args = { ...args, rowPtr: indices, colIndex: slice(indices, rows + 1, indices.length) };
  }
  return { args, rows, entries, loop: balancedLoop(backend, columns ? SPARSE : DENSE, args, shard) };
}
