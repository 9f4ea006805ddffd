import { checkNumber } from '../common/validate.js';

/** A parameter: one number, or one for each step k = 1, 2, ... */
export type Sequence = number | ((k: number) => number);

/** The sequence as a function, whose values are checked as they are used. */
export function toSequence(
  field: string,
  given: Sequence,
  wanted: string,
  accepts: (value: number) => boolean,
): (k: number) => number {
  if (typeof given !== 'function') checkNumber(field, given, `${wanted}, or a function of the step`, accepts);
  return (k) =>
    typeof given === 'function' ? checkNumber(`${field}(${k})`, given(k), wanted, accepts) : given;
}
