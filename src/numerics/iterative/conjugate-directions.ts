/**
 * Conjugate gradients on the host, with each direction made conjugate to all before it. Where H = AᵀA is applied as two
 * products, this is Gram-Schmidt on the columns of A, and so loses the digits of A's condition number, not of its square.
 */
import { addTo, dot, hadamard, norm, scaledBy } from '../../common/vectors.js';

/** Along a direction of unit length, less curvature than this is the rounding of none. */
const FLAT = 1e-28;
const MOST_REDUCTION = 1e-13;

/** The d with Hd = b, until the residual is `enough`. In `units`, H is of about unit size. Entries whose unit is 0 stay 0. */
export function solveByDirections(
  multiply: (d: Float64Array) => Float64Array,
  b: Float64Array,
  units: Float64Array,
  enough: number,
): Float64Array {
  const z = new Float64Array(b.length);
  const residual = hadamard(b, units);
  const goal = Math.max(enough, MOST_REDUCTION * norm(residual));
  const earlier: { p: Float64Array; Hp: Float64Array; curvature: number }[] = [];
  while (earlier.length < b.length && norm(residual) > goal) {
    const raw = residual.slice();
    // Twice over, as once leaves rounding.
    for (let pass = 0; pass < 2; pass++)
      for (const { p, Hp, curvature } of earlier) addTo(raw, -dot(Hp, raw) / curvature, p);
    const p = scaledBy(raw, 1 / norm(raw));
    const Hp = hadamard(multiply(hadamard(p, units)), units);
    const curvature = dot(p, Hp);
    if (!(curvature > FLAT)) break;
    const step = dot(p, residual) / curvature;
    addTo(z, step, p);
    addTo(residual, -step, Hp);
    earlier.push({ p, Hp, curvature });
  }
  return hadamard(z, units);
}
