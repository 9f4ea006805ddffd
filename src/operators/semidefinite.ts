/**
 * Refuses a Q with negative curvature, for which a stationary point would be no optimum. Q is scaled to a unit
 * diagonal, so that a large entry hides no small ones.
 */
import { InputError } from '../common/errors.js';
import { axpy, dot, hadamard, noise, norm } from '../common/vectors.js';
import type { LinearMap } from './linear-map.js';
import { StoredMatrix } from './stored-matrix.js';
import { checkSquare, checkSymmetric, diagonalOf } from './symmetric.js';

/** An eigenvalue above minus this share of a typical one counts as 0. */
const ROUNDING = 1e-10;
/** No entry is taken to have been rounded by more than this share of its two diagonal entries, as to six digits. */
const COARSEST_ROUNDING = 5e-6;
/** The check may cost the larger of these: multiplications, and products with Q. */
const [MOST_WORK, MOST_PRODUCTS] = [2 ** 27, 64];
const MOST_FACTOR_ENTRIES = 2 ** 23;
/** One would do without rounding. */
const STEPS_PER_UNKNOWN = 10;

/** Gives a warning if Q is semidefinite only but for the rounding of its entries. */
export function checkSemidefinite(field: string, Q: LinearMap, wanted = 'positive semidefinite'): string[] {
  checkSquare(field, Q);
  const diagonal = diagonalOf(Q) ?? new Float64Array(Q.cols);
  const scales = diagonal.map((entry) => (entry > 0 ? 1 / Math.sqrt(entry) : 1));
  checkSymmetric(field, Q, scales);
  const negative = diagonal.findIndex((entry) => entry < 0);
  if (negative >= 0)
    throw new InputError(field, `must be ${wanted}, but has a diagonal entry of the other sign`, negative);
  if (isSemidefinite(Q, diagonal, scales, new Float64Array(Q.cols))) return [];
  if (Q instanceof StoredMatrix && isSemidefinite(Q, diagonal, scales, roundingOfRows(Q, diagonal)))
    return [
      `${field} is not quite ${wanted}, which rounding of its entries would explain. It was taken to be so.`,
    ];
  throw new InputError(
    field,
    `must be ${wanted}, or the problem is not convex. If rounding has spoilt it, enlarge its diagonal a little`,
  );
}

/** For each row of the scaled Q, the sum of what its entries may have lost, as their digits show. */
function roundingOfRows(Q: StoredMatrix, diagonal: Float64Array): Float64Array {
  const { values, columns } = Q;
  return diagonal.map((own, i) => {
    let sum = 0;
    for (let start = Q.rowStart(i), k = start, end = Q.rowStart(i + 1); k < end; k++) {
      const size = Math.sqrt(own) * Math.sqrt(diagonal[columns ? columns[k] : k - start]);
      if (size > 0) sum += Math.min(roundingOf(Math.abs(values[k])) / size, COARSEST_ROUNDING);
    }
    return sum;
  });
}

/** Half of its last place, in f32 or in decimal. A number of one or two digits is taken to be exact. */
function roundingOf(size: number): number {
  const [mantissa, exponent] = size.toExponential().split('e');
  const decimals = mantissa.length - 2;
  if (decimals < 2) return 0;
  return Math.max(Math.fround(size) === size ? 2 ** -24 * size : 0, 10 ** (Number(exponent) - decimals) / 2);
}

function isSemidefinite(
  Q: LinearMap,
  diagonal: Float64Array,
  scales: Float64Array,
  allowance: Float64Array,
): boolean {
  if (Q instanceof StoredMatrix && isDominant(Q, diagonal)) return true;
  const scaled = (v: Float64Array): Float64Array => hadamard(Q.times(hadamard(v, scales)), scales);
  const probe = noise(Q.cols);
  const least = (ROUNDING * norm(scaled(probe))) / norm(probe);
  const shift = allowance.map((entry) => entry + least);
  // A step of conjugate gradients is a product, some passes over vectors, and a fixed overhead.
  const stepWork = Q.work + 20 * Q.cols + 2000;
  const steps = Math.max(MOST_PRODUCTS, MOST_WORK / stepWork);
  const envelope = Q instanceof StoredMatrix ? envelopeOf(Q, scales, steps * stepWork) : undefined;
  if (envelope) return hasCholeskyFactor(envelope, shift);
  return curvesUpwards(
    (v) => axpy(scaled(v), 1, hadamard(shift, v)),
    probe,
    Math.min(steps, STEPS_PER_UNKNOWN * Q.cols),
  );
}

