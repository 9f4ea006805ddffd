import type { Problem } from '../../solver/contracts.js';
import { decideAndExplain } from './automatic.js';
import { type LinearBounds, type LinearSystemInput, toConstraints } from './constraints.js';
import { type LinearFields, LinearTask } from './task.js';

/**
 * Find x with lower <= Ax <= upper and xLower <= x <= xUpper. The residual is the largest distance to one
 * constraint: a row's violation over its 2-norm, or a bound's violation.
 */
export function linearSystem(input: LinearSystemInput): Problem<LinearFields, LinearBounds> {
  const constraints = toConstraints(input);
  return { kind: 'linearSystem', prepare: () => new LinearTask(constraints, decideAndExplain) };
}
