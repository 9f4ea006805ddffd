/** A Newton step for a constant F, from products with H alone. Each entry is scaled by H's diagonal. */

import type { Backend } from '../../../backend/backend.js';
import type { Pause } from '../../../backend/platform.js';
import { axpy, norm, scaledBy, tabulate } from '../../../common/vectors.js';
import { Entrywise } from '../../../functions/proximable/elastic-net.js';
import { vectors } from '../../../kernels/allocate.js';
import type { Pieces } from '../../../numerics/dense/pivoting.js';
import { Fista } from '../../../numerics/iterative/fista.js';
import { Grid } from '../../../sets/grid.js';
import { onHost } from '../../../sets/user-batch.js';
import type { Linear, Local } from './barrier.js';

export interface Request {
  readonly z: Float64Array;
  readonly local: Local;
  readonly t: number;
  /** t ∇B(z) + F(z), with any shift. */
  readonly r: Float64Array;
  /** An iterative solver may leave an error of t δ in the dual norm. */
  readonly delta: number;
  readonly pause: Pause;
}

const MOST_PASSES = 4000;
/** FISTA measures its error by H's diagonal, which may understate the dual norm. So it is checked, and may go on. */
const [LOOSEST, MOST_ROUNDS] = [1e-3, 3];

export function scaledFista(
  backend: Backend,
  g: Partial<Pieces>,
  size: number,
): (request: Request) => Promise<Float64Array> {
  const grid = new Grid(backend, 1, size);
  const state = vectors(backend, size, 'x', 'r', 'B', 'start');
  let multiply: Linear;
  const fista = new Fista(backend, size, {
    ...{ ...state, isQuadratic: true, prox: new Entrywise(g).load(backend, size) },
    curved: (d, out) => onHost(grid, { d, out }, (_, input, result) => result.set(multiply(input))),
  });
  return async ({ z, local, t, r, delta, pause }) => {
    multiply = (d) => scaledBy(local.times(d), t);
    backend.write(state.x, z);
    backend.write(state.r, r);
    const diagonal = tabulate(size, (j) => t * local.entry(j, j));
    backend.write(state.B, diagonal);
    let d: Float64Array = new Float64Array(size);
    let absolute = Math.sqrt(t) * Math.min(delta, LOOSEST);
    for (let round = 0, left = MOST_PASSES; round < MOST_ROUNDS && left > 0; round++) {
      backend.write(state.start, d);
      left -= (await fista.solve({ absolute }, pause, left)).passes;
      const [point, subgradient] = await backend.read([fista.point, fista.subgradient]);
      d = axpy(point, -1, z);
      const excess = norm(local.rootTransposed(axpy(axpy(r, 1, multiply(d)), 1, subgradient))) / (t * delta);
      if (!(excess > 1)) break;
      absolute /= 2 * excess;
    }
    return d;
  };
}
