/** Presolve, as a reduction of a system or a program: what is plain is settled before a method starts. */
import type { Pause } from '../../../backend/platform.js';
import { type Bounds, clampInto } from '../../../common/bounds.js';
import { addTo, axpy, picked, sequenceOf } from '../../../common/vectors.js';
import { positionsIn } from '../../../numerics/sparse/graph.js';
import { CsrMatrix } from '../../../operators/csr-matrix.js';

import { admissible } from '../../../problems/linear/proof/certificate.js';

import type { LinearTask } from '../../../problems/linear/task.js';
import type { Candidate, Reduction } from '../../../solver/contracts.js';
import { visitColumn } from './columns.js';
import { WorkingModel } from './model.js';
import { mergeParallelRows } from './parallel-rows.js';
import { visitRow } from './rows.js';

/** A problem that keeps more than this share of its size is not worth a copy. */
const MOST_KEPT = 0.97;
const PARALLEL_SEARCHES = 2;
const VISITS_BETWEEN_PAUSES = 2 ** 20;

/** Nothing where too little can be taken out, or a matrix is hidden, or rows are soft. */
export async function presolve(task: LinearTask, pause: Pause): Promise<Presolved | undefined> {
  const A = task.matrix.sparse();
  if (!A || task.softness || (task.cost && task.term && !task.term.sparse())) return undefined;
  const model = new WorkingModel(task, A);
  for (let searches = 0; !model.conflict && model.visits < model.mostVisits; ) {
    await pause();
    if (visitSome(model)) continue;
    if (searches++ === PARALLEL_SEARCHES || mergeParallelRows(model) === 0) break;
  }
  const sizeOf = (lengths: Int32Array): number =>
    lengths.reduce((sum, length) => sum + (length < 0 ? 0 : length / 2 + 1), 0);
  const isWorthIt =
    sizeOf(model.rowLength) + sizeOf(model.columnLength) < MOST_KEPT * (A.work + A.rows + A.cols);
  return model.conflict || isWorthIt ? new Presolved(task, model) : undefined;
}

/** Rows and columns take turns, so that a long one is looked at once for many changes. False if none was left. */
function visitSome(model: WorkingModel): boolean {
  const { rowsToVisit, columnsToVisit } = model;
  for (const until = model.visits + VISITS_BETWEEN_PAUSES; model.visits < until && !model.conflict; ) {
    const [rows, columns] = [rowsToVisit.takeAll(), columnsToVisit.takeAll()];
    if (rows.length + columns.length === 0) return false;
    for (const i of rows) if (model.rowLength[i] >= 0 && !model.conflict) visitRow(model, i);
    for (const j of columns) if (model.columnLength[j] >= 0 && !model.conflict) visitColumn(model, j);
    model.visits += rows.length + columns.length;
  }
  return true;
}

export class Presolved implements Reduction<LinearTask> {
  readonly task: LinearTask;
  /** Where nothing is left to solve, or a row was seen to conflict. */
  readonly verdict: Candidate | undefined;
  /** Those that are left. */
  private readonly rows: Int32Array;
  private readonly cols: Int32Array;
  private readonly postsolve;

  constructor(
    private readonly original: LinearTask,
    model: WorkingModel,
  ) {
    const { A, conflict } = model;
    this.postsolve = model.postsolve;
    this.rows = sequenceOf(A.rows).filter((i) => model.rowLength[i] >= 0);
    this.cols = sequenceOf(A.cols).filter((j) => model.columnLength[j] >= 0);
    const { rows, cols } = this;
    const part = ({ lower, upper }: Bounds, kept: Int32Array): Bounds => ({
      lower: picked(lower, kept),
      upper: picked(upper, kept),
    });
    const entries = new CsrMatrix(A.rows, A.cols, model.rowPtr, model.column, model.value);
    const constraints = {
      A: submatrix(entries, rows, cols),
      rowBounds: part(model.rowBounds, rows),
      box: part(model.box, cols),
    };

    const Q = original.cost && original.term?.sparse();
    const origin = this.pointOf(new Float64Array(cols.length), 1);
    const cost = picked(Q ? axpy(model.cost, 1, Q.times(origin)) : model.cost, cols);
    const task = original.partOn(constraints, cost, Q && submatrix(Q, cols, cols));
    const { units } = original.yardstick;
    this.task = task.inUnits({ ...units, rows: picked(units.rows, rows), cols: picked(units.cols, cols) });

    const y = new Float64Array(rows.length);
    const certificates = conflict && [y.map((_, k) => (rows[k] === conflict.row ? conflict.sign : 0))];
    const x = clampInto(new Float64Array(cols.length), constraints.box);
    this.verdict = conflict || cols.length === 0 ? { x, y, certificates } : undefined;
  }

