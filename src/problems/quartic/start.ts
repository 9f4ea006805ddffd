/** Where a quadratic inverse problem starts, if the user does not say. */

import { spectrumOf } from '../../common/eigen.js';
import { axpy, hadamard, infinityNorm, noise, norm, orthogonalise, scaledBy } from '../../common/vectors.js';
import { sumsOfGroups } from '../../numerics/dense/lewis-weights.js';
import { square } from '../../numerics/dense/square.js';
import { transposed } from '../../operators/implicit/composed.js';
import type { Cone } from './cone.js';
import { RowForm } from './forms.js';
import type { Measurements } from './measurements.js';

/** The share of noise beside a spectral estimate. Without it, x may lie in a subspace that no step leaves. */
const JITTER = 0.1;

/** A point of the cone whose measurements are as large as those given. `units` even out the columns of A. */
export function ownStart({ form, d, size }: Measurements, cone: Cone, units: Float64Array): Float64Array {
  const both = (v: Float64Array): Float64Array[] => [v, scaledBy(v, -1)].map((side) => cone.nearest(side));
  // Both signs count, or half of the entries would start on the edge of an orthant.
  const [ahead, behind] = both(noise(units.length));
  let v = axpy(ahead, 0.5, behind);
  if (d && form instanceof RowForm) {
    const [estimate] = both(spectralEstimate(form, d, units)).sort((a, b) => norm(b) - norm(a));
    v = axpy(estimate, JITTER / (norm(v) || 1), v);
  }
  const x = hadamard(v, units);
  const u = form.A.times(x);
  const reach = infinityNorm(u);
  if (reach === 0) return x.fill(0);
  return scaledBy(x, Math.sqrt(size / norm(form.squares(scaledBy(u, 1 / reach)))) / reach);
}

const [MOST_STEPS, MOST_WORK] = [32, 2e8];

/**
 * x leans towards the groups that measured much, and away from the others. So it is near the top eigenvector of
 * Σ T(y_i) B_i / trace B_i, where y_i is d_i / trace B_i over the mean of those, and T(y) = (y - 1) / (y + 1/2).
 */
function spectralEstimate(form: RowForm, d: Float64Array, units: Float64Array): Float64Array {
  const { A, groupSize, work } = form;
  const traces = sumsOfGroups(transposed(A).squaredColumns(hadamard(units, units)), groupSize);
  const y = d.map((value, i) => (traces[i] > 0 ? Math.max(value, 0) / traces[i] : 0));
  const mean = y.reduce((sum, entry) => sum + entry / y.length, 0);
  const w = y.map((entry, i) =>
    traces[i] > 0 && mean > 0 ? (entry - mean) / (entry + mean / 2) / traces[i] : 0,
  );
  const multiply = (v: Float64Array): Float64Array =>
    hadamard(form.slope(w, A.times(hadamard(v, units))), units);
  return topEigenvector(multiply, A.cols, Math.min(MOST_STEPS, A.cols, Math.max(MOST_WORK / work, 8)));
}

/** Of length 1, by Lanczos's method with a full basis. */
function topEigenvector(
  multiply: (v: Float64Array) => Float64Array,
  size: number,
  steps: number,
): Float64Array {
  const basis: Float64Array[] = [];
  const overlaps: Float64Array[] = [];
  for (let v = noise(size, 1), floor = 0; basis.length < steps && norm(v) > floor; ) {
    basis.push(scaledBy(v, 1 / norm(v)));
    v = multiply(basis[basis.length - 1]);
    floor = 1e-8 * norm(v);
    overlaps.push(orthogonalise(v, basis));
  }
  const T = square(basis.length, (i, j) => overlaps[Math.max(i, j)][Math.min(i, j)]);
  const { values, vectors } = spectrumOf(T, basis.length);
  const top = vectors[values.indexOf(Math.max(...values))];
  return basis.reduce((sum, v, k) => axpy(sum, top[k], v), new Float64Array(size));
}
