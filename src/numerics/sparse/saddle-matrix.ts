/** The entries of [P Aᵀ; A -Q] off its diagonal. Its nodes are the columns of A, and then the rows. */
import { CsrMatrix } from '../../operators/csr-matrix.js';
import { type Graph, positionsIn, type Resumable, VISITS_BETWEEN_YIELDS } from './graph.js';

/** Of P, only the lower triangle is read, as rounding may have left an entry on one side alone. */
export function saddleMatrix(A: CsrMatrix, P?: CsrMatrix): CsrMatrix {
  const size = A.cols + A.rows;
  const rowPtr = new Int32Array(size + 1);
  const eachLower = (visit: (p: number, q: number, value: number) => void): void => {
    for (const [part, firstNode] of P
      ? ([
          [P, 0],
          [A, A.cols],
        ] as const)
      : ([[A, A.cols]] as const))
      for (let i = 0, p = firstNode; i < part.rows; i++, p++)
        for (let k = part.rowPtr[i], end = part.rowPtr[i + 1]; k < end && part.colIndex[k] < p; k++)
          if (part.values[k] !== 0) visit(p, part.colIndex[k], part.values[k]);
  };
  eachLower((p, q) => {
    rowPtr[p + 1]++;
    rowPtr[q + 1]++;
  });
  for (let p = 0; p < size; p++) rowPtr[p + 1] += rowPtr[p];
  const next = rowPtr.slice();
  const colIndex = new Int32Array(rowPtr[size]);
  const values = new Float64Array(rowPtr[size]);
  eachLower((p, q, value) => {
    colIndex[next[p]] = q;
    values[next[p]++] = value;
    colIndex[next[q]] = p;
    values[next[q]++] = value;
  });
  return new CsrMatrix(size, size, rowPtr, colIndex, values);
}

/** The graph of the Schur complement on the nodes of `core`. No two of the others may be neighbours. Nothing if it has over `mostLinks`. */
export function* schurGraph(M: CsrMatrix, core: Int32Array, mostLinks: number): Resumable<Graph | undefined> {
  const size = core.length;
  const position = positionsIn(core, M.rows);
  const start = new Int32Array(size + 1);
  const marks = new Int32Array(size).fill(-1);
  let links = new Int32Array(Math.min(M.work, size * size) + size);
  for (let i = 0, visits = 0; i < size; i++) {
    if (start[i] > mostLinks) return undefined;
    if (start[i] + size > links.length) {
      const longer = new Int32Array(2 * links.length);
      longer.set(links);
      links = longer;
    }
    visits += link(M, core[i], position, marks, { size, start, links });
    if (visits < VISITS_BETWEEN_YIELDS && i < size - 1) continue;
    yield visits;
    visits = 0;
  }
  return { size, start, links };
}

/** Lists the neighbours of one node of the core. Gives the count of entries that it visited. */
function link(
  { rowPtr, colIndex }: CsrMatrix,
  node: number,
  position: Int32Array,
  marks: Int32Array,
  { size, start, links }: Graph,
): number {
  const i = position[node];
  const full = start[i] + size - 1;
  let count = start[i];
  let visits = 0;
  marks[i] = i;
  for (let p = rowPtr[node]; p < rowPtr[node + 1] && count < full; p++) {
    const isDirect = position[colIndex[p]] >= 0;
    const from = isDirect ? p : rowPtr[colIndex[p]];
    const to = isDirect ? p + 1 : rowPtr[colIndex[p] + 1];
    for (let k = from; k < to; k++) {
      const j = position[colIndex[k]];
      if (marks[j] !== i) links[count++] = j;
      marks[j] = i;
    }
    visits += to - from;
  }
  start[i + 1] = count;
  return visits;
}
