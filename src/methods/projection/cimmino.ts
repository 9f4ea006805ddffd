/** Cimmino's method for inequalities (Censor and Elfving; De Pierro and Iusem). */
import { checkOptions } from '../../common/validate.js';
import type { Method } from '../../solver/contracts.js';
import { lambdaOf, projectionMethod, type RelaxationOptions } from './projection.js';
import { cycle } from './surrogate-sequential.js';

/** Moves by λ times the mean of the projections onto the violated rows. */
export function cimmino(options: RelaxationOptions = {}): Method<'linear'> {
  checkOptions(options, ['relaxation']);
  const lambda = lambdaOf(options);
  // Error weights give s = byError Σ r_i A_i, so the mean displacement is s / (byError count).
  return projectionMethod('cimmino', (frame) =>
    cycle(frame, [0, frame.rows], 1, lambda, '1 / (byError * count)'),
  );
}
