/** Dense matrices that live on the back end, row after row. */
import { Indices, pieceStart, Reals } from './arrays';
import { columnOf, denseAdd, denseDot } from './rows';

/** out_i = Σ_k values[i rowStride + k termStride] x_k, where one of the strides is 1. */
export function strided(
  rows: u32,
  values: Reals,
  terms: u32,
  rowStride: u32,
  termStride: u32,
  x: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const start = pieceStart(rows, group, groups);
  const end = pieceStart(rows, group + 1, groups);
  for (let i = start; i < end; i++)
    out[i] = termStride === 1 ? denseDot(values.from(i * rowStride), terms, x) : 0;
  if (termStride === 1) return;
  for (let k: u32 = 0; k < terms; k++)
    denseAdd(values.from(k * termStride + start), end - start, x[k], out.from(start));
}

/** Adds Aᵀ diag(w) A to the lower triangle of H. A group owns every `groups`-th row of H. */
export function gram(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  cols: u32,
  w: Reals,
  H: Reals,
  group: u32,
  groups: u32,
): void {
  let i: u32 = 0;
  for (; indexBytes === 0 && i + 4 <= rows; i += 4) {
    addFourRows(values.from(i * cols), cols, w.from(i), H, group, groups);
  }
  for (; i < rows; i++) {
    if (w[i] === 0) continue;
    const start = rowPtr[i];
    for (let k = start, end = rowPtr[i + 1]; k < end; k++) {
      const j = inline.always(columnOf(indexBytes, colIndex, start, k));
      if (groups > 1 && j % groups !== group) continue;
      const t = w[i] * values[k];
      const row = H.from(j * cols);
      for (let l = start; l <= k; l++)
        row[inline.always(columnOf(indexBytes, colIndex, start, l))] += t * values[l];
    }
  }
}

/** Four dense rows share one pass over H. */
function addFourRows(a: Reals, cols: u32, w: Reals, H: Reals, group: u32, groups: u32): void {
  const b = a.from(cols);
  const c = b.from(cols);
  const d = c.from(cols);
  for (let j = group; j < cols; j += groups) {
    const ta = w[0] * a[j];
    const tb = w[1] * b[j];
    const tc = w[2] * c[j];
    const td = w[3] * d[j];
    const row = H.from(j * cols);
    let l: u32 = 0;
    for (; l < j; l += 2) {
      const front = f64x2.add(f64x2.mul(f64x2.splat(ta), a.pair(l)), f64x2.mul(f64x2.splat(tb), b.pair(l)));
      const back = f64x2.add(f64x2.mul(f64x2.splat(tc), c.pair(l)), f64x2.mul(f64x2.splat(td), d.pair(l)));
      row.setPair(l, f64x2.add(row.pair(l), f64x2.add(front, back)));
    }
    if (l === j) row[j] += ta * a[j] + tb * b[j] + (tc * c[j] + td * d[j]);
  }
}

/** A pivot below this share of its diagonal entry is all rounding. */
const LEAST_PIVOT = 4e-16;

/** Turns rows [from, to) of M's lower triangle into those of its Cholesky factor. A pivot that fails becomes NaN. */
export function cholesky(size: u32, from: u32, to: u32, M: Reals): void {
  // Eight rows take turns, so that each earlier row is fetched once for all of them.
  for (let first = from; first < to; first += 8) {
    const end = min(first + 8, to);
    for (let j: u32 = 0; j < end; j++) {
      const above = M.from(j * size);
      if (j >= first) {
        const pivot = above[j] - denseDot(above, j, above);
        above[j] = pivot > LEAST_PIVOT * above[j] ? sqrt(pivot) : f64.NaN;
      }
      for (let i = max(first, j + 1); i < end; i++) {
        const row = M.from(i * size);
        row[j] = (row[j] - inline.always(denseDot(row, j, above))) / above[j];
      }
    }
  }
}

/** x ← (L Lᵀ)⁻¹ x */
export function substitute(size: u32, L: Reals, x: Reals): void {
  for (let i: u32 = 0; i < size; i++) x[i] = (x[i] - denseDot(L.from(i * size), i, x)) / L[i * size + i];
  for (let i = size; i-- > 0; ) {
    x[i] /= L[i * size + i];
    denseAdd(L.from(i * size), i, -x[i], x);
  }
}

/** X ← L⁻¹, for a lower triangular L. X must arrive as zeros. */
export function invertLower(size: u32, L: Reals, X: Reals): void {
  for (let i: u32 = 0; i < size; i++) {
    const row = X.from(i * size);
    const inverse = 1 / L[i * size + i];
    for (let k: u32 = 0; k < i; k++) denseAdd(X.from(k * size), k + 1, -inverse * L[i * size + k], row);
    row[i] = inverse;
  }
}

/** C ← C + A B, for square matrices. Zeros in A cost nothing. */
export function multiply(size: u32, A: Reals, B: Reals, C: Reals): void {
  for (let i: u32 = 0; i < size; i++) {
    for (let k: u32 = 0; k < size; k++)
      if (A[i * size + k] !== 0) denseAdd(B.from(k * size), size, A[i * size + k], C.from(i * size));
  }
}

/** Steps [from, to) of Gaussian elimination with row pivoting. `order` follows the rows as they are exchanged. */
export function eliminate(size: u32, from: u32, to: u32, M: Reals, order: Reals): void {
  for (let k = from; k < to; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (abs(M[i * size + k]) > abs(M[best * size + k])) best = i;
    const top = M.from(k * size);
    exchange(top, M.from(best * size), size);
    exchange(order.from(k), order.from(best), 1);
    for (let i = k + 1; i < size; i++) {
      const row = M.from(i * size);
      if (row[k] === 0) continue;
      row[k] /= top[k];
      denseAdd(top.from(k + 1), size - k - 1, -row[k], row.from(k + 1));
    }
  }
}

function exchange(a: Reals, b: Reals, length: u32): void {
  for (let j: u32 = 0; j < length; j++) {
    const old = a[j];
    a[j] = b[j];
    b[j] = old;
  }
}
