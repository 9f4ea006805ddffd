/**
 * The transpose of a shard, made on the device. A sparse one is a stable radix sort of the entries by column. It takes no
 * atomics, so each column keeps the order of its rows, and the result is the same every time.
 */

import radixWgsl from '../../shaders/radix-pass.wgsl?raw';
import scanWgsl from '../../shaders/scan.wgsl?raw';
import denseWgsl from '../../shaders/transpose-dense.wgsl?raw';
import gatherWgsl from '../../shaders/transpose-gather.wgsl?raw';
import type { Backend } from '../backend/backend.js';
import type { Call, Kernel, Step } from '../backend/kernel.js';
import { counts } from '../backend/kernel.js';
import type { Indices } from '../backend/memory.js';
import type { HostedRows, Shard } from './gpu-shard.js';
import { emptyShard } from './gpu-shard.js';
import { bucketStarts } from './row-storage.js';

const RADIX_PASS: Kernel = {
  name: 'radixPass',
  wgsl: radixWgsl,
  parameters: {
    ...counts('entries', 'chunkLength', 'shift', 'digits', 'isFirst', 'places'),
    ...{ keys: 'indices', order: 'indices', table: 'outIndices', sorted: 'outIndices' },
  },
};
const SCAN: Kernel = {
  name: 'scan',
  wgsl: scanWgsl,
  parameters: { ...counts('count', 'chunkLength', 'spreads'), table: 'outIndices', sums: 'outIndices' },
};
const GATHER: Kernel = {
  name: 'transposeGather',
  wgsl: gatherWgsl,
  parameters: {
    ...counts('entries', 'firstRow', 'rows'),
    rowPtr: 'indices',
    values: 'in',
    order: 'outIndices',
    sorted: 'out',
  },
};
const FLIP: Kernel = {
  name: 'transposeDense',
  wgsl: denseWgsl,
  parameters: { ...counts('rows', 'cols'), values: 'in', flipped: 'out' },
};

/** The entries that one thread sorts, and those that it adds up in a scan. */
const SORTED_CHUNK = 1024;
const SCANNED_CHUNK = 128;
const MOST_DIGIT_BITS = 8;

/** Its column indices count the rows of the whole matrix. A dense shard must be the whole matrix. */
export function transposeOnDevice(backend: Backend, matrix: HostedRows, shard: Shard): Shard {
  const { rows, cols } = shard.layout;
  const entries = shard.values.length;
  const starts = matrix.columns && columnStarts(matrix, shard.firstRow, shard.firstRow + rows);
  const layout = {
    rows: cols,
    cols: matrix.rows,
    columns: starts,
    rowStart: (j: number) => (starts ? starts[j] : j * rows),
  };
  const result = emptyShard(backend, layout, 0);
  const flip = {
    kernel: FLIP,
    args: { ...shard.args, flipped: result.values },
    groups: backend.groups(entries, entries),
  };
  backend.bind(starts ? sortByColumn(backend, shard, result) : flip)();
  return result;
}

/** The host needs these too, to share the columns among threads. */
function columnStarts(matrix: HostedRows, first: number, end: number): Int32Array {
  const { cols } = matrix;
  const lengths = matrix.hosted?.((copy) => copy.measure('count', {}, first, end).cols);
  if (!lengths) return bucketStarts(matrix.rowBlock(first, end).columns as Int32Array, cols);
  const starts = new Int32Array(cols + 1);
  for (let j = 0; j < cols; j++) starts[j + 1] = starts[j] + lengths[j];
  return starts;
}

function sortByColumn(backend: Backend, shard: Shard, result: Shard): Step {
  const entries = shard.values.length;
  const bits = Math.max(Math.ceil(Math.log2(shard.layout.cols)), 1);
  const passes = Math.ceil(bits / MOST_DIGIT_BITS);
  const digitBits = Math.ceil(bits / passes);
  const chunks = Math.ceil(entries / SORTED_CHUNK);
  const table = backend.indices(chunks << digitBits);
  const toStarts = scan(backend, table);
  // The order goes to and fro between the result's own two buffers, and ends among its indices.
  const orders = [result.args.colIndex, { ...result.values, kind: 'indices' }] as Indices[];
  const sorting = Array.from({ length: passes }, (_, pass): Step => {
    const left = passes - pass;
    const args = {
      ...{
        entries,
        chunkLength: SORTED_CHUNK,
        shift: pass * digitBits,
        digits: 2 ** digitBits,
        isFirst: Number(pass === 0),
      },
      ...{ keys: shard.args.colIndex, table, order: orders[left % 2], sorted: orders[(left + 1) % 2] },
    };
    const call = (places: number): Call => ({
      kernel: RADIX_PASS,
      args: { ...args, places },
      groups: backend.groups(chunks, 2 * entries),
    });
    return [call(0), toStarts, call(1)];
  });
  const args = { ...shard.args, entries, order: orders[0], sorted: result.values };
  return [sorting, { kernel: GATHER, args, groups: backend.groups(entries, 32 * entries) }];
}

/** Replaces each entry by the sum of those before it. */
function scan(backend: Backend, table: Indices): Step {
  const chunks = Math.ceil(table.length / SCANNED_CHUNK);
  const sums = backend.indices(chunks);
  const args = { count: table.length, chunkLength: SCANNED_CHUNK, table, sums };
  const call = (spreads: number): Call => ({
    kernel: SCAN,
    args: { ...args, spreads },
    groups: backend.groups(chunks, table.length),
  });
  // A single chunk starts from its sum's first value, which is 0.
  return chunks > 1 ? [call(0), scan(backend, sums), call(1)] : call(1);
}
