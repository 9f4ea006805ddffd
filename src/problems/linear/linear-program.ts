import { InputError } from '../../common/errors.js';
import { checkChoice, checkNumber, type Numbers, toFinite } from '../../common/validate.js';
import type { Problem } from '../../solver/contracts.js';
import { decideAndExplain } from './automatic.js';
import { type LinearSystemInput, toConstraints } from './constraints.js';
import { type ProgramChanges, type ProgramFields, ProgramTask } from './program-task.js';

export interface LinearProgramInput extends LinearSystemInput {
  /** The objective is cost·x + offset. */
  cost: Numbers;
  offset?: number;
  /** Default `'min'`. */
  sense?: 'min' | 'max';
}

/** Other names for the direction. Ignoring one would give the worst point in place of the best. */
const FOREIGN_SENSE = /^(m(ax|in)imi[sz]e|direction|op_?type|obj(ective)?_?sense)$/i;

/**
 * Find the best x of a linear system. The residual is the largest of the distance to a constraint over 1 + the size
 * of its bound, the dual violation over 1 + the largest cost, and the relative gap.
 */
export function linearProgram(input: LinearProgramInput): Problem<ProgramFields, ProgramChanges> {
  const constraints = toConstraints(input, input?.cost);
  const { cost, offset = 0, sense = 'min' } = input;
  if ('Q' in input && input.Q !== undefined)
    throw new InputError('Q', 'is a quadratic term, which cannot be solved');
  const foreign = Object.keys(input).find((key) => FOREIGN_SENSE.test(key));
  if (foreign) throw new InputError(foreign, "is not a field of a linear program; use sense: 'min' or 'max'");
  const objective = {
    cost: toFinite('cost', cost, constraints.A.cols).slice(),
    offset: checkNumber('offset', offset, 'a finite number', Number.isFinite),
    sign: checkChoice('sense', sense, ['min', 'max']) === 'min' ? 1 : -1,
  };
  return { kind: 'linearProgram', prepare: () => new ProgramTask(constraints, objective, decideAndExplain) };
}
