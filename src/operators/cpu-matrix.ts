/** Stored matrices in WebAssembly memory. */
import products from '../../assembly/products.ts?assembly';
import type { Backend } from '../backend/backend.js';
import { embeddedModule, type Kernel, type Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import type { Product } from '../kernels/compute.js';
import { type Input, materialise } from '../kernels/expression.js';
import { scratch } from '../kernels/scratch.js';
import type { DeviceMap, Scaling } from './linear-map.js';
import { type RowStorage, writeRowStarts } from './row-storage.js';

/** How a kernel takes a matrix; see assembly/rows.ts. */
export const ROW_PARAMETERS: Kernel['parameters'] = {
  rows: 'count',
  indexBytes: 'count',
  rowPtr: 'indices',
  colIndex: 'indices',
  values: 'in',
};

const wasm = embeddedModule(products);
const PRODUCT: Kernel = { name: 'product', wasm, parameters: { ...ROW_PARAMETERS, x: 'in', out: 'out' } };
const COLUMN: Kernel = { name: 'column', wasm, parameters: { ...ROW_PARAMETERS, place: 'in', out: 'out' } };
const SCATTER: Kernel = {
  name: 'scatter',
  wasm,
  parameters: { ...ROW_PARAMETERS, cols: 'count', y: 'in', slabs: 'out' },
};
const ADD_SLABS: Kernel = {
  name: 'addSlabs',
  wasm,
  parameters: { cols: 'count', count: 'count', slabs: 'in', out: 'out' },
};

/** A slab must be cleared and added, which pays only if it stands for several entries a column. */
const ENTRIES_PER_SLAB_COLUMN = 4;

/** The product that `multiply` makes of a stored input. */
export function cpuProduct(
  backend: Backend,
  input: Input,
  length: number,
  multiply: (input: Vector, out: Vector) => Step,
): Product {
  const [vector, fill] = materialise(backend, input);
  return { kind: 'product', length, into: (out) => [fill, multiply(vector, out)] };
}

const CONVERSION_CHUNK = 2 ** 13;

/** A `set` that converts is several times slower into shared memory, so it goes by way of a small array. */
export function convert(from: Float64Array | Int32Array, to: Float32Array | Uint16Array): void {
  const chunk = to.slice(0, CONVERSION_CHUNK);
  for (let start = 0; start < from.length; start += chunk.length) {
    const part = from.subarray(start, start + chunk.length);
    chunk.set(part);
    to.set(chunk.subarray(0, part.length), start);
  }
}

export function loadOnCpu(backend: Backend, matrix: RowStorage, scaling: Scaling): DeviceMap {
  const { rows, cols, columns } = matrix;
  const entries = matrix.rowStart(rows);
  const indexBytes = columns ? (cols <= 2 ** 16 ? 2 : 4) : 0;
  const storedRows = {
    rows,
    indexBytes,
    rowPtr: backend.indices(rows + 1, (out) => writeRowStarts(matrix, out)),
    colIndex: backend.indices(Math.ceil((entries * indexBytes) / 4), (out) => {
      if (columns && indexBytes === 2) convert(columns, new Uint16Array(out.buffer, out.byteOffset, entries));
      else if (columns) out.set(columns);
    }),
    values: backend.vector(entries, (out) => matrix.writeScaled(out, scaling)),
  };
  const groups = backend.groups(rows, entries);

  function scatter(y: Vector, out: Vector): Step {
    const worthwhile = Math.floor(entries / (ENTRIES_PER_SLAB_COLUMN * Math.max(cols, 1)));
    const count = Math.max(1, Math.min(groups, backend.capabilities.threads, worthwhile));
    const slabs = count === 1 ? out : scratch(backend, 'slabs', count * cols);
    const spread = { kernel: SCATTER, args: { ...storedRows, cols, y, slabs }, groups: count };
    if (count === 1) return spread;
    return [
      spread,
      { kernel: ADD_SLABS, args: { cols, count, slabs, out }, groups: backend.groups(cols, count * cols) },
    ];
  }

  return {
    storedRows,
    times: (input) =>
      cpuProduct(backend, input, rows, (x, out) => ({
        kernel: PRODUCT,
        args: { ...storedRows, x, out },
        groups,
      })),
    transposeTimes: (input) => cpuProduct(backend, input, cols, scatter),
    column: (place) => ({
      kind: 'product',
      length: rows,
      into: (out) => ({
        kernel: COLUMN,
        args: { ...storedRows, place, out },
        groups: backend.groups(rows, rows),
      }),
    }),
  };
}
