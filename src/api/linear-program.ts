import type { Host } from '../backend/host.js';
import { warningsIn } from '../common/fields.js';
import { checkChoice, checkFinite, type Numbers, toFinite } from '../common/validate.js';
import { type MatrixInput, toLinearMap } from '../operators/matrix-input.js';
import { hosted, type LinearSystemInput, toConstraints } from '../problems/linear/constraints.js';
import { vetLinearFields } from '../problems/linear/fields.js';
import { type ProgramChanges, type ProgramFields, ProgramTask } from '../problems/linear/program-task.js';
import { toQuadraticTerm } from '../problems/linear/quadratic-term.js';
import type { Problem, SolveOptions } from '../solver/contracts.js';
import { decideAndPolish } from '../strategies/linear/polish.js';
import { toVertex } from '../strategies/linear/vertex.js';

/** The best point of a linear system, for a linear or a convex quadratic objective. */
export interface LinearProgramInput extends Partial<LinearSystemInput> {
  /** The objective is cost·x + offset. Beside a `Q`, this and `A` may be left out. */
  cost?: Numbers;
  /** Adds x·Qx/2 to it. Symmetric, with both triangles given, and semidefinite: positive for `'min'`, negative for `'max'`. */
  Q?: MatrixInput;
  /** Default 0. */
  offset?: number;
  /** Default `'min'`. */
  sense?: 'min' | 'max';
}

/**
 * Find the best x of a linear system. The residual is the largest of the distance to a constraint over 1 + the size
 * of its bound, the dual violation over 1 + the largest cost, and the relative gap.
 */
export function linearProgram(input: LinearProgramInput): Problem<ProgramFields, ProgramChanges, 'linear'> {
  const ignored = vetLinearFields(input, 'linearProgram');
  const Q = input.Q === undefined ? undefined : toLinearMap('Q', input.Q);
  const { A = Q && [], cost = Q && new Float64Array(Q.cols), offset = 0, sense = 'min' } = input;
  const constraints = toConstraints({ ...input, A } as LinearSystemInput, cost);
  const objective = {
    cost: toFinite('cost', cost, constraints.A.cols).slice(),
    offset: checkFinite('offset', offset),
    sign: checkChoice('sense', sense, ['min', 'max']) === 'min' ? 1 : -1,
  };
  const term = Q && toQuadraticTerm(Q, constraints.A.cols, objective.sign);
  const prepare = (_?: SolveOptions, host?: Host): ProgramTask =>
    new ProgramTask(hosted(constraints, host), { ...objective, term });
  const warnings = [...ignored, ...warningsIn([constraints.A, Q]), ...(term?.warnings ?? [])];
  return { kind: 'linearProgram', warnings, prepare, strategy: decideAndPolish, ...(!term && { toVertex }) };
}
