/** The proximity function Σ w_i distance(A_i x, S_i)²/2, as gradient and Newton methods minimise it. */

import type { Vector } from '../../backend/memory.js';
import { upload } from '../../kernels/allocate.js';
import type { Output } from '../../problems/feasibility/output.js';
import type { LoadedSets } from './loaded-sets.js';
import type { Terms } from './terms.js';

export interface NormalizeOptions {
  /**
   * Scales the rows of each output whose sets are boxes to unit length, and weights each output by 1/‖A‖². That is
   * often far faster, but where the sets do not meet it leads to another point than that of least distance.
   */
  normalize?: boolean;
}

export interface Proximity {
  readonly sets: Terms;
  readonly weights: Vector | number;
  /** A Lipschitz constant of the gradient. */
  readonly L: number;
}

export async function proximityOf(
  space: LoadedSets,
  given: readonly Output[],
  normalize = false,
): Promise<Proximity> {
  const outputs = normalize ? given.map((output) => output.balanced()) : given;
  const norms = await space.squaredNorms(outputs);
  const weights = norms.map((norm) => (normalize && norm > 0 ? 1 / norm : 1));
  return {
    sets: space.terms(outputs),
    weights: new Set(weights).size > 1 ? upload(space.backend, weights) : (weights[0] ?? 1),
    L: norms.reduce((sum, norm, i) => sum + weights[i] * norm, 0) || 1,
  };
}
