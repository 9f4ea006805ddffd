/**
 * The windows of one stage. A GPU is given the next before the host turns to the check of the last. On a large problem,
 * windows whose own estimate is far from the tolerance get no check at all.
 */

import type { Capabilities } from '../backend/backend.js';
import type { Iteration, Outcome, Turn } from './contracts.js';
import { screens } from './schedule.js';

/** Checks still come after this many windows, or once the steps have doubled if that is later, and after this much work. */
const LEAST_UNCHECKED_WINDOWS = 8;
const MOST_UNCHECKED_WORK = 2 ** 33;

export class Windows {
  private ahead: Promise<Outcome> | undefined;
  /** The estimate at the last check. */
  private checked: number | undefined;

  constructor(
    readonly iteration: Iteration,
    private readonly capabilities: Capabilities,
    private readonly unlessLate: <T>(work: Promise<T>) => Promise<T>,
  ) {}

  /** The steps up to the next point that is worth a check. */
  async next(turn: Turn): Promise<Outcome> {
    const { iteration, capabilities } = this;
    const { from, tolerance, aim = 1 } = turn;
    const factor = this.checked ? from.residual / this.checked : 1 / (from.unit ?? 1);
    for (let count = 1, steps = 0; ; count++) {
      const outcome = await this.window(turn, steps);
      const { estimate = 0 } = outcome;
      steps += outcome.steps;
      const isFar = factor * estimate > aim * tolerance && factor * estimate < Infinity;
      const isOverdue =
        (count >= LEAST_UNCHECKED_WINDOWS && steps >= turn.done) ||
        steps * iteration.work >= MOST_UNCHECKED_WORK;
      if (this.ahead && isFar && !isOverdue && screens(capabilities, iteration.work)) continue;
      this.checked = outcome.estimate;
      return { ...outcome, steps };
    }
  }

  /** Waits for a window that is no longer wanted, so that the back end is free. */
  async drop(): Promise<void> {
    const { ahead } = this;
    this.ahead = undefined;
    if (ahead) await this.unlessLate(ahead).catch(() => {});
  }

  /** `before` counts the steps since the turn began. */
  private async window(turn: Turn, before: number): Promise<Outcome> {
    const { iteration, ahead } = this;
    this.ahead = undefined;
    const outcome = await this.unlessLate(ahead ?? iteration.advance(turn));
    const { candidate, stop } = outcome;
    const steps = before + outcome.steps;
    if (
      this.capabilities.runsBesideHost &&
      stop === 'length' &&
      steps < turn.mostSteps &&
      !turn.clock.interruption
    ) {
      const done = turn.done + steps;
      const mostSteps = turn.mostSteps - steps;
      const from = { ...turn.from, candidate };
      this.ahead = iteration.advance({ ...turn, from, first: false, done, mostSteps, isAhead: true });
      // A fault is thrown where the window is asked for.
      this.ahead.catch(() => {});
    }
    return outcome;
  }
}
