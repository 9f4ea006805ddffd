/**
 * The order in which to factorise [P Aᵀ; A -Q]. Its nodes are the columns of A, and then the rows.
 *
 * One side goes first, which leaves the normal equations of the other: a definite matrix, whose factorisation is
 * stable however P and Q are scaled. A few long lines of the first side would fill that in, so they go last.
 */
import type { Pause } from '../../backend/platform.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { coo } from '../../operators/sparse.js';
import { minimumDegree } from './minimum-degree.js';
import { findSupernodes, type Supernodes } from './supernodes.js';

/** What a factor may cost: some ten seconds of one core, and 0.5 GiB. */
const MOST_WORK = 4e10;
const MOST_ENTRIES = 2 ** 26;
/** Long lines that cost less than this stay where they are. */
const SLIGHT_WORK = 1e7;
/** The less stable side goes first only if the other needs more work than this, a tenth of a second or so. */
const BEARABLE_WORK = 3e8;
/** A less stable choice must save this factor. */
const CLEAR_GAIN = 8;

export interface FactorPlan {
  /** The nodes in order of elimination. */
  readonly order: Int32Array;
  /** The strict upper triangle, in that order. */
  readonly upper: CsrMatrix;
  /** Whether that has entries of P. */
  readonly isCoupled: boolean;
  readonly supernodes: Supernodes;
  /** Multiplications in one factorisation. */
  readonly work: number;
}

/** The lines of one side, each listing the nodes of the other that it meets. */
interface Side {
  readonly lines: CsrMatrix;
  readonly firstNode: number;
}

/**
 * Nothing if the factor would be too large. `first` should be the side with fewer tiny diagonal entries. `coupling` has
 * the entries of P off its diagonal.
 */
export async function planFactor(
  A: CsrMatrix,
  first: 'cols' | 'rows',
  pause: Pause,
  coupling?: CsrMatrix,
): Promise<FactorPlan | undefined> {
  if (coupling && !isDiagonal(coupling)) return planCoupled(A, coupling, pause);
  const sides = [
    { lines: A.transposed(), firstNode: 0 },
    { lines: A, firstNode: A.cols },
  ];
  const [one, other] = first === 'cols' ? sides : sides.reverse();
  const plan = await planFrom(A, one, other, MOST_WORK, pause);
  if (plan && plan.work < BEARABLE_WORK) return plan;
  return (await planFrom(A, other, one, plan ? plan.work / CLEAR_GAIN : MOST_WORK, pause)) ?? plan;
}

function isDiagonal({ rowPtr, colIndex }: CsrMatrix): boolean {
  return colIndex.every((j, k) => rowPtr[j] === k && rowPtr[j + 1] === k + 1);
}

/** A coupling fills the normal equations in, so the whole graph is ordered. The columns still go first, if that is cheap. */
async function planCoupled(A: CsrMatrix, P: CsrMatrix, pause: Pause): Promise<FactorPlan | undefined> {
  const columns = A.transposed();
  const lineOf = ({ rowPtr, colIndex }: CsrMatrix, i: number): number[] =>
    Array.from(colIndex.subarray(rowPtr[i], rowPtr[i + 1]));
  // Rounding may have left an entry on one side alone.
  const mirrored = P.transposed();
  const neighboursOf = (node: number): number[] => {
    if (node >= A.cols) return lineOf(A, node - A.cols);
    const coupled = new Set([...lineOf(P, node), ...lineOf(mirrored, node)]);
    coupled.delete(node);
    return [...coupled, ...lineOf(columns, node).map((i) => A.cols + i)];
  };
  const mixed = await orderGraph(A.cols + A.rows, neighboursOf, MOST_WORK, pause);
  if (!mixed) return undefined;
  const sided = [...mixed.filter((node) => node < A.cols), ...mixed.filter((node) => node >= A.cols)];
  const loose = await planIn(Int32Array.from(mixed), A, MOST_WORK, pause, P);
  const allowed = Math.min(Math.max(CLEAR_GAIN * (loose?.work ?? Infinity), BEARABLE_WORK), MOST_WORK);
  return (await planIn(Int32Array.from(sided), A, allowed, pause, P)) ?? loose;
}

async function planFrom(
  A: CsrMatrix,
  first: Side,
  second: Side,
  mostWork: number,
  pause: Pause,
): Promise<FactorPlan | undefined> {
  const longest = longestEarlyLine(first.lines);
  const early: number[] = [];
  const late: number[] = [];
  for (let k = 0; k < first.lines.rows; k++) (lengthOf(first.lines, k) > longest ? late : early).push(k);
  const formingWork = early.reduce((sum, k) => sum + lengthOf(first.lines, k) ** 2 / 2, 0);
  if (formingWork > mostWork) return undefined;

  // No order saves much where forming the normal equations costs more than their dense factorisation.
  const nodes = second.lines.rows;
  const ordered =
    nodes ** 3 / 6 < formingWork
      ? Array.from({ length: nodes }, (_, i) => i)
      : await orderNormalEquations(first.lines, second.lines, longest, mostWork, pause);
  if (!ordered) return undefined;
  const order = Int32Array.from([
    ...early.map((k) => first.firstNode + k),
    ...ordered.map((i) => second.firstNode + i),
    ...late.map((k) => first.firstNode + k),
  ]);
  return planIn(order, A, mostWork, pause);
}

