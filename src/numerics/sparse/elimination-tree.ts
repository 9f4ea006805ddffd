/** What an order of elimination would cost, found in about one pass over the graph and with no factor. */
import { type Graph, positionsIn } from './graph.js';

/** Columns are numbered in postorder: each subtree is a run that ends with its root. */
export interface EliminationTree {
  /** The node of each column. */
  readonly order: Int32Array;
  /** The first row of a column of L below its diagonal, or -1. */
  readonly parent: Int32Array;
  /** The entries of each column, with the diagonal. */
  readonly counts: Int32Array;
  readonly entries: number;
  /** Multiplications in a factorisation. */
  readonly work: number;
}

export function eliminationTree(graph: Graph, given: Int32Array): EliminationTree {
  const { size } = graph;
  const givenParent = parentsOf(graph, given);
  const { place, firstDescendant } = postorder(givenParent);
  const order = new Int32Array(size);
  const parent = new Int32Array(size);
  for (let j = 0; j < size; j++) {
    order[place[j]] = given[j];
    parent[place[j]] = givenParent[j] < 0 ? -1 : place[givenParent[j]];
  }
  const counts = columnCounts(graph, order, parent, firstDescendant);
  let entries = 0;
  let work = 0;
  for (let j = 0; j < size; j++) {
    entries += counts[j];
    work += (counts[j] * counts[j]) / 2;
  }
  return { order, parent, counts, entries, work };
}

/** Liu, "A Compact Row Storage Scheme for Cholesky Factors Using Elimination Trees". */
function parentsOf({ size, start, links }: Graph, order: Int32Array): Int32Array {
  const position = positionsIn(order);
  const parent = new Int32Array(size).fill(-1);
  const ancestor = parent.slice();
  for (let i = 0; i < size; i++) {
    for (let k = start[order[i]], end = start[order[i] + 1]; k < end; k++) {
      for (let j = position[links[k]]; j >= 0 && j < i; ) {
        const above = ancestor[j];
        ancestor[j] = i;
        if (above < 0) parent[j] = i;
        j = above;
      }
    }
  }
  return parent;
}

/** The new number of each column, and by that number where its subtree starts. Children keep their order. */
function postorder(parent: Int32Array): Record<'place' | 'firstDescendant', Int32Array> {
  const size = parent.length;
  const subtree = new Int32Array(size).fill(1);
  for (let j = 0; j < size; j++) if (parent[j] >= 0) subtree[parent[j]] += subtree[j];
  const place = new Int32Array(size);
  const firstDescendant = new Int32Array(size);
  /** The last number that is still free below column j, at j + 1. The roots share the first entry. */
  const lastFree = new Int32Array(size + 1).fill(size - 1);
  for (let j = size - 1; j >= 0; j--) {
    place[j] = lastFree[parent[j] + 1];
    lastFree[parent[j] + 1] -= subtree[j];
    lastFree[j + 1] = place[j] - 1;
    firstDescendant[place[j]] = place[j] + 1 - subtree[j];
  }
  return { place, firstDescendant };
}

/**
 * Gilbert, Ng and Peyton, "An Efficient Algorithm to Compute Row and Column Counts for Sparse Cholesky Factorization". Row i of
 * L is a subtree with the root i. It adds 1 at each of its leaves, and takes 1 off where two leaves meet and above its root.
 */
function columnCounts(
  { size, start, links }: Graph,
  order: Int32Array,
  parent: Int32Array,
  firstDescendant: Int32Array,
): Int32Array {
  const position = positionsIn(order);
  const counts = new Int32Array(size);
  const lastLeaf = new Int32Array(size).fill(-1);
  /** Leads from a finished column to its first unfinished ancestor. */
  const shortcut = lastLeaf.slice();
  for (let j = 0; j < size; j++) {
    if (firstDescendant[j] === j) counts[j]++;
    for (let k = start[order[j]], end = start[order[j] + 1]; k < end; k++) {
      const i = position[links[k]];
      if (i < j || lastLeaf[i] >= firstDescendant[j]) continue;
      counts[j]++;
      let meeting = lastLeaf[i];
      lastLeaf[i] = j;
      if (meeting < 0) continue;
      for (; shortcut[meeting] >= 0; meeting = shortcut[meeting])
        if (shortcut[shortcut[meeting]] >= 0) shortcut[meeting] = shortcut[shortcut[meeting]];
      counts[meeting]--;
    }
    shortcut[j] = parent[j];
    if (parent[j] >= 0) counts[parent[j]] += counts[j] - 1;
  }
  return counts;
}
