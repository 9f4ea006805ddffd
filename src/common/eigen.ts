/** Dense symmetric eigenproblems: Householder's reduction, then QR steps with Wilkinson's shift. */
import { addTo, dot, infinityNorm, norm, tabulate } from './vectors.js';

/** M = Σ values_k · vectors_k vectors_kᵀ, in no particular order. */
export interface Spectrum {
  readonly values: Float64Array;
  readonly vectors: readonly Float64Array[];
}

/** Two or three are usual. The limit ends the loop on numbers that are not finite. */
const MOST_STEPS_PER_VALUE = 60;

/** Of the symmetric part of M, whose entries lie row after row. */
export function spectrumOf(M: Float64Array, size: number): Spectrum {
  const scale = infinityNorm(M) || 1;
  const rowsOf = (entry: (i: number, j: number) => number): Float64Array[] =>
    Array.from({ length: size }, (_, i) => tabulate(size, (j) => entry(i, j)));
  const T = rowsOf((i, j) => (M[i * size + j] / scale + M[j * size + i] / scale) / 2);
  const vectors = rowsOf((i, j) => Number(i === j));
  for (let k = 0; k + 2 < size; k++) reflect(T, vectors, k);

  const values = tabulate(size, (i) => T[i][i]);
  const beside = tabulate(size, (i) => T[i][i + 1] ?? 0);
  const isLinked = (i: number): boolean =>
    Math.abs(beside[i]) > Number.EPSILON * (Math.abs(values[i]) + Math.abs(values[i + 1]) + Number.EPSILON);
  for (let last = size - 1; last > 0; last--) {
    for (let step = 0; step < MOST_STEPS_PER_VALUE && isLinked(last - 1); step++) {
      let first = last - 1;
      while (first > 0 && isLinked(first - 1)) first--;
      chase(values, beside, vectors, first, last);
    }
  }
  return { values: values.map((value) => value * scale), vectors };
}

/** The matrix with these eigenvectors, and other eigenvalues. */
export function withValues({ vectors }: Spectrum, values: Float64Array): Float64Array {
  const size = values.length;
  const M = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    const row = M.subarray(i * size, i * size + i + 1);
    for (let k = 0; k < size; k++) if (values[k] !== 0) addTo(row, values[k] * vectors[k][i], vectors[k]);
    for (let j = 0; j < i; j++) M[j * size + i] = row[j];
  }
  return M;
}

/** Clears row k of T beyond its first entry off the diagonal, by the reflection I - v vᵀ on both sides. */
function reflect(T: Float64Array[], Q: Float64Array[], k: number): void {
  const v = T[k].slice(k + 1);
  const length = (v[0] < 0 ? -1 : 1) * norm(v);
  if (Math.abs(length) < Number.EPSILON ** 2) return;
  v[0] += length;
  const factor = 1 / Math.sqrt(length * v[0]);
  for (let i = 0; i < v.length; i++) v[i] *= factor;
  T[k][k + 1] = -length;

  const block = T.slice(k + 1).map((row) => row.subarray(k + 1));
  const w = tabulate(v.length, (i) => dot(block[i], v));
  addTo(w, -dot(w, v) / 2, v);
  const u = new Float64Array(Q.length);
  for (const [i, row] of block.entries()) {
    addTo(row, -v[i], w);
    addTo(row, -w[i], v);
    addTo(u, v[i], Q[k + 1 + i]);
  }
  for (let i = 0; i < v.length; i++) addTo(Q[k + 1 + i], -v[i], u);
}

/** One implicit QR step on rows `first` to `last` of the tridiagonal matrix (d, e). */
function chase(d: Float64Array, e: Float64Array, Q: Float64Array[], first: number, last: number): void {
  const half = (d[last - 1] - d[last]) / 2;
  const shift = d[last] - e[last - 1] ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, e[last - 1]));
  let lead = d[first] - shift;
  let bulge = e[first];
  for (let k = first; k < last; k++) {
    const radius = Math.hypot(lead, bulge);
    const [c, s] = radius === 0 ? [1, 0] : [lead / radius, bulge / radius];
    if (k > first) e[k - 1] = radius;
    const turn = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * turn;
    d[k + 1] -= s * turn;
    e[k] = c * turn - e[k];
    lead = e[k];
    bulge = s * e[k + 1];
    if (k + 1 < last) e[k + 1] *= c;
    rotate(Q[k], Q[k + 1], c, s);
  }
}

function rotate(a: Float64Array, b: Float64Array, c: number, s: number): void {
  for (let j = 0; j < a.length; j++) {
    const old = a[j];
    a[j] = c * old + s * b[j];
    b[j] = c * b[j] - s * old;
  }
}
