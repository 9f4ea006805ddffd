/** Operators side by side and on top of each other. Stored parts give a stored result, which needs one kernel. */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import { slice, type Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkArray } from '../../common/validate.js';
import { startsOf } from '../../common/vectors.js';
import { compute, type Product } from '../../kernels/compute.js';
import { CsrMatrix } from '../csr-matrix.js';
import { stagedProduct } from '../kernel-product.js';
import type { DeviceMap, LinearMap } from '../linear-map.js';
import { type MatrixInput, sparseForm, toLinearMap } from '../matrix-input.js';
import { StoredMatrix } from '../stored-matrix.js';
import { ImplicitMap } from './implicit-map.js';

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
  const lefts = startsOf(
    maps[0].map((_, j) =>
      commonSize(
        maps.map((row) => row[j]),
        'cols',
        `column ${j}`,
      ),
    ),
  );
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
  return assemble(
    tops[maps.length],
    lefts[maps.length],
    maps.map((map, k) => ({ map, top: tops[k], left: lefts[k] })),
  );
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

  get work(): number {
    return this.parts.reduce((sum, { map }) => sum + map.work, 0);
  }

  override get cpuOnly(): string | undefined {
    return this.parts.find(({ map }) => map.cpuOnly)?.map.cpuOnly;
  }

  override get knowsRows(): boolean {
    return this.parts.every(({ map }) => map.knowsRows);
  }

  measureRows(): Float64Array {
    const squares = new Float64Array(this.rows);
    for (const { map, top } of this.parts)
      addAt(
        squares,
        top,
        map.measureRows().map((norm) => norm * norm),
      );
    return squares.map(Math.sqrt);
  }

  loadPlain(backend: Backend): DeviceMap {
    const parts = this.parts.map((part) => ({ ...part, loaded: part.map.load(backend) }));
    const sum = (out: Vector, terms: [start: number, term: Product][]): Step => [
      compute(backend, { out }, 'out = 0'),
      terms.map(([start, term]) =>
        compute(backend, { out: slice(out, start, start + term.length), term }, 'out = out + term'),
      ),
    ];
    return {
      times: (input) =>
        stagedProduct(backend, input, this.rows, (x, out) =>
          sum(
            out,
            parts.map(({ map, loaded, top, left }) => [top, loaded.times(slice(x, left, left + map.cols))]),
          ),
        ),
      transposeTimes: (input) =>
        stagedProduct(backend, input, this.cols, (y, out) =>
          sum(
            out,
            parts.map(({ map, loaded, top, left }) => [
              left,
              loaded.transposeTimes(slice(y, top, top + map.rows)),
            ]),
          ),
        ),
    };
  }
}

function addAt(target: Float64Array, start: number, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) target[start + i] += values[i];
}
