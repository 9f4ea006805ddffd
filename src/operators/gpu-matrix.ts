/** Stored matrices in WebGPU buffers, cut into shards of whole rows that fit the binding limit. */
import denseColumn from '../../shaders/dense-column.wgsl?raw';
import denseRows from '../../shaders/dense-rows.wgsl?raw';
import productByTeam from '../../shaders/product-by-team.wgsl?raw';
import productByThread from '../../shaders/product-by-thread.wgsl?raw';
import sparseColumn from '../../shaders/sparse-column.wgsl?raw';
import sparseRows from '../../shaders/sparse-rows.wgsl?raw';
import type { Backend } from '../backend/backend.js';
import type { Call, Kernel } from '../backend/kernel.js';
import { slice } from '../backend/memory.js';
import { WORKGROUP_SIZE } from '../backend/webgpu/link.js';
import { lazy } from '../common/cache.js';
import type { Product } from '../kernels/compute.js';
import { type Input, inputToWgsl } from '../kernels/expression.js';
import type { DeviceMap, Scaling } from './linear-map.js';
import { type RowStorage, writeRowStarts } from './row-storage.js';

const SHARD = { firstRow: 'count', rows: 'count', values: 'in' } as const;
const SPARSE: Kernel = {
  name: 'sparse',
  parameters: { ...SHARD, rowPtr: 'indices', colIndex: 'indices' },
  wgsl: sparseRows,
};
const DENSE: Kernel = { name: 'dense', parameters: { ...SHARD, cols: 'count' }, wgsl: denseRows };

/** Fewer terms than this for each thread, and a team spends its time at barriers. */
const TERMS_PER_THREAD = 4;
/** Even in software, one thread should not loop for longer. */
const MOST_TERMS_PER_THREAD = 4096;

/** The threads that share one row. */
export function teamSize(meanRowLength: number, cheapBarriers: boolean): number {
  if (!cheapBarriers) return meanRowLength > MOST_TERMS_PER_THREAD ? WORKGROUP_SIZE : 1;
  const wanted = Math.max(1, meanRowLength / TERMS_PER_THREAD);
  return Math.min(2 ** Math.floor(Math.log2(wanted)), WORKGROUP_SIZE);
}

/** A and Aᵀ are each uploaded when first used. */
export function loadOnGpu(backend: Backend, matrix: RowStorage, scaling: Scaling): DeviceMap {
  const forward = lazy(() => upload(backend, matrix, scaling));
  const backward = lazy(() =>
    upload(backend, matrix.transposed(), { rows: scaling.cols, cols: scaling.rows }),
  );
  return {
    times: (x) => productOf(forward(), x, matrix.rows),
    transposeTimes: (y) => productOf(backward(), y, matrix.cols),
    column(place) {
      const [{ parameters }, wgsl] = matrix.columns ? [SPARSE, sparseColumn] : [DENSE, denseColumn];
      const layout: Kernel = { name: 'column', parameters: { ...parameters, place: 'in' }, wgsl };
      const loops = forward().map(({ args }) =>
        rowLoop(backend, layout, { ...args, place }, Number(args.rows), Number(args.rows)),
      );
      return { kind: 'product', length: matrix.rows, loops };
    },
  };
}

export function productOf(shards: readonly Call[], input: Input, length: number): Product {
  const { wgsl, parameters, args } = inputToWgsl(input);
  const loops = shards.map(({ kernel, args: shardArgs, groups }) => ({
    kernel: {
      name: kernel.name,
      parameters: { ...kernel.parameters, ...parameters },
      wgsl: `${wgsl}\n${kernel.wgsl}`,
    },
    args: { ...shardArgs, ...args },
    groups,
  }));
  return { kind: 'product', length, loops };
}

function upload(backend: Backend, matrix: RowStorage, scaling: Scaling): Call[] {
  // A sparse shard keeps its row pointers in the same binding as its column indices.
  const size = (first: number, end: number): number =>
    matrix.rowStart(end) - matrix.rowStart(first) + (matrix.columns ? end - first + 1 : 0);
  const shards: Call[] = [];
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

function uploadShard(backend: Backend, shard: RowStorage, firstRow: number, scaling: Scaling): Call {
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
  return rowLoop(backend, columns ? SPARSE : DENSE, args, rows, entries, true);
}

/** The loop over rows that suits their length. `layout` defines `rowDot`, which a team may share if `shared`. */
export function rowLoop(
  backend: Backend,
  layout: Kernel,
  args: Call['args'],
  rows: number,
  terms: number,
  shared = false,
): Call {
  const team = shared ? teamSize(terms / Math.max(rows, 1), backend.capabilities.cheapBarriers) : 1;
  const loop = team === 1 ? productByThread : `const TEAM_SIZE = ${team}u;\n${productByTeam}`;
  const kernel = { ...layout, name: `${layout.name}${team}`, wgsl: `${layout.wgsl}\n${loop}` };
  return { kernel, args: { ...args, rows }, groups: backend.groups(rows * team, terms + rows) };
}
