/**
 * The windows of one stage. A GPU is given the next before the host turns to the check of the last. On a large problem,
 * windows whose own estimate is far from the tolerance get no check at all.
 */

import type { Capabilities } from '../backend/backend.js';
import type { Candidate, Iteration, Outcome, Turn } from './contracts.js';
import { screens } from './schedule.js';

/** An estimate is far if it is `margin` tolerances. Checks still come after so many windows, or so large a share more steps if that is later. */
const SCREENING = {
  gpu: { margin: 1, leastWindows: 8, share: 1 },
  cpu: { margin: 10, leastWindows: 1, share: 0.5 },
};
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
    let last: Candidate | undefined;
    for (let count = 1, steps = 0; ; count++) {
      const outcome = await this.window(turn, steps, last);
      const { estimate = 0 } = outcome;
      steps += outcome.steps;
      last = outcome.candidate;
      const { margin, leastWindows, share } = capabilities.cheapReads ? SCREENING.cpu : SCREENING.gpu;
      const isFar = factor * estimate > margin * aim * tolerance && factor * estimate < Infinity;
      const isOverdue =
        (count >= leastWindows && steps >= share * turn.done) ||
        steps * iteration.work >= MOST_UNCHECKED_WORK;
      const mayGoOn = capabilities.cheapReads
        ? goesOn(turn, outcome, steps)
        : this.ahead && screens(capabilities, iteration.work);
      if (mayGoOn && isFar && !isOverdue) continue;
      this.checked = outcome.estimate;
      return { ...outcome, candidate: outcome.finish?.(last) ?? last, steps };
    }
  }

  /** Waits for a window that is no longer wanted, so that the back end is free. */
  async drop(): Promise<void> {
    const { ahead } = this;
    this.ahead = undefined;
    if (ahead) await this.unlessLate(ahead).catch(() => {});
  }

  /** `before` counts the steps since the turn began, which led to `last`. */
  private async window(turn: Turn, before: number, last?: Candidate): Promise<Outcome> {
    const { iteration, ahead } = this;
    this.ahead = undefined;
    const outcome = await this.unlessLate(
      ahead ?? iteration.advance(last ? following(turn, last, before) : turn),
    );
    const steps = before + outcome.steps;
    if (this.capabilities.runsBesideHost && goesOn(turn, outcome, steps)) {
      this.ahead = iteration.advance(following(turn, outcome.candidate, steps));
      // A fault is thrown where the window is asked for.
      this.ahead.catch(() => {});
    }
    return outcome;
  }
}

function goesOn({ mostSteps, clock }: Turn, { stop }: Outcome, steps: number): boolean {
  return stop === 'length' && steps < mostSteps && !clock.interruption;
}

/** The request that goes on from a point that has not been checked. */
function following(turn: Turn, candidate: Candidate, steps: number): Turn {
  const from = { ...turn.from, candidate };
  return {
    ...turn,
    from,
    first: false,
    done: turn.done + steps,
    mostSteps: turn.mostSteps - steps,
    isAhead: true,
  };
}
