import type { Host } from '../backend/host.js';
import { warningsIn } from '../common/fields.js';
import {
  hosted,
  type LinearBounds,
  type LinearSystemInput,
  toConstraints,
} from '../problems/linear/constraints.js';
import { vetLinearFields } from '../problems/linear/fields.js';
import { type LinearFields, LinearTask } from '../problems/linear/task.js';
import type { Problem, SolveOptions } from '../solver/contracts.js';
import { decideAndExplain } from '../strategies/linear/explain.js';

/**
 * Find x with lower <= Ax <= upper and xLower <= x <= xUpper. The residual is the largest distance to one
 * constraint: a row's violation over its 2-norm, or a bound's violation.
 */
export function linearSystem(input: LinearSystemInput): Problem<LinearFields, LinearBounds, 'linear'> {
  const ignored = vetLinearFields(input, 'linearSystem');
  const constraints = toConstraints(input);
  const warnings = [...ignored, ...warningsIn(constraints.A)];
  const prepare = (_?: SolveOptions, host?: Host): LinearTask => new LinearTask(hosted(constraints, host));
  return { kind: 'linearSystem', warnings, prepare, strategy: decideAndExplain };
}
