/** What presolve can do with one column: fixed, empty and dominated columns, slacks, and free column singletons. */
import { ROUNDING, sumOf, type WorkingModel } from './model.js';
import { activityOf } from './rows.js';

/** With no cost to send it there, a variable is not put at a bound that is this many times its usual size. */
const REMOTE = 1e4;
/** A singleton does not take up the slack of terms that are this many times its own. */
const SMALL_PIVOT = 1e6;
/** Each slack that is taken out of a row keeps a copy of it. */
const MOST_SLACKS = 4;

export function visitColumn(model: WorkingModel, j: number): void {
  const { box, rowBounds, value, row, nextInColumn } = model;
  const [lower, upper, cost] = [box.lower[j], box.upper[j], model.cost[j]];
  if (lower === upper) return void model.fix(j, lower);
  if (model.isCurved(j)) return;
  if (model.columnLength[j] === 0 && cost === 0)
    return void model.fix(j, Math.max(lower, Math.min(0, upper)));

  // The column is dominated if neither its cost nor any row stands in the way of a fall, or of a rise.
  let mayFall = cost >= 0;
  let mayRise = cost <= 0;
  for (let k = model.firstInColumn[j]; k >= 0 && (mayFall || mayRise); k = nextInColumn[k], model.visits++) {
    if (value[k] === 0) continue;
    const hasLower = rowBounds.lower[row[k]] > -Infinity;
    const hasUpper = rowBounds.upper[row[k]] < Infinity;
    if (value[k] > 0 ? hasLower : hasUpper) mayFall = false;
    if (value[k] > 0 ? hasUpper : hasLower) mayRise = false;
  }
  const bound = mayFall ? lower : upper;
  const isDominated = mayFall || mayRise;
  if (isDominated && Math.abs(bound) < (cost === 0 ? REMOTE * model.units[j] : Infinity)) model.fix(j, bound);
  else if (isDominated && cost === 0 && !Number.isFinite(bound)) absorbRows(model, j);
  else if (model.columnLength[j] === 1) takeUpSlack(model, j);
}

/** A variable that can go as far as it likes meets all its rows, whatever the others do. Each of those only pushes it farther. */
function absorbRows(model: WorkingModel, j: number): void {
  for (let k = model.liveInColumn(model.firstInColumn[j]); k >= 0; k = model.liveInColumn(k)) {
    noteSlack(model, k);
    model.dropRow(model.row[k]);
  }
  model.columnLength[j] = -1;
}

function noteSlack(model: WorkingModel, entry: number): void {
  const { rowBounds, box } = model;
  const [i, j] = [model.row[entry], model.column[entry]];
  model.noteRow(i, j);
  const facts = { i, j, a: model.value[entry], cost: model.cost[j] };
  model.postsolve.slack(facts, [rowBounds.lower[i], rowBounds.upper[i]], [box.lower[j], box.upper[j]]);
}

/**
 * A singleton with no cost widens its row. One with a cost must be free, or never at its bounds: its row is then tight on
 * the side that the cost prefers, and goes with it.
 */
function takeUpSlack(model: WorkingModel, j: number): void {
  const { rowPtr, column, value, box, cost } = model;
  const { lower, upper } = model.rowBounds;
  const entry = model.liveInColumn(model.firstInColumn[j]);
  const [i, a] = [model.row[entry], value[entry]];
  const [low, high] = a > 0 ? [a * box.lower[j], a * box.upper[j]] : [a * box.upper[j], a * box.lower[j]];
  if (model.slacksTaken[i] >= MOST_SLACKS || SMALL_PIVOT * Math.abs(a) * model.units[j] < model.rowUnits[i])
    return;
  if (cost[j] !== 0) {
    const level = cost[j] / a > 0 ? lower[i] : upper[i];
    if (!Number.isFinite(level) || model.visits > model.mostVisits / 2) return;
    const { least, most, leastSize, mostSize } = activityOf(model, i, j);
    if (level - most < low - ROUNDING * mostSize || level - least > high + ROUNDING * leastSize) return;
    lower[i] = level;
    upper[i] = level;
  }
  noteSlack(model, entry);
  model.slacksTaken[i]++;
  model.dropEntry(entry);
  model.columnLength[j] = -1;
  model.shiftRow(i, high, low);
  if (cost[j] === 0) return;
  for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++)
    if (value[k] !== 0) cost[column[k]] = sumOf(cost[column[k]], (-value[k] / a) * cost[j]);
  model.dropRow(i);
}
