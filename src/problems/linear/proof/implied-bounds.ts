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
import { variableBound } from './certificate.js';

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

/** Each relies only on the given bounds and on those before it. */
export function findImplications(A: CsrMatrix, constraints: Constraints): Implication[] {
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
): { implications: Implication[]; box: Bounds } {
  const implications: Implication[] = [];
  let known = box;
  for (let round = 0; round < ROUNDS; round++) {
    const next = { lower: known.lower.slice(), upper: known.upper.slice() };
    const found = new Map<number, Implication>();
    for (let row = 0; row < A.rows; row++) {
      imply(A, row, 1, rowBounds.upper[row], known, next, found, rule);
      imply(A, row, -1, -rowBounds.lower[row], known, next, found, rule);
    }
    if (found.size === 0) break;
    for (const implication of found.values()) implications.push(implication);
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
  known: Bounds,
  next: Bounds,
  found: Map<number, Implication>,
  { gain, margin }: Rule,
): void {
  if (limit === Infinity) return;
  let start = rowPtr[row];
  let end = rowPtr[row + 1];
  let room = limit + margin * Math.abs(limit);
  let unbounded = -1;
  for (let k = start; k < end; k++) {
    const a = direction * values[k];
    if (a === 0) continue;
    const least = a * variableBound(known, colIndex[k], a);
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
    const column = colIndex[k];
    const a = direction * values[k];
    if (a === 0) continue;
    const bound = room / a + (unbounded >= 0 ? 0 : variableBound(known, column, a));
    const side = a > 0 ? next.upper : next.lower;
    const isTighter = a * bound < a * side[column];
    if (!(isTighter && Math.abs(variableBound(known, column, -a)) >= gain * Math.abs(bound))) continue;
    side[column] = bound;
    found.set(2 * column + Number(a > 0), { column, sign: -Math.sign(a), row, coefficient: values[k] });
  }
}

/** y with rows added, so that g = Aᵀy points to none of the bounds that the implications replace. */
export function repair(
  { rowPtr, colIndex, values }: CsrMatrix,
  implications: readonly Implication[],
  given: { y: Float64Array; g: Float64Array },
): Float64Array {
  const y = given.y.slice();
  const g = given.g.slice();
  for (let n = implications.length - 1; n >= 0; n--) {
    const { column, sign, row, coefficient } = implications[n];
    if (!(sign * g[column] > 0)) continue;
    const t = (-OVERSHOOT * g[column]) / coefficient;
    y[row] += t;
    for (let k = rowPtr[row]; k < rowPtr[row + 1]; k++) g[colIndex[k]] += t * values[k];
  }
  return y;
}
