/** Subproblems of order 2, as a search for the shift m = 5L ‖d‖ in F(v) + (J + mI) d. J need not be symmetric. */
import { addTo, axpy, dot, norm, orthogonalise, scaledBy } from '../../../common/vectors.js';
import { factorLu } from '../../../numerics/dense/lu.js';
import { type Pieces, Pivoting } from '../../../numerics/dense/pivoting.js';
import { shifted, square } from '../../../numerics/dense/square.js';
import { awaitShift } from '../../../numerics/iterative/shift-search.js';
import { HostOracle } from '../host-oracle.js';
import type { Model, Subsolver } from './model.js';

/** With a dense J: one factorisation for each shift on the whole space, and a few in a box. */
export function byPivoting({ space, kappa, v, Fv, x }: Model, pieces: Pieces): Subsolver {
  const host = new HostOracle(space);
  const pivoting = new Pivoting(pieces);
  return async (L, pause) => {
    const [point, r] = await space.backend.read([v, Fv]);
    const J = await host.jacobian(pause);
    let found: Float64Array | undefined;
    const solveAt = async (shift: number): Promise<Float64Array | undefined> => {
      const p = await pivoting.solve({ M: shifted(J, shift), r, x: point }, pause);
      found = p ?? found;
      return p && axpy(p, -1, point);
    };
    await awaitShift(solveAt, norm(r) || 1, 5 * L, 2, kappa > 0 ? 0.1 : undefined);
    if (found) space.backend.write(x, found);
    return found !== undefined;
  };
}

const LARGEST_BASIS = 200;
const CHECKED_SIZES = 16;

/** On the whole space, with products alone. One Krylov basis serves all shifts. */
export function byArnoldi({ space, kappa, v, Fv, x }: Model): Subsolver {
  const host = new HostOracle(space);
  return async (L, pause) => {
    const [point, r] = await space.backend.read([v, Fv]);
    const length = norm(r);
    const [basis, columns]: Float64Array[][] = [[scaledBy(r, 1 / length)], []];
    for (let size = 1; size <= Math.min(LARGEST_BASIS, space.size); size++) {
      const w = await host.jacobianTimes(basis[size - 1]);
      const column = orthogonalise(w, basis);
      columns.push(column);
      basis.push(scaledBy(w, 1 / column[size]));
      const isClosed = size === space.size || column[size] <= Number.EPSILON * norm(column);
      if (size > CHECKED_SIZES && size % 4 !== 0 && !isClosed) continue;

      const H = square(size, (i, j) => columns[j][i] ?? 0);
      const b = new Float64Array(size).fill(-length, 0, 1);
      const solveAt = async (shift: number): Promise<Float64Array> =>
        (await factorLu(shifted(H, shift), size, pause))(b);
      const y = await awaitShift(solveAt, length, 5 * L, 2);
      if (!y?.every(Number.isFinite)) return false;
      const allowed = Math.max((kappa * L * dot(y, y)) / 2, Number.EPSILON * length);
      if (!isClosed && column[size] * Math.abs(y[size - 1]) > allowed) continue;
      for (const [k, share] of y.entries()) addTo(point, share, basis[k]);
      space.backend.write(x, point);
      return true;
    }
    return false;
  };
}
