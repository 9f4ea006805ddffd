/** Rows that are multiples of one another become one, with the tighter bounds. */
import { noise } from '../../../common/vectors.js';
import { ROUNDING, type WorkingModel } from './model.js';

/** Gives how many rows it took out. */
export function mergeParallelRows(model: WorkingModel): number {
  const { rowPtr, column, value, rowLength, A } = model;
  const probe = noise(A.cols);
  /** The entry of each row in its first column. A row over that has a product with the probe, whose f32 bits are its hash. */
  const lead = new Float64Array(A.rows);
  const product = new Float32Array(1);
  const bits = new Int32Array(product.buffer);
  const mask = 2 ** Math.ceil(Math.log2(2 * A.rows + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const hashes = new Int32Array(A.rows);
  const entries = new Float64Array(A.cols);
  let merged = 0;
  for (let i = 0; i < A.rows; i++) {
    if (rowLength[i] < 2) continue;
    let sum = 0;
    for (let k = rowPtr[i], first = A.cols; k < rowPtr[i + 1]; k++) {
      sum += value[k] * probe[column[k]];
      if (value[k] === 0 || column[k] > first) continue;
      first = column[k];
      lead[i] = value[k];
    }
    product[0] = sum / lead[i];
    hashes[i] = bits[0];
    let slot = (Math.imul(hashes[i], 0x9e3779b9) >>> 4) & mask;
    while (table[slot] >= 0 && hashes[table[slot]] !== hashes[i]) slot = (slot + 1) & mask;
    const kept = table[slot];
    if (kept < 0) table[slot] = i;
    else if (
      isMultiple(model, i, kept, lead[i] / lead[kept], entries) &&
      merge(model, i, kept, lead[i] / lead[kept])
    )
      merged++;
  }
  return merged;
}

/** `entries` is work space that holds 0 before and after. */
function isMultiple(
  { rowPtr, column, value, rowLength }: WorkingModel,
  i: number,
  other: number,
  ratio: number,
  entries: Float64Array,
): boolean {
  let isAlike = rowLength[i] === rowLength[other];
  for (let k = rowPtr[other]; k < rowPtr[other + 1]; k++) entries[column[k]] += ratio * value[k];
  for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++)
    if (value[k] !== 0 && !(Math.abs(entries[column[k]] / value[k] - 1) <= 4 * Number.EPSILON))
      isAlike = false;
  for (let k = rowPtr[other]; k < rowPtr[other + 1]; k++) entries[column[k]] = 0;
  return isAlike;
}

/** Rows whose bounds cross are both left, for the methods to prove that. */
function merge(model: WorkingModel, i: number, kept: number, ratio: number): boolean {
  const { rowShift } = model;
  const { lower, upper } = model.rowBounds;
  const [low, high] = ratio > 0 ? [lower[i] / ratio, upper[i] / ratio] : [upper[i] / ratio, lower[i] / ratio];
  const [least, most] = [Math.max(lower[kept], low), Math.min(upper[kept], high)];
  const shift = rowShift[kept] + rowShift[i] / Math.abs(ratio);
  const slack = ROUNDING * (shift + Math.min(Math.abs(least), Math.abs(most)));
  if (least > most + slack && slack < Infinity) return false;
  model.postsolve.parallelRow(kept, i, ratio, [low > lower[kept], high < upper[kept]]);
  lower[kept] = least;
  upper[kept] = most - least <= slack && slack < Infinity ? least : most;
  rowShift[kept] = shift;
  model.dropRow(i);
  model.rowsToVisit.add(kept);
  return true;
}
