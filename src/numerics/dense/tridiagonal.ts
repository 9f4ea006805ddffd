/** Symmetric tridiagonal matrices on the host. */

/** `beside[k]` joins rows k and k + 1. */
export interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly beside: Float64Array;
}

export function leading({ diagonal, beside }: Tridiagonal, size: number): Tridiagonal {
  return { diagonal: diagonal.subarray(0, size), beside: beside.subarray(0, size) };
}

/** The D of sign · T + shift I = L D Lᵀ. */
function pivotsOf({ diagonal, beside }: Tridiagonal, sign: number, shift: number): Float64Array {
  const pivots = new Float64Array(diagonal.length);
  for (let k = 0; k < pivots.length; k++)
    pivots[k] = shift + sign * diagonal[k] - (k > 0 ? beside[k - 1] ** 2 / pivots[k - 1] : 0);
  return pivots;
}

const isPositive = (pivot: number): boolean => pivot > 0;

/** Of a semidefinite T, by bisection: λI - T has positive pivots just if λ lies above it. */
export function largestEigenvalue(T: Tridiagonal): number {
  let low = Math.max(...T.diagonal);
  let high = low + 2 * Math.max(...T.beside);
  while (high - low > 1e-15 * high) {
    const middle = (low + high) / 2;
    if (pivotsOf(T, -1, middle).every(isPositive)) high = middle;
    else low = middle;
  }
  return high;
}

/** Solves (T + shift I) u = (first, 0, 0, ...), if that matrix is definite. */
export function solveShifted(T: Tridiagonal, shift: number, first: number): Float64Array | undefined {
  const pivots = pivotsOf(T, 1, shift);
  if (!pivots.every(isPositive)) return undefined;
  const u = new Float64Array(pivots.length);
  for (let k = 0; k < u.length; k++) u[k] = (k > 0 ? -T.beside[k - 1] * u[k - 1] : first) / pivots[k];
  for (let k = u.length - 2; k >= 0; k--) u[k] -= (T.beside[k] / pivots[k]) * u[k + 1];
  return u;
}
