/** The alternating direction method for 0 ∈ M(p - x) + r + ∂g(p), with any monotone M and any g that has a prox. */

import type { Backend } from '../../../backend/backend.js';
import type { Pause } from '../../../backend/platform.js';
import { addTo, axpy, isRoundingOf, scaledBy } from '../../../common/vectors.js';
import { affineMap } from '../../../functions/maps/affine-map.js';
import type { Proximable } from '../../../functions/proximable/proximable.js';
import { factorLu } from '../../../numerics/dense/lu.js';
import type { AffineModel } from '../../../numerics/dense/pivoting.js';
import { applied, shifted } from '../../../numerics/dense/square.js';
import { HostOracle } from '../../extragradient/host-oracle.js';
import { LoadedPair } from '../../extragradient/loaded-pair.js';

const MOST_PASSES = 2000;
/** ρ may change every few passes, but not for ever, or there would be no convergence. */
const [PASSES_PER_CHANGE, MOST_CHANGES] = [10, 20];

export class Admm {
  private readonly host: HostOracle;
  /** The penalty and a subgradient of g, kept from solve to solve. */
  private rho = 1;
  private U: Float64Array | undefined;

  constructor(
    backend: Backend,
    private readonly g: Proximable,
    private readonly size: number,
  ) {
    this.host = new HostOracle(new LoadedPair(backend, size, { F: affineMap({}), g }));
  }

  /** Until the inclusion has an element of at most the size `enough`, or the passes run out. */
  async solve(
    { M, r, x }: AffineModel,
    sizeOf: (e: Float64Array) => number,
    enough: number,
    pause: Pause,
  ): Promise<Float64Array> {
    const U = this.U?.every(Number.isFinite) ? this.U : this.g.subgradient(x);
    this.U = U;
    let p = x;
    let solve = await factorLu(shifted(M, this.rho), this.size, pause);
    for (let pass = 1, changes = 0; pass <= MOST_PASSES; pass++) {
      const { rho } = this;
      const w = axpy(x, 1, solve(axpy(axpy(scaledBy(axpy(p, -1, x), rho), -1, U), -1, r)));
      const next = await this.host.prox(axpy(w, 1 / rho, U), 1 / rho);
      const apart = axpy(next, -1, w);
      addTo(U, -rho, apart);
      const primal = applied(M, apart);
      const dual = scaledBy(axpy(p, -1, next), rho);
      const isDone =
        !(sizeOf(axpy(primal, 1, dual)) > enough) || (isRoundingOf(p, next) && isRoundingOf(w, next));
      p = next;
      if (isDone) break;
      if (pass % PASSES_PER_CHANGE !== 0) continue;
      await pause();
      const ratio = sizeOf(primal) / sizeOf(dual);
      if ((ratio <= 5 && ratio >= 1 / 5) || changes++ >= MOST_CHANGES) continue;
      this.rho *= ratio > 1 ? 2 : 1 / 2;
      solve = await factorLu(shifted(M, this.rho), this.size, pause);
    }
    return p;
  }
}
