/**
 * The pattern of L in M = L D Lᵀ. A supernode is a run of columns that share their rows below the diagonal.
 * It is stored as a dense panel, row after row, so that the arithmetic can use SIMD.
 */

import type { Pause } from '../../backend/platform.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { bucketStarts } from '../../operators/row-storage.js';

/** Wider panels would spend more in their own factorisation, which is slower than an update. */
export const WIDEST_PANEL = 48;

/** Putting a result in its place costs about as much as this many multiplications. */
const SCATTER_WORK = 6;

const BETWEEN_PAUSES = 1024;

export interface Supernodes {
  readonly count: number;
  /** Supernode s has the columns from firstColumn[s] up to firstColumn[s + 1]. The other starts are alike. */
  readonly firstColumn: Int32Array;
  readonly rowStart: Int32Array;
  /** Increasing within a supernode, and led by its own columns. */
  readonly rows: Int32Array;
  readonly panelStart: Int32Array;
  readonly updateStart: Int32Array;
  /** An update subtracts from a panel the product of an earlier one's rows, from `updateRow` on. */
  readonly updateSource: Int32Array;
  readonly updateRow: Int32Array;
  /** Multiplications to finish each supernode. */
  readonly work: Float64Array;
}

/** `upper` is the strict upper triangle of M. Gives nothing if L would have more than `mostEntries`. */
export async function findSupernodes(
  upper: CsrMatrix,
  mostEntries: number,
  pause: Pause,
): Promise<Supernodes | undefined> {
  const { rows: size, rowPtr, colIndex } = upper;
  const firstColumn = [0];
  const patterns: Int32Array[] = [];
  /** The supernodes whose first row below their own columns is j, as a linked list for each j. */
  const firstChild = new Int32Array(size).fill(-1);
  const sibling: number[] = [];
  const marks = new Int32Array(size).fill(-1);
  const found = new Int32Array(size);
  const widthOf = (s: number): number => firstColumn[s + 1] - firstColumn[s];

  /** Column j of L has the rows of column j of M, and those that its children pass on. */
  function partsOf(j: number): Int32Array[] {
    const parts = [colIndex.subarray(rowPtr[j], rowPtr[j + 1])];
    for (let s = firstChild[j]; s >= 0; s = sibling[s]) parts.push(patterns[s].subarray(widthOf(s)));
    return parts;
  }

  for (let first = 0, entries = 0; first < size; ) {
    const s = patterns.length;
    let length = 0;
    for (const part of [[first], ...partsOf(first)]) {
      for (const i of part) {
        if (marks[i] !== s) found[length++] = i;
        marks[i] = s;
      }
    }
    const pattern = found.slice(0, length).sort();
    const fits = (j: number): boolean => partsOf(j).every((part) => part.every((i) => marks[i] === s));
    let width = 1;
    while (width < WIDEST_PANEL && pattern[width] === first + width && fits(first + width)) width++;

    entries += width * length;
    if (entries > mostEntries) return undefined;
    patterns.push(pattern);
    sibling.push(width < length ? firstChild[pattern[width]] : -1);
    if (width < length) firstChild[pattern[width]] = s;
    first += width;
    firstColumn.push(first);
    if (s % BETWEEN_PAUSES === 0) await pause();
  }
  return layOut(Int32Array.from(firstColumn), patterns, pause);
}

async function layOut(firstColumn: Int32Array, patterns: Int32Array[], pause: Pause): Promise<Supernodes> {
  const count = patterns.length;
  const owner = new Int32Array(firstColumn[count]);
  const rowStart = new Int32Array(count + 1);
  const panelStart = new Int32Array(count + 1);
  for (const [s, { length }] of patterns.entries()) {
    owner.fill(s, firstColumn[s], firstColumn[s + 1]);
    rowStart[s + 1] = rowStart[s] + length;
    panelStart[s + 1] = panelStart[s] + length * (firstColumn[s + 1] - firstColumn[s]);
  }

  const rows = new Int32Array(rowStart[count]);
  const work = new Float64Array(count);
  const [targets, sources, starts]: number[][] = [[], [], []];
  for (const [s, pattern] of patterns.entries()) {
    if (s % BETWEEN_PAUSES === 0) await pause();
    rows.set(pattern, rowStart[s]);
    const width = firstColumn[s + 1] - firstColumn[s];
    for (let r = 0; r < pattern.length; r++) {
      const target = owner[pattern[r]];
      work[target] += (pattern.length - r) * (target === s ? r + 1 : width + SCATTER_WORK);
      if (r < width || target === owner[pattern[r - 1]]) continue;
      targets.push(target);
      sources.push(s);
      starts.push(r);
    }
  }

  const updateStart = bucketStarts(Int32Array.from(targets), count);
  const next = updateStart.slice();
  const updateSource = new Int32Array(targets.length);
  const updateRow = new Int32Array(targets.length);
  for (const [k, target] of targets.entries()) {
    updateSource[next[target]] = sources[k];
    updateRow[next[target]++] = starts[k];
  }
  return { count, firstColumn, rowStart, rows, panelStart, updateStart, updateSource, updateRow, work };
}
