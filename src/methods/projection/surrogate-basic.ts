/** Yang and Murty, "New Iterative Methods for Linear Inequalities", section 3. */
import { checkOptions } from '../../common/validate.js';
import type { Method } from '../../solver/contracts.js';
import {
  lambdaOf,
  projectionMethod,
  SURROGATE_OPTIONS,
  type SurrogateOptions,
  thetaOf,
} from './projection.js';
import { cycle } from './surrogate-sequential.js';

/** Merges all violated rows into one half-space and projects onto it: x ← x - λ (ρ/‖s‖²) s. */
export function surrogateBasic(options: SurrogateOptions = {}): Method<'linear'> {
  checkOptions(options, SURROGATE_OPTIONS);
  const lambda = lambdaOf(options);
  const theta = thetaOf(options);
  return projectionMethod('surrogate-basic', (frame) => cycle(frame, [0, frame.rows], theta, lambda));
}
