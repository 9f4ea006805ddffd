import type { Problem } from '../../solver/contracts.js';
import { chooseProjection } from './automatic.js';
import { type LinearSystemInput, toConstraints } from './constraints.js';
import { type LinearFields, LinearTask } from './task.js';

/**
 * Find x with lower <= Ax <= upper and xLower <= x <= xUpper. The residual is the largest distance to one
 * constraint: a row's violation over its 2-norm, or a bound's violation.
 */
export function linearSystem(input: LinearSystemInput): Problem<LinearFields> {
  const constraints = toConstraints(input);
  return { kind: 'linearSystem', prepare: () => new LinearTask(constraints, chooseProjection) };
}