async function planIn(
  order: Int32Array,
  A: CsrMatrix,
  mostWork: number,
  pause: Pause,
  P?: CsrMatrix,
): Promise<FactorPlan | undefined> {
  const upper = upperTriangle(order, A, P);
  await pause();
  const supernodes = await findSupernodes(upper, MOST_ENTRIES, pause);
  const work = supernodes?.work.reduce((sum, part) => sum + part, 0) ?? Infinity;
  if (!supernodes || !(work <= mostWork)) return undefined;
  return { order, upper, isCoupled: Boolean(P), supernodes, work };
}

function lengthOf({ rowPtr }: CsrMatrix, line: number): number {
  return rowPtr[line + 1] - rowPtr[line];
}

/** An early line of d entries costs at least d³/6, and k late ones cost about k²/2 for each node before them. */
function longestEarlyLine(lines: CsrMatrix): number {
  const lengths = Int32Array.from({ length: lines.rows }, (_, k) => lengthOf(lines, k))
    .sort()
    .reverse();
  const cost = (k: number): number => (lengths[k] ?? 0) ** 3 / 6 + (k * k * (lines.cols + k)) / 2;
  let best = 0;
  for (let k = 1; k <= lengths.length; k++) if (cost(k) < cost(best)) best = k;
  return cost(0) > SLIGHT_WORK && cost(best) * CLEAR_GAIN < cost(0) ? (lengths[best] ?? 0) : Infinity;
}

/** Two nodes are neighbours if an early line meets both. */
function orderNormalEquations(
  lines: CsrMatrix,
  linesOf: CsrMatrix,
  longest: number,
  mostWork: number,
  pause: Pause,
): Promise<number[] | undefined> {
  const marks = new Int32Array(linesOf.rows).fill(-1);
  const neighboursOf = (i: number, enough: number): number[] => {
    const found: number[] = [];
    marks[i] = i;
    for (let p = linesOf.rowPtr[i]; p < linesOf.rowPtr[i + 1] && found.length <= enough; p++) {
      const line = linesOf.colIndex[p];
      if (lengthOf(lines, line) > longest) continue;
      for (let k = lines.rowPtr[line]; k < lines.rowPtr[line + 1]; k++) {
        const j = lines.colIndex[k];
        if (marks[j] !== i) found.push(j);
        marks[j] = i;
      }
    }
    return found;
  };
  return orderGraph(linesOf.rows, neighboursOf, mostWork, pause);
}

/** Crowded nodes are cut out and go last, as they would anyway, because they make the ordering slow. */
async function orderGraph(
  nodes: number,
  neighboursOf: (node: number, enough: number) => number[],
  mostWork: number,
  pause: Pause,
): Promise<number[] | undefined> {
  const mostNeighbours = 20 * Math.sqrt(nodes);
  const neighbours: number[][] = [];
  const crowded = new Set<number>();
  for (let i = 0, links = 0; i < nodes; i++) {
    const found = neighboursOf(i, mostNeighbours);
    if (found.length > mostNeighbours) crowded.add(i);
    neighbours.push(crowded.has(i) ? [] : found);
    links += found.length;
    if (links > MOST_ENTRIES / 2 || crowded.size ** 3 / 6 > mostWork) return undefined;
    if (i % 256 === 0) await pause();
  }
  const others = (list: number[]): number[] =>
    crowded.size > 0 ? list.filter((j) => !crowded.has(j)) : list;
  const ordered = await minimumDegree(neighbours.map(others), mostWork, pause);
  return ordered && [...others(ordered), ...crowded];
}

function upperTriangle(order: Int32Array, A: CsrMatrix, P?: CsrMatrix): CsrMatrix {
  const position = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  const most = A.values.length + (P?.values.length ?? 0);
  const earlier = new Int32Array(most);
  const later = new Int32Array(most);
  const entries = new Float64Array(most);
  let count = 0;
  const addLower = ({ rows, rowPtr, colIndex, values }: CsrMatrix, firstNode: number): void => {
    for (let i = 0; i < rows; i++) {
      for (let k = rowPtr[i]; k < rowPtr[i + 1] && colIndex[k] < firstNode + i; k++, count++) {
        earlier[count] = Math.min(position[firstNode + i], position[colIndex[k]]);
        later[count] = Math.max(position[firstNode + i], position[colIndex[k]]);
        entries[count] = values[k];
      }
    }
  };
  addLower(A, A.cols);
  if (P) addLower(P, 0);
  const [rowIndex, colIndex, values] = [earlier, later, entries].map((all) => all.subarray(0, count));
  return coo({ rows: order.length, cols: order.length, rowIndex, colIndex, values });
}
