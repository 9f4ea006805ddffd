/** How the threads of a GPU share the rows of a product. */
import denseByFour from '../../shaders/dense-by-four.wgsl?raw';
import pieces from '../../shaders/pieces.wgsl?raw';
import productByTeam from '../../shaders/product-by-team.wgsl?raw';
import productByThread from '../../shaders/product-by-thread.wgsl?raw';
import splitRows from '../../shaders/split-rows.wgsl?raw';
import subgroupSum from '../../shaders/subgroup-sum.wgsl?raw';
import wholeRows from '../../shaders/whole-rows.wgsl?raw';
import type { Backend, Capabilities } from '../backend/backend.js';
import type { Call, Kernel } from '../backend/kernel.js';
import { slice, type Vector } from '../backend/memory.js';
import { WORKGROUP_SIZE } from '../backend/webgpu/link.js';
import { type Product, store } from '../kernels/compute.js';
import { type Input, inputToWgsl } from '../kernels/expression.js';
import type { RowLayout } from './row-storage.js';

/** A loop over some rows, which lacks only its input. */
export interface RowLoop extends Call {
  /** The loop that must run first, and the vector that it fills. */
  readonly pieces?: { readonly loop: Call; readonly sums: Vector };
}

/** Even in software, one thread should not loop for longer. */
const MOST_TERMS_PER_THREAD = 4096;
/** On hardware, a row is cut up if it would hold a thread for more terms than this, and for several fair shares. */
const [LONG_RUN, FAIR_SHARES, THREADS_AT_ONCE] = [64, 4, 2 ** 17];
const PIECE_LENGTH = 1024;
const SAMPLED_ROWS = 255;
/** Fewer rows would leave lanes idle. */
const LEAST_ROWS_BY_FOUR = 4 * WORKGROUP_SIZE;

/** The threads that share one row. */
export function teamSize(
  rowLength: number,
  { cheapBarriers, termsPerThread }: Pick<Capabilities, 'cheapBarriers' | 'termsPerThread'>,
): number {
  if (!cheapBarriers) return rowLength > MOST_TERMS_PER_THREAD ? WORKGROUP_SIZE : 1;
  const wanted = Math.max(1, rowLength / termsPerThread);
  return Math.min(2 ** Math.floor(Math.log2(wanted)), WORKGROUP_SIZE);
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
  const { capabilities } = backend;
  const team = shared ? teamSize(terms / Math.max(rows, 1), capabilities) : 1;
  const width = Math.min(team, capabilities.shuffleWidth);
  const sum = width > 1 ? subgroupSum : 'fn shuffledSum(piece: f32) -> f32 { return piece; }';
  const byTeam = [`const TEAM_SIZE = ${team}u;`, `const SHUFFLE_WIDTH = ${width}u;`, sum, productByTeam];
  const wgsl = [layout.wgsl, ...(team === 1 ? [productByThread] : byTeam)].join('\n');
  const kernel = { ...layout, name: `${layout.name}${team}`, wgsl };
  return { kernel, args: { ...args, rows }, groups: backend.groups(rows * team, terms + rows) };
}

export function extended(layout: Kernel, wgsl: string, parameters: Kernel['parameters'] = {}): Kernel {
  return { ...layout, parameters: { ...layout.parameters, ...parameters }, wgsl: `${layout.wgsl}\n${wgsl}` };
}

/** For a stored matrix, whose `layout` defines `partDot`. Rows that are far longer than the rest are summed in pieces. */
export function balancedLoop(
  backend: Backend,
  layout: Kernel,
  args: Call['args'],
  matrix: RowLayout,
): RowLoop {
  const { rows } = matrix;
  const longest = longestWholeRow(matrix, backend.capabilities);
  const firstPieces = new Int32Array(rows + 1);
  const rowOfPieces = [] as number[];
  let cut = 0;
  for (let i = 0; i < rows; i++) {
    const length = matrix.rowStart(i + 1) - matrix.rowStart(i);
    if (length > longest) {
      for (let start = 0; start < length; start += PIECE_LENGTH) rowOfPieces.push(i);
      cut += length;
    }
    firstPieces[i + 1] = rowOfPieces.length;
  }
  const count = rowOfPieces.length;
  const whole = matrix.rowStart(rows) - cut;
  const isByFour =
    !matrix.columns && rows >= LEAST_ROWS_BY_FOUR && teamSize(matrix.cols, backend.capabilities) === 1;
  if (count === 0 && isByFour) {
    const kernel = { ...extended(layout, denseByFour), name: 'denseByFour' };
    return { kernel, args: { ...args, rows }, groups: backend.groups(Math.ceil(rows / 4), whole) };
  }
  if (count === 0) return rowLoop(backend, extended(layout, wholeRows), args, rows, whole, true);

  const tables = backend.indices(rows + 1 + count, (out) => {
    out.set(firstPieces);
    out.set(rowOfPieces, rows + 1);
  });
  const sums = backend.vector(count);
  const ofPieces = extended(layout, pieces, {
    firstPiece: 'indices',
    rowOfPiece: 'indices',
    pieceLength: 'count',
  });
  const ofRows = extended(layout, splitRows, { firstPiece: 'indices', pieceSums: 'in' });
  const pieceArgs = {
    firstRow: 0,
    firstPiece: tables,
    rowOfPiece: slice(tables, rows + 1, tables.length),
    pieceLength: PIECE_LENGTH,
  };
  return {
    ...rowLoop(backend, ofRows, { ...args, firstPiece: tables, pieceSums: sums }, rows, whole + count, true),
    pieces: {
      loop: rowLoop(backend, { ...ofPieces, name: 'pieces' }, { ...args, ...pieceArgs }, count, cut, true),
      sums,
    },
  };
}

function longestWholeRow(matrix: RowLayout, capabilities: Capabilities): number {
  const { rows } = matrix;
  if (!capabilities.cheapBarriers || rows === 0) return MOST_TERMS_PER_THREAD;
  const sample = Int32Array.from({ length: SAMPLED_ROWS }, (_, k) => {
    const i = Math.floor((k * rows) / SAMPLED_ROWS);
    return matrix.rowStart(i + 1) - matrix.rowStart(i);
  });
  const team = teamSize(sample.sort()[SAMPLED_ROWS >> 1], capabilities);
  return team * Math.max(LONG_RUN, (FAIR_SHARES * matrix.rowStart(rows)) / THREADS_AT_ONCE);
}

export function productOf(all: readonly RowLoop[], input: Input, length: number): Product {
  const { wgsl, parameters, args } = inputToWgsl(input);
  const loops = all.map(({ kernel, args: own, groups }) => ({
    kernel: extended(kernel, wgsl, parameters),
    args: { ...own, ...args },
    groups,
  }));
  const prelude = all.map(({ pieces }) =>
    pieces ? store(productOf([pieces.loop], input, pieces.sums.length), pieces.sums) : [],
  );
  return { kind: 'product', length, loops, prelude };
}
