/** Checks that a map is square or symmetric, from products alone. */
import { InputError } from '../common/errors.js';
import { axpy, hadamard, infinityNorm, noise, tabulate } from '../common/vectors.js';
import type { LinearMap } from './linear-map.js';
import { StoredMatrix } from './stored-matrix.js';

export function checkSquare(field: string, { rows, cols }: LinearMap): void {
  if (rows !== cols) throw new InputError(field, `must be square, but is ${rows} x ${cols}`);
}

/** By one random probe. `scales` evens out a diagonal, so that a large entry hides no small ones. */
export function checkSymmetric(field: string, A: LinearMap, scales: Float64Array | number = 1): void {
  const probe = hadamard(noise(A.cols), scales);
  const image = hadamard(A.times(probe), scales);
  const mirrored = hadamard(A.transposeTimes(probe), scales);
  if (!(infinityNorm(axpy(image, -1, mirrored)) <= 1e-10 * infinityNorm(image)))
    throw new InputError(field, 'must be symmetric, with both triangles given');
}

/** Nothing for a matrix-free operator. */
export function diagonalOf(Q: LinearMap): Float64Array | undefined {
  if (!(Q instanceof StoredMatrix)) return undefined;
  return tabulate(Q.rows, (i) => {
    const start = Q.rowStart(i);
    const end = Q.rowStart(i + 1);
    const place = Q.columns ? Q.columns.subarray(start, end).indexOf(i) : i;
    return place < 0 ? 0 : Q.values[start + place];
  });
}
