/**
 * The pattern of L in M = L D Lᵀ. A supernode is a run of columns that share their rows below the diagonal, or nearly so.
 * It is stored as a dense panel, row after row, so that the arithmetic can use SIMD.
 */
import { bucketStarts } from '../../operators/row-storage.js';
import type { EliminationTree } from './elimination-tree.js';
import { type Graph, positionsIn } from './graph.js';

/** A square of this side stays in the nearest cache. */
export const WIDEST_PANEL = 56;

/** Putting a result in its place costs about as much as this many multiplications. */
const SCATTER_WORK = 6;

/** Columns join a panel while its stored zeros are at most so many, and this share of its entries. */
const [FREE_ZEROS, SHARE_OF_ZEROS] = [8, 0.15];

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
  /** The first supernode that each updates, or -1. */
  readonly parent: Int32Array;
  /** Multiplications to finish each supernode. */
  readonly work: Float64Array;
}

export function findSupernodes(graph: Graph, tree: EliminationTree): Supernodes {
  const firstColumn = amalgamate(tree);
  const count = firstColumn.length - 1;
  const owner = new Int32Array(graph.size);
  const rowStart = new Int32Array(count + 1);
  const panelStart = new Int32Array(count + 1);
  const parent = new Int32Array(count);
  for (let s = 0; s < count; s++) {
    const width = firstColumn[s + 1] - firstColumn[s];
    const height = width + tree.counts[firstColumn[s + 1] - 1] - 1;
    for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++) owner[j] = s;
    rowStart[s + 1] = rowStart[s] + height;
    panelStart[s + 1] = panelStart[s] + height * width;
  }
  for (let s = 0; s < count; s++) {
    const above = tree.parent[firstColumn[s + 1] - 1];
    parent[s] = above < 0 ? -1 : owner[above];
  }

  // Row i is in each supernode on the way from one of its earlier neighbours up to its own.
  const { start, links } = graph;
  const position = positionsIn(tree.order);
  const rows = new Int32Array(rowStart[count]);
  const next = rowStart.slice();
  const lastRow = new Int32Array(count).fill(-1);
  const work = new Float64Array(count);
  const [targets, sources, starts]: number[][] = [[], [], []];
  for (let i = 0; i < graph.size; i++) {
    const target = owner[i];
    const first = firstColumn[target];
    rows[next[target]++] = i;
    lastRow[target] = i;
    work[target] += (rowStart[target + 1] - rowStart[target]) * (i + 1 - first + SCATTER_WORK);
    for (let k = start[tree.order[i]], end = start[tree.order[i] + 1]; k < end; k++) {
      const j = position[links[k]];
      for (let s = owner[j]; j < i && lastRow[s] !== i; s = parent[s]) {
        if (lastRow[s] < first) {
          targets.push(target);
          sources.push(s);
          starts.push(next[s] - rowStart[s]);
        }
        work[target] += (rowStart[s + 1] - next[s]) * (firstColumn[s + 1] - firstColumn[s] + SCATTER_WORK);
        rows[next[s]++] = i;
        lastRow[s] = i;
      }
    }
  }
  const updateStart = bucketStarts(new Int32Array(targets), count);
  const updates = { updateStart, updateSource: new Int32Array(sources), updateRow: new Int32Array(starts) };
  return { count, firstColumn, rowStart, rows, panelStart, ...updates, parent, work };
}

/** Ashcraft and Grimes, "The Influence of Relaxed Supernode Partitions on the Multifrontal Method". Gives the first columns. */
function amalgamate({ parent, counts }: EliminationTree): Int32Array {
  const firstColumn: number[] = [];
  for (let j = 0, width = 0, zeros = 0; j < parent.length; j++, width++) {
    const added = width && width * (counts[j] + 1 - counts[j - 1]);
    zeros += added;
    const isWorthIt =
      added === 0 || zeros <= FREE_ZEROS + SHARE_OF_ZEROS * (width + 1) * (counts[j] + width / 2);
    if (width > 0 && parent[j - 1] === j && width < WIDEST_PANEL && isWorthIt) continue;
    firstColumn.push(j);
    width = 0;
    zeros = 0;
  }
  firstColumn.push(parent.length);
  return new Int32Array(firstColumn);
}
