/** The time limit and the abort of a run. */
import { SLICE_MS } from '../backend/pacer.js';
import { type Pause, yieldToEventLoop } from '../backend/platform.js';

/** How long a run that is over waits for its device. */
const GRACE_MS = 50;

/** Unwinds a long computation when its run is over. The driver catches it. */
export class Interruption extends Error {}

export class Clock {
  private readonly started = performance.now();
  private readonly signals: readonly (AbortSignal | undefined)[];
  private lastYield = this.started;

  constructor(
    private readonly timeLimit = Infinity,
    ...signals: (AbortSignal | undefined)[]
  ) {
    this.signals = signals;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  get interruption(): 'aborted' | 'time-limit' | undefined {
    if (this.signals.some((signal) => signal?.aborted)) return 'aborted';
    return this.seconds >= this.timeLimit ? 'time-limit' : undefined;
  }

  /** Gives way to the event loop, if it has waited for long. */
  async yieldToEventLoop(): Promise<void> {
    if (performance.now() - this.lastYield < SLICE_MS) return;
    await yieldToEventLoop();
    this.lastYield = performance.now();
  }

  /** As `yieldToEventLoop`, for work that is of no use unless it is finished. */
  readonly pause: Pause = async () => {
    await this.yieldToEventLoop();
    if (this.interruption) throw new Interruption();
  };

  /** Waits for `work`, but not for long once the run is over. It then calls `abandon`, and throws. */
  unlessLate<T>(work: Promise<T>, abandon: () => void): Promise<T> {
    if (this.timeLimit === Infinity && !this.signals.some(Boolean)) return work;
    let overAt = Infinity;
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => {
        if (this.interruption) overAt = Math.min(overAt, performance.now());
        if (performance.now() - overAt < GRACE_MS) return;
        clearInterval(timer);
        abandon();
        reject(new Interruption());
      }, SLICE_MS / 2);
      work.then(resolve, reject).finally(() => clearInterval(timer));
    });
  }
}