  holdsFor({ constraints, cost }: LinearTask): boolean {
    const { rowBounds, box } = this.original.constraints;
    return constraints.rowBounds === rowBounds && constraints.box === box && cost === this.original.cost;
  }

  into({ x, y }: Candidate): Candidate {
    const { rowBounds, box } = this.task.constraints;
    const merged = y?.slice();
    if (merged)
      for (const [kept, other, ratio] of this.postsolve.merges) merged[kept] += ratio * merged[other];
    return {
      x: clampInto(picked(x, this.cols), box),
      y: merged && admissible(picked(merged, this.rows), rowBounds),
    };
  }

  back({ x, y, certificates, rays, isRough }: Candidate): Candidate {
    const point = clampInto(this.pointOf(x, 1), this.original.constraints.box);
    return {
      x: point,
      isRough,
      y: y && this.original.cost && this.multipliersOf(y, x, point),
      certificates: certificates?.map((certificate) => this.multipliersOf(certificate)),
      rays: rays?.map((ray) => this.pointOf(ray, 0)),
    };
  }

  private pointOf(reduced: Float64Array, weight: number): Float64Array {
    const x = new Float64Array(this.original.size);
    for (let k = 0; k < reduced.length; k++) x[this.cols[k]] = reduced[k];
    this.postsolve.primal(x, weight);
    return x;
  }

  /** Without points, of a certificate. */
  private multipliersOf(given: Float64Array, reducedX?: Float64Array, x?: Float64Array): Float64Array {
    const { original, task, rows, cols } = this;
    const reducedY = admissible(given, task.constraints.rowBounds);
    const reducedCosts = task.constraints.A.transposeTimes(reducedY);
    if (reducedX && task.cost) addTo(reducedCosts, 1, task.cost);
    if (reducedX && task.term) addTo(reducedCosts, 1, task.term.Q.times(reducedX));
    const d = (x && original.term?.Q.times(x)) ?? new Float64Array(original.size);
    const y = new Float64Array(original.constraints.A.rows);
    for (let k = 0; k < cols.length; k++) d[cols[k]] = reducedCosts[k];
    for (let k = 0; k < rows.length; k++) y[rows[k]] = reducedY[k];
    this.postsolve.dual({ y, d }, x ? 1 : 0);
    return y;
  }
}

/** The entries that are not 0. The columns of a row may be in any order. */
export function submatrix(
  { rowPtr, colIndex, values, ...whole }: CsrMatrix,
  rows: Int32Array,
  cols: Int32Array,
): CsrMatrix {
  const position = positionsIn(cols, whole.cols);
  const starts = new Int32Array(rows.length + 1);
  const columns = new Int32Array(values.length);
  const entries = new Float64Array(values.length);
  let count = 0;
  let isSorted = true;
  for (let r = 0; r < rows.length; r++) {
    for (let k = rowPtr[rows[r]]; k < rowPtr[rows[r] + 1]; k++) {
      if (values[k] === 0 || position[colIndex[k]] < 0) continue;
      columns[count] = position[colIndex[k]];
      isSorted &&= count === starts[r] || columns[count - 1] < columns[count];
      entries[count++] = values[k];
    }
    starts[r + 1] = count;
  }
  const matrix = new CsrMatrix(
    rows.length,
    cols.length,
    starts,
    columns.slice(0, count),
    entries.slice(0, count),
  );
  return isSorted ? matrix : matrix.transposed().transposed();
}
