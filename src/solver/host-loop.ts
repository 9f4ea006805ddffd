/** The loop of a method whose host takes a decision at each step. The method is a generator, which may wait between steps. */
import type { Candidate, Iteration, Stop, Turn } from './contracts.js';
import { ROUND_TRIP_WORK } from './schedule.js';

export interface Iterate extends Candidate {
  /** Default `'check'`. With `'none'`, it is on the way to a point that is more worth a check. */
  readonly stop?: Exclude<Stop, 'length'> | 'none';
}

const MOST_UNCHECKED_STEPS = 16;

/**
 * `steps` is one run: it yields after each step, and returns when it can do no more. Its `turn` gives the request in hand.
 * `work` is a guess at the multiplications of a step, or a function that gives a count of the last.
 */
export function hostLoop<T>(
  work: number | (() => number),
  steps: (turn: () => Turn<T>) => AsyncGenerator<Iterate>,
): Iteration<T> {
  let run: AsyncGenerator<Iterate> | undefined;
  let current: Turn<T>;
  return {
    get work(): number {
      return typeof work === 'number' ? Math.max(work, ROUND_TRIP_WORK) : work();
    },
    async advance(turn) {
      current = turn;
      if (turn.first || !run) run = steps(() => current);
      let { candidate } = turn.from;
      for (let count = 1; ; count++) {
        const { done, value } = await run.next();
        if (done) return { candidate, steps: count - 1, stop: 'exhausted' };
        const { stop = 'check', ...proposed } = value;
        candidate = proposed;
        if (stop !== 'none') return { candidate, steps: count, stop };
        if (count >= Math.min(turn.mostSteps, MOST_UNCHECKED_STEPS))
          return { candidate, steps: count, stop: 'check' };
      }
    },
  };
}
