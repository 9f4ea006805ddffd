import { warningsIn } from '../../common/fields.js';
import type { Problem } from '../../solver/contracts.js';
import { decideAndExplain } from './automatic.js';
import { type LinearBounds, type LinearSystemInput, toConstraints } from './constraints.js';
import { vetLinearFields } from './fields.js';
import { type LinearFields, LinearTask } from './task.js';

/**
 * Find x with lower <= Ax <= upper and xLower <= x <= xUpper. The residual is the largest distance to one
 * constraint: a row's violation over its 2-norm, or a bound's violation.
 */
export function linearSystem(input: LinearSystemInput): Problem<LinearFields, LinearBounds> {
  const ignored = vetLinearFields(input, 'linearSystem');
  const constraints = toConstraints(input);
  const warnings = [...ignored, ...warningsIn(constraints.A)];
  return { kind: 'linearSystem', warnings, prepare: () => new LinearTask(constraints, decideAndExplain) };
}
