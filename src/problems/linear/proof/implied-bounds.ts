/**
 * Repairs a certificate with the bounds that single rows imply.
 *
 * An entry g_j of Aᵀy that points to an infinite bound spoils the proof. But if row i bounds x_j on that side,
 * given the bounds of its other variables, then a multiple of that row cancels g_j and spoils no other entry.
 * The gap loses only g_j times the implied bound.
 */
import type { Bounds } from '../../../common/bounds.js';
import type { CsrMatrix } from '../../../operators/csr-matrix.js';
import type { Constraints } from '../constraints.js';

/** Implied bounds imply further ones, for this many rounds. */
const ROUNDS = 4;
/** A finite bound is as harmful as none if it is this many times too large. */
const REMOTE = 1e3;
const ROUNDING = 64 * Number.EPSILON;
/** Cancelling a little more than all leaves the right sign, whatever the rounding. */
const OVERSHOOT = 1 + 1e-6;

export interface Implication {
  readonly column: number;
  /** The sign of the entries of g that point to this bound: 1 for a lower one. */
  readonly sign: number;
  readonly row: number;
  readonly coefficient: number;
}

/** In rounds. Each relies only on the given bounds and on earlier rounds. */
export function findImplications(A: CsrMatrix, constraints: Constraints): Implication[][] {
  return propagate(A, constraints, { gain: REMOTE, margin: 0 }).implications;
}

/** The bounds of the variables, with all that single rows imply. Rounding never makes one too tight. */
export function impliedBox(A: CsrMatrix, constraints: Constraints): Bounds {
  return propagate(A, constraints, { gain: 0, margin: ROUNDING }).box;
}

/** A bound counts if the old one is `gain` times as large. It gives way by `margin` times the sizes of its terms. */
type Rule = Record<'gain' | 'margin', number>;

function propagate(
  A: CsrMatrix,
  { rowBounds, box }: Constraints,
  rule: Rule,
): { implications: Implication[][]; box: Bounds } {
  const implications: Implication[][] = [];
  /** For the lower and the upper bound of each variable in turn: the row and the entry that tightened it, or -1. */
  const source = { row: new Int32Array(2 * A.cols), entry: new Int32Array(2 * A.cols) };
  let known = box;
  for (let round = 0; round < ROUNDS; round++) {
    const next = { lower: known.lower.slice(), upper: known.upper.slice() };
    source.row.fill(-1);
    for (let row = 0; row < A.rows; row++) {
      if (rowBounds.upper[row] < Infinity) imply(A, row, 1, rowBounds.upper[row], known, next, source, rule);
      if (rowBounds.lower[row] > -Infinity)
        imply(A, row, -1, -rowBounds.lower[row], known, next, source, rule);
    }
    const found: Implication[] = [];
    let isTighter = false;
    for (let side = 0; side < source.row.length; side++) {
      const row = source.row[side];
      isTighter ||= row >= 0;
      if (row >= 0 && rule.gain > 0)
        found.push({
          column: side >> 1,
          sign: side & 1 ? -1 : 1,
          row,
          coefficient: A.values[source.entry[side]],
        });
    }
    if (!isTighter) break;
    implications.push(found);
    known = next;
  }
  return { implications, box: known };
}

/** Tightens `next` by direction · A_row x <= limit. */
function imply(
  { rowPtr, colIndex, values }: CsrMatrix,
  row: number,
  direction: number,
  limit: number,
  { lower, upper }: Bounds,
  next: Bounds,
  source: Record<'row' | 'entry', Int32Array>,
  { gain, margin }: Rule,
): void {
  let start = rowPtr[row];
  let end = rowPtr[row + 1];
  let room = limit + margin * Math.abs(limit);
  let unbounded = -1;
  for (let k = start; k < end; k++) {
    const a = direction * values[k];
    if (a === 0) continue;
    const least = a * (a > 0 ? lower[colIndex[k]] : upper[colIndex[k]]);
    if (least > -Infinity) room -= least - margin * Math.abs(least);
    else if (unbounded >= 0) return;
    else unbounded = k;
  }
  // One term with no least value leaves no bound for the others.
  if (unbounded >= 0) {
    start = unbounded;
    end = unbounded + 1;
  }
  for (let k = start; k < end; k++) {
    const j = colIndex[k];
    const a = direction * values[k];
    if (a === 0) continue;
    const bound = room / a + (unbounded >= 0 ? 0 : a > 0 ? lower[j] : upper[j]);
    const side = a > 0 ? next.upper : next.lower;
    if (!(a * bound < a * side[j] && Math.abs(a > 0 ? upper[j] : lower[j]) >= gain * Math.abs(bound)))
      continue;
    side[j] = bound;
    source.row[2 * j + Number(a > 0)] = row;
    source.entry[2 * j + Number(a > 0)] = k;
  }
}

/** y with rows added, so that g = Aᵀy points to none of the bounds that the implications replace. */
export function repair(
  { rowPtr, colIndex, values }: CsrMatrix,
  rounds: readonly Implication[][],
  given: { y: Float64Array; g: Float64Array },
): Float64Array {
  const y = given.y.slice();
  const g = given.g.slice();
  for (let round = rounds.length - 1; round >= 0; round--) {
    // A side of a row is added once, as far as any of its variables needs, so a round costs at most one pass over A.
    const added = new Map<number, number>();
    for (const { column, sign, row, coefficient } of rounds[round]) {
      if (!(sign * g[column] > 0)) continue;
      const t = (-OVERSHOOT * g[column]) / coefficient;
      const side = 2 * row + Number(t > 0);
      if (Math.abs(t) > Math.abs(added.get(side) ?? 0)) added.set(side, t);
    }
    for (const [side, t] of added) {
      const row = side >> 1;
      y[row] += t;
      for (let k = rowPtr[row]; k < rowPtr[row + 1]; k++) g[colIndex[k]] += t * values[k];
    }
  }
  return y;
}
