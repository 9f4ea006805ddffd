/** The way from a generator to an `Iteration`, for methods whose host takes a decision at each step. */

import type { Candidate, Iteration, Turn } from './contracts.js';
import { ROUND_TRIP_WORK } from './schedule.js';

export interface Point extends Candidate {
  /** On the way to a point that is more worth a check. */
  readonly isInterim?: boolean;
  /** The method is at the end of its precision. */
  readonly atPrecisionLimit?: boolean;
}

const MOST_UNCHECKED_STEPS = 16;

/** `steps` is one run: it yields after each step, and returns when it can do no more. `turn` gives the one in hand. */
export function stepwise(work: number, steps: (turn: () => Turn) => AsyncGenerator<Point>): Iteration {
  let [run, current]: [AsyncGenerator<Point>?, Turn?] = [];
  return {
    work: Math.max(work, ROUND_TRIP_WORK),
    async advance(turn) {
      current = turn;
      if (turn.first || !run) run = steps(() => current ?? turn);
      let { candidate } = turn.from;
      for (let count = 1; ; count++) {
        const { done, value } = await run.next();
        if (done) return { candidate, steps: count - 1, exhausted: true, atPrecisionLimit: true };
        const { isInterim, atPrecisionLimit, ...proposed } = value;
        candidate = proposed;
        if (!isInterim || count >= Math.min(turn.mostSteps, MOST_UNCHECKED_STEPS))
          return { candidate, steps: count, atPrecisionLimit };
      }
    },
  };
}