/** Gershgorin's discs then lie right of 0. */
function isDominant(Q: StoredMatrix, diagonal: Float64Array): boolean {
  return diagonal.every((entry, i) => {
    let sizes = 0;
    for (let k = Q.rowStart(i), end = Q.rowStart(i + 1); k < end; k++) sizes += Math.abs(Q.values[k]);
    return sizes <= (2 + ROUNDING) * entry;
  });
}

/** A lower triangle, each row from its first stored entry to the diagonal. Cholesky's factor fits in the same places. */
interface Envelope {
  /** The first column of each row. */
  readonly first: Int32Array;
  /** Entry (i, j) is at origin[i] + j. */
  readonly origin: Int32Array;
  readonly entries: Float64Array;
}

/** Nothing if it is too large, or its factor would take more than `mostWork` multiplications. */
function envelopeOf(Q: StoredMatrix, scales: Float64Array, mostWork: number): Envelope | undefined {
  const { rows, columns, values } = Q;
  const visitLower = (visit: (i: number, j: number, value: number) => void): void => {
    for (let i = 0; i < rows; i++)
      for (let start = Q.rowStart(i), k = start, end = Q.rowStart(i + 1); k < end; k++) {
        const j = columns ? columns[k] : k - start;
        if (j <= i && values[k] !== 0) visit(i, j, values[k]);
      }
  };
  const first = new Int32Array(rows).map((_, i) => i);
  visitLower((i, j) => {
    first[i] = Math.min(first[i], j);
  });
  const origin = new Int32Array(rows);
  let length = 0;
  let work = 0;
  for (let i = 0; i < rows; i++) {
    origin[i] = length - first[i];
    length += i - first[i] + 1;
    if (length > MOST_FACTOR_ENTRIES) return undefined;
    for (let j = first[i]; j <= i; j++) work += 1 + j - Math.max(first[i], first[j]);
    if (work > mostWork) return undefined;
  }
  const entries = new Float64Array(length);
  visitLower((i, j, value) => {
    entries[origin[i] + j] += scales[i] * value * scales[j];
  });
  return { first, origin, entries };
}

/** Of the matrix plus the diagonal `shift`, in place. */
function hasCholeskyFactor({ first, origin, entries: L }: Envelope, shift: Float64Array): boolean {
  for (let i = 0; i < first.length; i++)
    for (let j = first[i]; j <= i; j++) {
      const own = origin[i];
      const other = origin[j];
      let rest = L[own + j];
      for (let k = Math.max(first[i], first[j]); k < j; k++) rest -= L[own + k] * L[other + k];
      if (j < i) L[own + j] = rest / L[other + j];
      else if (rest + shift[i] > 0) L[own + i] = Math.sqrt(rest + shift[i]);
      else return false;
    }
  return true;
}

/** A random vector with entries near 1 is this short along a given direction about once in a million times. */
const NEGLIGIBLE_PART = 1e-6;

/**
 * Whether conjugate gradients meet no negative curvature. Until they do, the residual's part along an eigenvector of
 * a negative eigenvalue can only grow, so a residual that vanishes shows that there is none.
 */
function curvesUpwards(
  product: (v: Float64Array) => Float64Array,
  start: Float64Array,
  steps: number,
): boolean {
  let r = start;
  let p = start;
  let rr = dot(start, start);
  for (let k = 0; k < steps && rr > NEGLIGIBLE_PART ** 2; k++) {
    const Qp = product(p);
    const curvature = dot(p, Qp);
    const before = rr;
    if (!(curvature > 0)) return !(curvature < 0);
    r = axpy(r, -rr / curvature, Qp);
    rr = dot(r, r);
    p = axpy(r, rr / before, p);
  }
  return true;
}
