import { checkWithin, type Interval } from '../common/validate.js';

/** A parameter: one number, or one for each step k = 1, 2, ... */
export type Sequence = number | ((k: number) => number);

/** The sequence as a function, whose values are checked as they are used. */
export function toSequence(field: string, given: Sequence, interval: Interval): (k: number) => number {
  if (typeof given === 'function') return (k) => checkWithin(`${field}(${k})`, given(k), interval);
  checkWithin(field, given, interval, ', or a function of the step');
  return () => given;
}
