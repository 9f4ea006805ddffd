/** Stored matrices in WebAssembly memory. */

import type { Backend } from '../backend/backend.js';
import type { Kernel, Step } from '../backend/kernel.js';
import type { Indices, Vector } from '../backend/memory.js';
import { lazy } from '../common/cache.js';
import { upload } from '../kernels/allocate.js';
import type { Product } from '../kernels/compute.js';
import { compute, store } from '../kernels/compute.js';
import { type Input, materialise } from '../kernels/expression.js';
import { scratch } from '../kernels/scratch.js';
import type { DeviceMap, Scaling } from './linear-map.js';
import { matrixModule as wasm } from './module.js';
import { type RowStorage, writeRowStarts } from './row-storage.js';

/** How a kernel takes a matrix; see assembly/rows.ts. */
export const ROW_PARAMETERS: Kernel['parameters'] = {
  rows: 'count',
  indexBytes: 'count',
  rowPtr: 'indices',
  colIndex: 'indices',
  values: 'in',
};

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

export type StoredRows = Record<'rows' | 'indexBytes', number> &
  Record<'rowPtr' | 'colIndex', Indices> & { values: Vector };

/** Copies a matrix into WebAssembly's memory. */
export function storeRows(backend: Backend, matrix: RowStorage, scaling: Scaling = {}): StoredRows {
  const { rows, cols, columns } = matrix;
  const entries = matrix.rowStart(rows);
  const indexBytes = columns ? (cols <= 2 ** 16 ? 2 : 4) : 0;
  return {
    rows,
    indexBytes,
    rowPtr: backend.indices(rows + 1, (out) => writeRowStarts(matrix, out)),
    colIndex: backend.indices(Math.ceil((entries * indexBytes) / 4), (out) => {
      if (columns && indexBytes === 2) convert(columns, new Uint16Array(out.buffer, out.byteOffset, entries));
      else if (columns) out.set(columns);
    }),
    values: backend.vector(entries, (out) => matrix.writeScaled(out, scaling)),
  };
}

/** How many threads scatter into columns of their own. */
export function slabCount(backend: Backend, { rows, values }: StoredRows, cols: number): number {
  const worthwhile = Math.floor(values.length / (ENTRIES_PER_SLAB_COLUMN * Math.max(cols, 1)));
  return Math.max(1, Math.min(backend.groups(rows, values.length), backend.capabilities.threads, worthwhile));
}

export function productsOf(
  backend: Backend,
  storedRows: StoredRows,
  cols: number,
): Required<Pick<DeviceMap, 'times' | 'transposeTimes' | 'column' | 'storedRows'>> {
  const { rows, values } = storedRows;
  const groups = backend.groups(rows, values.length);

  function scatter(y: Vector, out: Vector): Step {
    const count = slabCount(backend, storedRows, cols);
    const slabs = count === 1 ? out : scratch(backend, 'slabs', count * cols);
    const spread = { kernel: SCATTER, args: { ...storedRows, cols, y, slabs }, groups: count };
    if (count === 1) return spread;
    return [
      spread,
      { kernel: ADD_SLABS, args: { cols, count, slabs, out }, groups: backend.groups(cols, count * cols) },
    ];
  }

  const gather = (x: Vector, out: Vector): Step => ({
    kernel: PRODUCT,
    args: { ...storedRows, x, out },
    groups,
  });
  return {
    storedRows,
    times: (input) => cpuProduct(backend, input, rows, gather),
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

/** `plain` is an unscaled copy that the back end already holds. Its products are scaled as they are formed. */
export function loadOnCpu(
  backend: Backend,
  matrix: RowStorage,
  scaling: Scaling,
  plain?: StoredRows,
): DeviceMap {
  const { cols } = matrix;
  if (!plain || scaling.cols) return productsOf(backend, storeRows(backend, matrix, scaling), cols);
  const A = productsOf(backend, plain, cols);
  if (!scaling.rows) return A;
  const scale = upload(backend, scaling.rows);
  const scaled = backend.vector(matrix.rows);
  const values = lazy(() => backend.vector(plain.values.length, (out) => matrix.writeScaled(out, scaling)));
  return {
    times: (input) =>
      cpuProduct(backend, input, matrix.rows, (x, out) => [
        store(A.times(x), out),
        compute(backend, { out, scale }, 'out = scale * out'),
      ]),
    transposeTimes: (input) =>
      cpuProduct(backend, input, cols, (y, out) => [
        compute(backend, { scaled, scale, y }, 'scaled = scale * y'),
        store(A.transposeTimes(scaled), out),
      ]),
    get storedRows(): StoredRows {
      return { ...plain, values: values() };
    },
  };
}
