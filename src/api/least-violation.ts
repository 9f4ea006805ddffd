import type { Host } from '../backend/host.js';
import { InputError } from '../common/errors.js';
import { warningsIn } from '../common/fields.js';
import { checkNumber, type Numbers, toFloat64, toIndices } from '../common/validate.js';
import {
  hosted,
  type LinearBounds,
  type LinearSystemInput,
  toConstraints,
} from '../problems/linear/constraints.js';
import { vetLinearFields } from '../problems/linear/fields.js';
import { LeastViolationTask, type ViolationFields } from '../problems/linear/least-violation-task.js';
import type { Problem, SolveOptions } from '../solver/contracts.js';
import { decideAndExplain } from '../strategies/linear/explain.js';

/** The point with the least Σ weightᵢ violationᵢ²/2. */
export interface LeastViolationInput extends LinearSystemInput {
  /** One for all rows or one for each. Default 1. A row of weight 0 is ignored. */
  weights?: number | Numbers;
  /** The indices of the rows that must hold. The bounds of x always must. */
  hard?: Numbers;
}

/**
 * Find the x that minimises Σ weight_i violation_i² / 2, with each violation in its row's own units. The status is
 * `solved` if all rows can be met, `least-violation` if not, and `infeasible` if the hard ones cannot.
 */
export function leastViolation(input: LeastViolationInput): Problem<ViolationFields, LinearBounds, 'linear'> {
  const ignored = vetLinearFields(input, 'leastViolation');
  const constraints = toConstraints(input);
  const { rows } = constraints.A;
  const { weights: given = 1, hard = [] } = input;
  const isWeight = (weight: number): boolean => weight >= 0;
  const weights =
    typeof given === 'number'
      ? new Float64Array(rows).fill(checkNumber('weights', given, 'at least 0', isWeight))
      : toFloat64('weights', given, rows).slice();
  const wrong = weights.findIndex((weight) => !isWeight(weight));
  if (wrong >= 0) throw new InputError('weights', `must be at least 0, but is ${weights[wrong]}`, wrong);
  for (const row of toIndices('hard', hard, rows)) weights[row] = Infinity;
  const warnings = [...ignored, ...warningsIn(constraints.A)];
  const prepare = (_?: SolveOptions, host?: Host): LeastViolationTask =>
    new LeastViolationTask(hosted(constraints, host), weights);
  return { kind: 'leastViolation', warnings, prepare, strategy: decideAndExplain };
}
