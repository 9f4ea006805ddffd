/** The constants that some methods cannot search for. */
import { InputError } from '../../common/errors.js';
import { checkNonNegative } from '../../common/validate.js';
import type { Constants } from '../../functions/smooth/smooth.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import type { MetricOption } from './norm.js';

/** A quadratic has the constants 0, and any positive number bounds them. */
export const LEAST_CONSTANT = 1e-8;

/** Gives the option, or else f's own bound, which holds in the plain norm. `instead` names a method that needs none. */
export function toConstant(
  [field, given]: [field: string, given: number | undefined],
  own: (constants: Constants) => number,
  instead: string,
  metric?: MetricOption,
): (task: MinimizeTask) => number {
  if (given !== undefined) checkNonNegative(field, given);
  return ({ f }) => {
    const constant = given ?? own(f.constants({ entry: 1, length: 1 }));
    if (constant < Infinity && (given !== undefined || !metric || constant === 0)) return constant;
    const reason = metric ? 'it depends on the metric' : 'f has no known bound';
    throw new InputError(field, `must be given, as ${reason}; ${instead} needs none`);
  };
}
