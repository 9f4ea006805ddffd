/** The windows of one stage. A GPU is given the next before the host turns to the check of the last. */
import type { Iteration, Outcome, Turn } from './contracts.js';

export class Windows {
  private ahead: Promise<Outcome> | undefined;

  constructor(
    readonly iteration: Iteration,
    private readonly runsBesideHost: boolean,
  ) {}

  async next(turn: Turn): Promise<Outcome> {
    const { iteration, ahead } = this;
    this.ahead = undefined;
    const outcome = await (ahead ?? iteration.advance(turn));
    const { candidate, steps, stop } = outcome;
    if (this.runsBesideHost && stop === 'length' && steps < turn.mostSteps && !turn.clock.interruption) {
      const done = turn.done + steps;
      const mostSteps = turn.mostSteps - steps;
      const from = { ...turn.from, candidate };
      this.ahead = iteration.advance({ ...turn, from, first: false, done, mostSteps, isAhead: true });
      // A fault is thrown where the window is asked for.
      this.ahead.catch(() => {});
    }
    return outcome;
  }

  /** Waits for a window that is no longer wanted, so that the back end is free. */
  async drop(): Promise<void> {
    const { ahead } = this;
    this.ahead = undefined;
    await ahead?.catch(() => {});
  }
}
