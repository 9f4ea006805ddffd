/** Operators side by side and on top of each other. Stored parts give a stored result, which needs one kernel. */

import type { Backend } from '../../backend/backend.js';
import { slice, type Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkArray } from '../../common/validate.js';
import { startsOf } from '../../common/vectors.js';
import { compute, type Product } from '../../kernels/compute.js';
import type { Input } from '../../kernels/expression.js';
import { CsrMatrix } from '../csr-matrix.js';
import { stagedProduct } from '../kernel-product.js';
import type { DeviceMap, LinearMap } from '../linear-map.js';
import { type MatrixInput, sparseForm, toLinearMap } from '../matrix-input.js';
import { StoredMatrix } from '../stored-matrix.js';
import { ImplicitMap, traitsOf } from './implicit-map.js';

/** A map, and the row and column of the whole at which it starts. */
interface Part {
  readonly map: LinearMap;
  readonly top: number;
  readonly left: number;
}

/** The operators on top of each other. */
export function stacked(parts: readonly MatrixInput[]): LinearMap {
  checkArray('parts', parts);
  return block(parts.map((part) => [part]));
}

/** A matrix of operators, given row by row. `null` stands for zeros. */
export function block(grid: readonly (readonly (MatrixInput | null)[])[]): LinearMap {
  if (checkArray('parts', grid).length === 0) throw new InputError('parts', 'must not be empty');
  const maps = grid.map((row, i) => {
    checkArray(`parts[${i}]`, row, grid[0]?.length);
    return row.map((part, j) => (part === null ? undefined : toLinearMap(`parts[${i}][${j}]`, part)));
  });
  const tops = startsOf(maps.map((row, i) => commonSize(row, 'rows', `row ${i}`)));
  const columns = maps[0].map((_, j) => maps.map((row) => row[j]));
  const lefts = startsOf(columns.map((column, j) => commonSize(column, 'cols', `column ${j}`)));
  const parts = maps.flatMap((row, i) =>
    row.flatMap((map, j) => (map ? [{ map, top: tops[i], left: lefts[j] }] : [])),
  );
  return assemble(tops[maps.length], lefts[maps[0].length], parts);
}

/** The maps along a diagonal. */
export function blockDiagonal(maps: readonly LinearMap[]): LinearMap {
  if (maps.length === 1) return maps[0];
  const tops = startsOf(maps.map(({ rows }) => rows));
  const lefts = startsOf(maps.map(({ cols }) => cols));
  const parts = maps.map((map, k) => ({ map, top: tops[k], left: lefts[k] }));
  return assemble(tops[maps.length], lefts[maps.length], parts);
}

function commonSize(maps: readonly (LinearMap | undefined)[], side: 'rows' | 'cols', where: string): number {
  const sizes = [...new Set(maps.flatMap((map) => (map ? [map[side]] : [])))];
  if (sizes.length === 1) return sizes[0];
  const fault =
    sizes.length === 0 ? 'are all null, so their size is unknown' : `have ${sizes.join(' and ')} ${side}`;
  throw new InputError('parts', `in ${where} ${fault}`);
}

/** Parts that share rows must come from left to right. */
function assemble(rows: number, cols: number, parts: readonly Part[]): LinearMap {
  if (!parts.every(({ map }) => map instanceof StoredMatrix)) return new BlockMap(rows, cols, parts);
  const sparse = parts.map((part) => ({ ...part, map: sparseForm(part.map) as CsrMatrix }));
  const rowPtr = new Int32Array(rows + 1);
  for (const { map, top } of sparse)
    for (let i = 0; i < map.rows; i++) rowPtr[top + i + 1] += map.rowPtr[i + 1] - map.rowPtr[i];
  for (let i = 0; i < rows; i++) rowPtr[i + 1] += rowPtr[i];
  const next = rowPtr.slice();
  const colIndex = new Int32Array(rowPtr[rows]);
  const values = new Float64Array(rowPtr[rows]);
  for (const { map, top, left } of sparse) {
    for (let i = 0; i < map.rows; i++) {
      for (let k = map.rowPtr[i]; k < map.rowPtr[i + 1]; k++) {
        colIndex[next[top + i]] = left + map.colIndex[k];
        values[next[top + i]++] = map.values[k];
      }
    }
  }
  return new CsrMatrix(rows, cols, rowPtr, colIndex, values);
}

class BlockMap extends ImplicitMap {
  protected readonly traits = traitsOf(
    this.parts.map(({ map }) => map),
    () => {
      const squares = new Float64Array(this.rows);
      for (const { map, top } of this.parts) addAt(squares, top, map.measureRows().map(square));
      return squares.map(Math.sqrt);
    },
  );

  constructor(
    rows: number,
    cols: number,
    private readonly parts: readonly Part[],
  ) {
    super(rows, cols);
  }

  apply(x: Float64Array, out: Float64Array): void {
    out.fill(0);
    for (const { map, top, left } of this.parts)
      addAt(out, top, map.times(x.subarray(left, left + map.cols)));
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    out.fill(0);
    for (const { map, top, left } of this.parts)
      addAt(out, left, map.transposeTimes(y.subarray(top, top + map.rows)));
  }

  loadPlain(backend: Backend): DeviceMap {
    const parts = this.parts.map((part) => ({ ...part, loaded: part.map.load(backend) }));
    const sum =
      (length: number, termOf: (part: (typeof parts)[number], x: Vector) => [number, Product]) =>
      (input: Input) =>
        stagedProduct(backend, input, length, (x, out) => [
          compute(backend, { out }, 'out = 0'),
          parts.map((part) => {
            const [start, term] = termOf(part, x);
            return compute(
              backend,
              { out: slice(out, start, start + term.length), term },
              'out = out + term',
            );
          }),
        ]);
    return {
      times: sum(this.rows, ({ map, loaded, top, left }, x) => [
        top,
        loaded.times(slice(x, left, left + map.cols)),
      ]),
      transposeTimes: sum(this.cols, ({ map, loaded, top, left }, y) => [
        left,
        loaded.transposeTimes(slice(y, top, top + map.rows)),
      ]),
    };
  }
}

const square = (norm: number): number => norm * norm;

function addAt(target: Float64Array, start: number, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) target[start + i] += values[i];
}
