/** A problem while presolve works on it. An entry that is taken out becomes 0, and no entry is ever added. */
import type { Bounds } from '../../../common/bounds.js';
import type { CsrMatrix } from '../../../operators/csr-matrix.js';
import type { LinearTask } from '../../../problems/linear/task.js';
import { Postsolve } from './postsolve.js';

/** Two numbers count as equal if they differ by this share of the terms that made them. */
export const ROUNDING = 1e-13;

/** 0 where they cancel, to the rounding of terms of this size. */
export function sumOf(a: number, b: number, size = Math.abs(a)): number {
  return Math.abs(a + b) > ROUNDING * size ? a + b : 0;
}

const MOST_PASSES = 40;

const copyOf = ({ lower, upper }: Bounds): Bounds => ({ lower: lower.slice(), upper: upper.slice() });

/** A list that holds each number at most once. */
class Agenda {
  private readonly items = new Int32Array(this.size);
  private readonly isListed = new Uint8Array(this.size);
  private count = 0;

  constructor(private readonly size: number) {
    for (let k = 0; k < size; k++) this.add(k);
  }

  add(item: number): void {
    if (!this.isListed[item]) this.items[this.count++] = item;
    this.isListed[item] = 1;
  }

  takeAll(): Int32Array {
    const items = this.items.slice(0, this.count);
    for (let k = 0; k < items.length; k++) this.isListed[items[k]] = 0;
    this.count = 0;
    return items;
  }
}

export class WorkingModel {
  readonly rowPtr = this.A.rowPtr;
  readonly column = this.A.colIndex.slice();
  readonly value = this.A.values.slice();
  readonly row = new Int32Array(this.A.work);
  /** The entries of each column, as a linked list. It may still lead through entries that are 0. */
  readonly firstInColumn = new Int32Array(this.A.cols).fill(-1);
  readonly nextInColumn = new Int32Array(this.A.work);
  /** The count of entries, or -1 once the row or column is gone. */
  readonly rowLength = new Int32Array(this.A.rows);
  readonly columnLength = new Int32Array(this.A.cols);
  readonly rowBounds = copyOf(this.task.constraints.rowBounds);
  readonly box = copyOf(this.task.constraints.box);
  /** The summed sizes of all that has been moved into a row's bounds. */
  readonly rowShift = new Float64Array(this.A.rows);
  readonly cost = this.task.cost?.slice() ?? new Float64Array(this.A.cols);
  /** The usual size of each variable, and of each row's terms. */
  readonly units = this.task.yardstick.units.cols;
  readonly rowUnits = this.task.yardstick.units.rows;
  readonly slacksTaken = new Uint8Array(this.A.rows);
  /** Those that have changed since they were last looked at. */
  readonly rowsToVisit = new Agenda(this.A.rows);
  readonly columnsToVisit = new Agenda(this.A.cols);
  readonly postsolve = new Postsolve();
  /** A row that cannot be met, and the sign of its multiplier in the proof. */
  conflict: { row: number; sign: number } | undefined;
  /** Entries looked at so far, and how many may be. */
  visits = 0;
  readonly mostVisits = MOST_PASSES * this.task.work;
  private readonly Q = this.task.cost && this.task.term?.sparse();

  constructor(
    private readonly task: LinearTask,
    readonly A: CsrMatrix,
  ) {
    const { rowPtr, value, column, row, firstInColumn, nextInColumn } = this;
    for (let i = A.rows - 1; i >= 0; i--) {
      for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
        if (value[k] === 0) continue;
        row[k] = i;
        nextInColumn[k] = firstInColumn[column[k]];
        firstInColumn[column[k]] = k;
        this.rowLength[i]++;
        this.columnLength[column[k]]++;
      }
    }
  }

  /** A variable that Q involves can be fixed, but not substituted. */
  isCurved(j: number): boolean {
    return this.Q !== undefined && this.Q.rowPtr[j + 1] > this.Q.rowPtr[j];
  }

  /** The first entry of a row from place k on, or of a column. -1 at the end of a column. */
  entryFrom(k: number): number {
    let found = k;
    while (this.value[found] === 0) found++;
    return found;
  }

  liveInColumn(k: number): number {
    let found = k;
    while (found >= 0 && this.value[found] === 0) found = this.nextInColumn[found];
    return found;
  }

  dropEntry(k: number): void {
    this.value[k] = 0;
    this.rowLength[this.row[k]]--;
    this.columnLength[this.column[k]]--;
    this.rowsToVisit.add(this.row[k]);
    this.columnsToVisit.add(this.column[k]);
  }

  dropRow(i: number): void {
    for (let k = this.rowPtr[i]; k < this.rowPtr[i + 1]; k++) if (this.value[k] !== 0) this.dropEntry(k);
    this.rowLength[i] = -1;
  }

  /** Takes constants off the bounds of a row. What is left of one by rounding alone is 0. */
  shiftRow(i: number, offLower: number, offUpper = offLower): void {
    const { lower, upper } = this.rowBounds;
    const sizeOf = (by: number): number => (Number.isFinite(by) ? Math.abs(by) : 0);
    this.rowShift[i] += Math.max(sizeOf(offLower), sizeOf(offUpper));
    lower[i] = sumOf(lower[i], -offLower, this.rowShift[i]);
    upper[i] = sumOf(upper[i], -offUpper, this.rowShift[i]);
  }

  fix(j: number, x: number): void {
    this.noteColumn(j);
    for (let k = this.liveInColumn(this.firstInColumn[j]); k >= 0; k = this.liveInColumn(k)) {
      this.shiftRow(this.row[k], this.value[k] * x);
      this.dropEntry(k);
    }
    this.columnLength[j] = -1;
    this.postsolve.fixed(j, x, this.cost[j]);
  }

  /** Narrows the bounds of a variable. Gives false, and changes nothing, if they would cross by more than `slack`. */
  narrow(j: number, low: number, high: number, slack: number): boolean {
    const { lower, upper } = this.box;
    if (low > upper[j] + slack || high < lower[j] - slack) return false;
    if (low <= lower[j] && high >= upper[j]) return true;
    if (low >= upper[j] - slack) lower[j] = upper[j];
    else if (high <= lower[j] + slack) upper[j] = lower[j];
    else {
      lower[j] = Math.max(lower[j], low);
      upper[j] = Math.min(upper[j], high);
    }
    this.columnsToVisit.add(j);
    for (let k = this.firstInColumn[j]; k >= 0; k = this.nextInColumn[k], this.visits++)
      if (this.value[k] !== 0) this.rowsToVisit.add(this.row[k]);
    return true;
  }

  /** Hands the entries of a row or a column to the next step of `postsolve`. */
  noteRow(i: number, except = -1): void {
    for (let k = this.rowPtr[i]; k < this.rowPtr[i + 1]; k++)
      if (this.value[k] !== 0 && this.column[k] !== except)
        this.postsolve.note(this.column[k], this.value[k]);
  }

  noteColumn(j: number): void {
    for (let k = this.firstInColumn[j]; k >= 0; k = this.nextInColumn[k])
      if (this.value[k] !== 0) this.postsolve.note(this.row[k], this.value[k]);
  }
}
