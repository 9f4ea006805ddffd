/** The logarithmic barriers of the orthant, a box, the Lorentz cone and the semidefinite cone. */

import { lazy } from '../../../common/cache.js';
import { at, type Entries } from '../../../common/entries.js';
import { axpy, dot, hadamard, norm, quotient, scaledBy, tabulate } from '../../../common/vectors.js';
import { choleskyFactor } from '../../../numerics/dense/cholesky.js';
import { inverseOfLower, product, square, transpose } from '../../../numerics/dense/square.js';
import { Box } from '../../../sets/box.js';
import { SecondOrderCone } from '../../../sets/cone.js';
import type { ConvexSet } from '../../../sets/convex-set.js';
import { Semidefinite } from '../../../sets/semidefinite.js';
import { Simplex } from '../../../sets/threshold.js';
import { type Barrier, freeCurvature, type Linear, sumOfBarriers } from './barrier.js';

/** Nothing, if the set or one of its factors has none. */
export function barrierOf(whole: ConvexSet, size: number): Barrier | undefined {
  const pieces = whole.pieces(size);
  const barriers = pieces.flatMap(({ set, length }) => {
    if (set instanceof Box) return hasInterior(set, length) ? boxBarrier(set.lower, set.upper, length) : [];
    if (set instanceof Simplex && !set.isSolid) return withTotal(boxBarrier(0, Infinity, length), set.total);
    if (set instanceof SecondOrderCone) return lorentzBarrier(length);
    if (!(set instanceof Semidefinite)) return [];
    const cone = logDeterminant(set.size);
    return set.trace === undefined ? cone : withTotal(cone, set.trace);
  });
  return barriers.length === pieces.length ? sumOfBarriers(barriers) : undefined;
}

function hasInterior({ lower, upper }: Box, size: number): boolean {
  return tabulate(size, (j) => at(upper, j) - at(lower, j)).every((width) => width > 0);
}

/** The slice of a cone on which the entries, or the diagonal, add up to `total`. */
function withTotal(cone: Barrier, total: number): Barrier {
  const row = cone.centre(new Float64Array(cone.size));
  return { ...cone, equations: [{ row, value: total }], centre: () => scaledBy(row, total / cone.nu) };
}

/** -Σ ln(z - lower) - Σ ln(upper - z), over the finite bounds. */
export function boxBarrier(lower: Entries, upper: Entries, size: number): Barrier {
  const sides = tabulate(size, (j) => Number(at(lower, j) > -Infinity) + Number(at(upper, j) < Infinity));
  return {
    size,
    nu: sides.filter(Boolean).length,
    work: size,
    isCone: !sides.includes(2),
    equations: [],
    centre: (z) =>
      z.map((entry, j) => {
        const low = at(lower, j);
        const high = at(upper, j);
        if (sides[j] === 2) return (low + high) / 2;
        const room = (bound: number): number => 1 + 1e-6 * Math.abs(bound);
        if (low > -Infinity) return Math.max(entry, low + room(low));
        return high < Infinity ? Math.min(entry, high - room(high)) : entry;
      }),
    at(z) {
      if (!z.every((entry, j) => at(lower, j) < entry && entry < at(upper, j))) return undefined;
      const below = z.map((entry, j) => 1 / (entry - at(lower, j)));
      const above = z.map((entry, j) => 1 / (at(upper, j) - entry));
      const H = z.map((entry, j) => (sides[j] ? below[j] ** 2 + above[j] ** 2 : freeCurvature(entry)));
      const roots = H.map(Math.sqrt);
      const root: Linear = (v) => quotient(v, roots);
      return {
        gradient: axpy(above, -1, below),
        times: (v) => hadamard(v, H),
        entry: (i, j) => (i === j ? H[i] : 0),
        ...{ root, rootTransposed: root },
      };
    },
  };
}

/** -ln q for z = (u, s), with q = s² - ‖u‖² = z·Jz. H⁻¹ is half the square of 2 w wᵀ - √q J, with w the cone's root of z. */
function lorentzBarrier(size: number): Barrier {
  const last = size - 1;
  const J: Linear = (v) => scaledBy(v, -1).fill(v[last], last);
  return {
    ...{ size, nu: 2, work: 4 * size, isCone: true, equations: [] },
    centre: () => new Float64Array(size).fill(1, last),
    at(z) {
      const s = z[last];
      const radius = norm(z.subarray(0, last));
      if (!(s > radius && s < Infinity)) return undefined;
      const q = (s - radius) * (s + radius);
      const gradient = scaledBy(J(z), -2 / q);
      const w = scaledBy(z.slice().fill(s + Math.sqrt(q), last), 1 / Math.sqrt(2 * (s + Math.sqrt(q))));
      const root: Linear = (v) => axpy(scaledBy(w, Math.SQRT2 * dot(w, v)), -Math.sqrt(q / 2), J(v));
      return {
        gradient,
        times: (v) => axpy(scaledBy(gradient, dot(gradient, v)), -2 / q, J(v)),
        entry: (i, j) => gradient[i] * gradient[j] + (i !== j ? 0 : i === last ? -2 / q : 2 / q),
        ...{ root, rootTransposed: root },
      };
    },
  };
}

/** -ln det X, for X = L Lᵀ. With W = X⁻¹, H V = W V W and R V = L V Lᵀ. */
function logDeterminant(side: number): Barrier {
  const symmetric: Linear = (V) => square(side, (i, j) => (V[i * side + j] + V[j * side + i]) / 2);
  /** A V Aᵀ, with each product's sparser factor first. */
  const between = (A: Float64Array, V: Float64Array): Float64Array =>
    product(A, transpose(product(A, transpose(V))));
  return {
    ...{ size: side * side, nu: side, work: 2 * side ** 3, isCone: true, equations: [] },
    centre: () => square(side, (i, j) => Number(i === j)),
    at(X) {
      const L = choleskyFactor(symmetric(X), side);
      if (!L) return undefined;
      const inverse = inverseOfLower(L);
      const W = product(transpose(inverse), inverse);
      const LT = lazy(() => transpose(L));
      const ofRows = (p: number, q: number): number => W[Math.floor(p / side) * side + Math.floor(q / side)];
      return {
        gradient: scaledBy(W, -1),
        times: (V) => product(W, product(V, W)),
        entry: (p, q) => ofRows(p, q) * W[(p % side) * side + (q % side)],
        root: (V) => symmetric(between(L, V)),
        rootTransposed: (V) => symmetric(between(LT(), V)),
      };
    },
  };
}
