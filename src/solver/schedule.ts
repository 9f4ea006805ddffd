/** When a run looks at its point, and when it gives up. All of it counts work, never time, so runs repeat. */
import type { Capabilities } from '../backend/backend.js';
import type { Evaluation } from './contracts.js';

const SHORTEST_WINDOW = 16;
const LONGEST_WINDOW = 1024;
/** Windows stop growing at this much work, so that progress reports keep coming. */
const WINDOW_WORK = { cheapReads: 2 ** 28, dearReads: 2 ** 31 };
/** Where one step is huge, even the shortest window is cut to this much work. */
const MOST_WINDOW_WORK = 2 ** 32;

/** Steps until the next check. Windows grow with the run, so steps queued past its end stay a small share. */
export function windowLength(
  stepsDone: number,
  stepWork: number,
  { cheapReads }: Capabilities,
  shortest = SHORTEST_WINDOW,
): number {
  const work = cheapReads ? WINDOW_WORK.cheapReads : WINDOW_WORK.dearReads;
  const grown = Math.min(shortest + stepsDone / 8, LONGEST_WINDOW, work / stepWork);
  return Math.max(1, Math.floor(Math.min(Math.max(grown, shortest), MOST_WINDOW_WORK / stepWork)));
}

/** On the CPU, a check of so small a problem costs microseconds. */
const TINY_WORK = 2 ** 15;
const MOST_SINGLE_STEPS = 20_000;

/** Whether a run can afford a check after each step, and so stop at the very step that meets the tolerance. */
function checksEachStep(stepsDone: number, stepWork: number, { cheapReads }: Capabilities): boolean {
  return cheapReads && stepWork <= TINY_WORK && stepsDone < MOST_SINGLE_STEPS;
}

/** One step where a check is that cheap, and otherwise a window. */
export function stepsToCheck(stepsDone: number, stepWork: number, capabilities: Capabilities): number {
  return checksEachStep(stepsDone, stepWork, capabilities)
    ? 1
    : windowLength(stepsDone, stepWork, capabilities);
}

/** From this much work in a step, a check on the host takes longer than a GPU's whole window. */
const LEAST_SCREENED_WORK = 2 ** 18;

/** Whether the back end's own estimate decides when a check is due. */
export function screens(
  { runsBesideHost, cheapReads }: Capabilities,
  stepWork: number,
  onCpuToo = false,
): boolean {
  return (runsBesideHost || (onCpuToo && cheapReads)) && stepWork >= LEAST_SCREENED_WORK;
}

const DEFAULT_WORK = 2e11;

/** The iteration limit of a run that was given no limit: a few minutes of one core at most sizes. */
export function defaultIterations(stepWork: number): number {
  return Math.round(Math.max(2000, Math.min(DEFAULT_WORK / stepWork, 1e6)));
}

/** A step that the host directs, or that a GPU runs, counts as at least this, so a small run that gets nowhere soon ends. */
export const ROUND_TRIP_WORK = 2e6;
const PATIENCE = 0.05;

/** The steps without progress after which a run with no limits is stalled. */
export function patience(stepWork: number, { cheapReads }: Capabilities): number {
  return PATIENCE * defaultIterations(Math.max(stepWork, cheapReads ? 0 : ROUND_TRIP_WORK));
}

/** A fall by less than this factor is no progress. */
const PROGRESS = 0.9;
/** Windows in a row that may end at the method's precision, with no progress, before rounding is taken to be the obstacle. */
const MOST_IDLE_WINDOWS = 8;
/** Two such windows suffice if they have this many steps. */
const MOST_IDLE_STEPS = 256;

/** Follows the residuals of one stage. */
export class Trend {
  private idle = { windows: 0, steps: 0 };
  private stepsAtProgress = 0;
  private steps = 0;

  constructor(private mark: number) {}

  record({ residual, sequel }: Evaluation, steps: number, isAtPrecision: boolean): void {
    this.steps += steps;
    const isProgress = sequel || residual < PROGRESS * this.mark;
    if (isProgress) {
      this.mark = residual;
      this.stepsAtProgress = this.steps;
    }
    const { idle } = this;
    this.idle =
      isAtPrecision && !isProgress
        ? { windows: idle.windows + 1, steps: idle.steps + steps }
        : { windows: 0, steps: 0 };
  }

  /** The method can do no better at its precision, yet fails the check. */
  get stuck(): boolean {
    const { windows, steps } = this.idle;
    return windows >= MOST_IDLE_WINDOWS || (windows >= 2 && steps >= MOST_IDLE_STEPS);
  }

  /** No progress in the later half of the run, nor in the last `patience` steps. */
  flat(patience: number): boolean {
    return this.steps - this.stepsAtProgress >= Math.max(patience, this.stepsAtProgress);
  }
}
