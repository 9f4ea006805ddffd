/** What presolve can do with one row: empty, singleton, redundant and forcing rows, and doubleton equations. */
import { ROUNDING, sumOf, type WorkingModel } from './model.js';

/** A row that is missed by less than this share of its terms may still hold to the tolerance, and is left to the methods. */
const CLEAR_MISS = 1e-4;
/** A variable is not substituted by a term that is this many times smaller than the other. */
const SMALL_PIVOT = 1e3;

/** The range of a row over the variables' bounds, and the summed sizes of the finite terms of either end. */
export function activityOf(model: WorkingModel, i: number, except = -1) {
  const { rowPtr, column, value, box } = model;
  const range = { least: 0, most: 0, leastSize: model.rowShift[i], mostSize: model.rowShift[i] };
  for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
    const a = value[k];
    if (a === 0 || column[k] === except) continue;
    const low = a * (a > 0 ? box.lower : box.upper)[column[k]];
    const high = a * (a > 0 ? box.upper : box.lower)[column[k]];
    range.least += low;
    range.most += high;
    if (low > -Infinity) range.leastSize += Math.abs(low);
    if (high < Infinity) range.mostSize += Math.abs(high);
    model.visits++;
    if (range.least === -Infinity && range.most === Infinity) break;
  }
  return range;
}

export function visitRow(model: WorkingModel, i: number): void {
  const { lower, upper } = model.rowBounds;
  const { least, most, leastSize, mostSize } = activityOf(model, i);
  const [above, below] = [least - upper[i], lower[i] - most];
  if (above > CLEAR_MISS * (leastSize + Math.abs(upper[i]))) model.conflict = { row: i, sign: 1 };
  else if (below > CLEAR_MISS * (mostSize + Math.abs(lower[i]))) model.conflict = { row: i, sign: -1 };
  else if (
    model.rowLength[i] === 0 ||
    (least >= lower[i] - ROUNDING * leastSize && most <= upper[i] + ROUNDING * mostSize)
  )
    model.dropRow(i);
  else if (Math.abs(above) <= ROUNDING * leastSize) force(model, i, 1);
  else if (Math.abs(below) <= ROUNDING * mostSize) force(model, i, -1);
  else if (model.rowLength[i] === 1) turnIntoBounds(model, i);
  else if (model.rowLength[i] === 2 && lower[i] === upper[i]) substitute(model, i);
}

/** The row's least value is its upper bound, or with the sign -1 its greatest is its lower. */
function force(model: WorkingModel, i: number, sign: number): void {
  const { rowPtr, column, value, box } = model;
  const start = rowPtr[i];
  const coefficients = value.slice(start, rowPtr[i + 1]);
  model.noteRow(i);
  model.postsolve.forcingRow(i, sign);
  model.dropRow(i);
  for (const [k, a] of coefficients.entries())
    if (a !== 0) model.fix(column[start + k], (sign * a > 0 ? box.lower : box.upper)[column[start + k]]);
}

/** Narrows x_j to the range between two numbers. Gives which of its bounds that changed, or nothing if they would cross. */
function narrowTo(
  model: WorkingModel,
  j: number,
  ends: number[],
  size: number,
): [boolean, boolean] | undefined {
  const [low, high] = ends[0] <= ends[1] ? ends : ends.reverse();
  const gave: [boolean, boolean] = [low > model.box.lower[j], high < model.box.upper[j]];
  return model.narrow(j, low, high, ROUNDING * size) ? gave : undefined;
}

function turnIntoBounds(model: WorkingModel, i: number): void {
  const k = model.entryFrom(model.rowPtr[i]);
  const [j, a] = [model.column[k], model.value[k]];
  const gave = narrowTo(
    model,
    j,
    [model.rowBounds.lower[i] / a, model.rowBounds.upper[i] / a],
    model.rowShift[i] / Math.abs(a),
  );
  if (!gave) return;
  model.postsolve.singletonRow(i, j, a, gave);
  model.dropRow(i);
}

/** From a x_j + b x_k = level, the variable of the shorter column is written in terms of the other. */
function substitute(model: WorkingModel, i: number): void {
  const { column, value, columnLength, units, box, cost } = model;
  const first = model.entryFrom(model.rowPtr[i]);
  const pair = [first, model.entryFrom(first + 1)];
  const termOf = (entry: number): number => Math.abs(value[entry]) * units[column[entry]];
  const canGo = (): boolean =>
    !model.isCurved(column[pair[0]]) && SMALL_PIVOT * termOf(pair[0]) >= termOf(pair[1]);
  if (columnLength[column[pair[0]]] > columnLength[column[pair[1]]]) pair.reverse();
  if (!canGo()) pair.reverse();
  if (!canGo()) return;
  const [j, k, a, b] = [column[pair[0]], column[pair[1]], value[pair[0]], value[pair[1]]];
  const level = model.rowBounds.lower[i];
  const size = model.rowShift[i] + Math.abs(level);
  const ends = [box.lower[j], box.upper[j]].map((bound) => sumOf(level, -a * bound, size) / b);
  const gave = narrowTo(model, k, ends, size / Math.abs(b));
  if (!gave) return;
  model.dropRow(i);
  model.noteColumn(j);
  model.postsolve.doubleton({ i, j, k, a, b, level, cost: cost[j] }, gave);
  cost[k] = sumOf(cost[k], (-b / a) * cost[j]);
  for (let entry = model.liveInColumn(model.firstInColumn[j]); entry >= 0; ) {
    const next = model.liveInColumn(model.nextInColumn[entry]);
    model.shiftRow(model.row[entry], (value[entry] * level) / a);
    moveEntry(model, entry, k, -b / a);
    entry = next;
  }
  columnLength[j] = -1;
}

/** Adds `factor` times an entry to column j, and takes it out of its own. */
function moveEntry(model: WorkingModel, entry: number, j: number, factor: number): void {
  const { rowPtr, column, value, row, firstInColumn, nextInColumn } = model;
  const i = row[entry];
  let twin = -1;
  if (rowPtr[i + 1] - rowPtr[i] < 4 * model.columnLength[j]) {
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++, model.visits++)
      if (column[k] === j && value[k] !== 0) twin = k;
  } else
    for (let k = firstInColumn[j]; k >= 0; k = nextInColumn[k], model.visits++)
      if (row[k] === i && value[k] !== 0) twin = k;

  if (twin >= 0) {
    const sum = sumOf(value[twin], factor * value[entry]);
    model.dropEntry(entry);
    if (sum === 0) model.dropEntry(twin);
    else value[twin] = sum;
    return;
  }
  value[entry] *= factor;
  column[entry] = j;
  nextInColumn[entry] = firstInColumn[j];
  firstInColumn[j] = entry;
  model.columnLength[j]++;
  model.rowsToVisit.add(i);
}
