/** A large matrix, unscaled and in f64, in the memory of its solver's CPU back end. The host's passes over it are kernels there. */

import type { HostBackend } from '../backend/backend.js';
import type { Call, Kernel } from '../backend/kernel.js';
import { counts } from '../backend/kernel.js';
import type { Indices, Vector } from '../backend/memory.js';
import { slice } from '../backend/memory.js';
import { vectors } from '../kernels/allocate.js';
import { store } from '../kernels/compute.js';
import { scratch } from '../kernels/scratch.js';
import type { StoredRows } from './cpu-matrix.js';
import { productsOf, ROW_PARAMETERS, slabCount, storeRows } from './cpu-matrix.js';
import type { Scaling } from './linear-map.js';
import { matrixModule as wasm } from './module.js';
import type { RowStorage } from './row-storage.js';

const ORDERED: Kernel = {
  name: 'orderedProduct',
  wasm,
  parameters: { ...ROW_PARAMETERS, x: 'in', out: 'out' },
};
const ROW_SQUARES: Kernel = {
  name: 'rowSquares',
  wasm,
  parameters: { rows: 'count', rowPtr: 'indices', values: 'in', out: 'out' },
};
const MEASURE: Kernel = {
  name: 'measureEntries',
  wasm,
  parameters: {
    ...ROW_PARAMETERS,
    ...counts('cols', 'measure'),
    rowScale: 'in',
    colScale: 'in',
    ofRows: 'out',
    slabs: 'out',
  },
};
const MERGE: Kernel = {
  name: 'mergeSlabs',
  wasm,
  parameters: { ...counts('cols', 'count', 'measure'), slabs: 'in', out: 'out' },
};
const TO_SINGLES: Kernel = {
  name: 'toSingles',
  wasm,
  parameters: { ...ROW_PARAMETERS, rowScale: 'in', scalesCols: 'count', colScale: 'in', out: 'outIndices' },
};

/** Of the sizes of the entries: the largest or the sum in each row and column, or the sum of squares or the count in each column. */
const MEASURES = ['largest', 'sum', 'squares', 'count'] as const;
type Measure = (typeof MEASURES)[number];

/** Entries go to a GPU in pieces of about this many, which stay in the cache. */
const PIECE = 2 ** 18;

export class HostedMatrix {
  readonly stored: StoredRows = storeRows(this.backend, this.matrix);
  /** All memory for the passes of a check is taken now: a check may run within a callback, when memory must not grow. */
  private readonly ofCols = vectors(this.backend, this.matrix.cols, 'input', 'output');
  private readonly ofRows = vectors(this.backend, this.matrix.rows, 'input', 'output');
  private readonly groups = this.backend.groups(this.matrix.rows, this.stored.values.length);
  private readonly forward = this.backend.bind({
    kernel: ORDERED,
    args: { ...this.stored, x: this.ofCols.input, out: this.ofRows.output },
    groups: this.groups,
  });
  private readonly backward = this.backend.bind(
    store(
      productsOf(this.backend, this.stored, this.matrix.cols).transposeTimes(this.ofRows.input),
      this.ofCols.output,
    ),
  );

  constructor(
    readonly backend: HostBackend,
    private readonly matrix: RowStorage,
    private run: number,
  ) {}

  /** Takes the values as they are at the start of this run. */
  in(run: number): this {
    if (run !== this.run) this.backend.write(this.stored.values, this.matrix.values);
    this.run = run;
    return this;
  }

  times(x: Float64Array): Float64Array {
    this.backend.write(this.ofCols.input, x);
    this.forward();
    return this.copyOf(this.ofRows.output);
  }

  transposeTimes(y: Float64Array): Float64Array {
    this.backend.write(this.ofRows.input, y);
    this.backward();
    return this.copyOf(this.ofCols.output);
  }

  rowSquares(): Float64Array {
    const out = this.ofRows.output;
    this.backend.bind({ kernel: ROW_SQUARES, args: { ...this.stored, out }, groups: this.groups })();
    return this.copyOf(out);
  }

  /** For a sparse matrix. With `'squares'`, the scale of the rows weighs them. */
  measure(what: Measure, scaling: Scaling, first = 0, end = this.matrix.rows): Required<Scaling> {
    const { backend, ofRows, ofCols } = this;
    const { cols } = this.matrix;
    const count = slabCount(backend, this.stored, cols);
    const own = {
      cols,
      count,
      measure: MEASURES.indexOf(what),
      slabs: scratch(backend, 'slabs', count * cols),
    };
    this.setScales(scaling);
    backend.bind([
      {
        kernel: MEASURE,
        args: { ...this.rowBlock(first, end), ...own, ofRows: ofRows.output },
        groups: count,
      },
      { kernel: MERGE, args: { ...own, out: ofCols.output }, groups: backend.groups(cols, count * cols) },
    ])();
    return { rows: this.copyOf(ofRows.output), cols: this.copyOf(ofCols.output) };
  }

  /** All entries in f32, unscaled. */
  toSingles(out: Indices): void {
    this.setScales({});
    this.narrow(0, this.matrix.rows, {}, out);
  }

  /** The scaled entries of rows [first, end) in f32, piece after piece. Each piece is overwritten by the next. */
  sendSingles(
    first: number,
    end: number,
    scaling: Scaling,
    take: (piece: Float32Array, start: number) => void,
  ): void {
    const { backend, matrix } = this;
    const room = scratch(backend, 'singles', Math.ceil(Math.max(PIECE, matrix.cols) / 2));
    const out: Indices = { ...room, kind: 'indices', length: 2 * room.length };
    this.setScales(scaling);
    for (let row = first, next = first; row < end; row = next) {
      const start = matrix.rowStart(row);
      while (next < end && matrix.rowStart(next + 1) - start <= out.length) next++;
      this.narrow(row, next, scaling, out);
      take(backend.singles(out).subarray(0, matrix.rowStart(next) - start), start - matrix.rowStart(first));
    }
  }

  private narrow(first: number, end: number, { cols }: Scaling, out: Indices): void {
    const args = { ...this.rowBlock(first, end), scalesCols: cols ? 1 : 0, out };
    this.backend.bind({ kernel: TO_SINGLES, args, groups: this.backend.groups(end - first, out.length) })();
  }

  private setScales({ rows, cols }: Scaling): void {
    if (rows) this.backend.write(this.ofRows.input, rows);
    else this.backend.view(this.ofRows.input).fill(1);
    if (cols) this.backend.write(this.ofCols.input, cols);
  }

  private rowBlock(first: number, end: number): Call['args'] {
    const { stored, ofRows, ofCols } = this;
    const scales = { rowScale: slice(ofRows.input, first, end), colScale: ofCols.input };
    return { ...stored, ...scales, rows: end - first, rowPtr: slice(stored.rowPtr, first, end + 1) };
  }

  private copyOf(vector: Vector): Float64Array {
    return this.backend.view(vector).slice();
  }
}
