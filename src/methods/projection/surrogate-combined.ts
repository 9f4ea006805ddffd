/** Yang and Murty, "New Iterative Methods for Linear Inequalities", equation 13. */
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
import { TO_THE_CUT } from './surrogate-cut.js';

export interface CombinedOptions extends BlockOptions {
  /**
   * `'long-step'`, the default, has δ_t = ρ_t/‖s_t‖²: the parallel method's direction, taken as far as the
   * merged cut allows. `'uniform'` has δ_t = 1.
   */
  combination?: 'long-step' | 'uniform';
}

/** Merges the blocks' surrogates, s = Σ δ_t s_t and ρ = Σ δ_t ρ_t, and projects: x ← x - λ (ρ/‖s‖²) s. */
export function surrogateCombined(options: CombinedOptions = {}): Method<'linear'> {
  checkOptions(options, [...BLOCK_OPTIONS, 'combination']);
  const lambda = lambdaOf(options);
  const theta = thetaOf(options);
  const partition = partitionOf(options);
  const combination = checkChoice('combination', options.combination ?? 'long-step', [
    'long-step',
    'uniform',
  ]);
  const projected = combination === 'long-step';
  return projectionMethod('surrogate-combined', (frame) =>
    simultaneousCuts(frame, partition(frame.rows), { theta, lambda, projected, length: TO_THE_CUT }),
  );
}
