/** Yang and Murty, "New Iterative Methods for Linear Inequalities", section 5. */
import { checkChoice, checkOptions } from '../../common/validate.js';
import type { Method } from '../../solver/contracts.js';
import {
  BLOCK_OPTIONS,
  type BlockOptions,
  lambdaOf,
  partitionOf,
  projectionMethod,
  thetaOf,
} from './projection.js';
import { simultaneousCuts } from './simultaneous-cuts.js';

export interface ParallelOptions extends BlockOptions {
  /** Whether the mean is over all blocks (the default, as in the paper's proof) or the violated ones. */
  averaging?: 'all' | 'violated';
}

/** Averages the projections onto the blocks' surrogates: x ← x - λ Σ τ_t (ρ_t/‖s_t‖²) s_t. */
export function surrogateParallel(options: ParallelOptions = {}): Method<'linear'> {
  checkOptions(options, [...BLOCK_OPTIONS, 'averaging']);
  const lambda = lambdaOf(options);
  const theta = thetaOf(options);
  const partition = partitionOf(options);
  const averaging = checkChoice('averaging', options.averaging ?? 'all', ['all', 'violated']);
  const length = averaging === 'all' ? 'mass / blocks' : 'mass / violated';
  return projectionMethod('surrogate-parallel', (frame) =>
    simultaneousCuts(frame, partition(frame.rows), { theta, lambda, projected: true, length }),
  );
}
