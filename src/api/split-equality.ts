import type { Host } from '../backend/host.js';
import { InputError } from '../common/errors.js';
import { warningsIn } from '../common/fields.js';
import { checkOptions } from '../common/validate.js';
import { block } from '../operators/implicit/block.js';
import { scaled } from '../operators/implicit/composed.js';
import { type MatrixInput, toLinearMap } from '../operators/matrix-input.js';
import { type SplitEqualityFields, SplitEqualityTask } from '../problems/feasibility/split-equality.js';
import { type ConvexSet, toSet } from '../sets/convex-set.js';
import type { Problem, SolveOptions } from '../solver/contracts.js';
import { feasibilityStrategy } from '../strategies/feasibility/strategy.js';

/** x in C and y in Q, with Ax = By. */
export interface SplitEqualityInput {
  A: MatrixInput;
  B: MatrixInput;
  C: ConvexSet;
  Q: ConvexSet;
}

/**
 * Find x in C and y in Q with Ax = By. The residual is the largest of ‖Ax - By‖ and the two distances. `x0` may be x
 * alone, or x and then y.
 */
export function splitEquality(input: SplitEqualityInput): Problem<SplitEqualityFields, never, 'sets'> {
  checkOptions(input, ['A', 'B', 'C', 'Q'], 'fields');
  const A = toLinearMap('A', input.A);
  const B = toLinearMap('B', input.B);
  if (A.rows !== B.rows) throw new InputError('B', `has ${B.rows} rows, but A has ${A.rows}`);
  const setFor = (field: 'C' | 'Q', cols: number): ConvexSet => {
    const set = toSet(field, input[field]);
    if ((set.dimension ?? cols) === cols) return set;
    throw new InputError(field, `has the dimension ${set.dimension}, but its matrix has ${cols} columns`);
  };
  const C = setFor('C', A.cols);
  const Q = setFor('Q', B.cols);
  const G = block([[A, scaled(B, -1)]]);
  const prepare = (_?: SolveOptions, host?: Host): SplitEqualityTask =>
    new SplitEqualityTask({ A, B, C, Q }, G.hostedOn(host));
  const warnings = warningsIn([A, B, C, Q]);
  return { kind: 'splitEquality', warnings, prepare, strategy: feasibilityStrategy };
}
