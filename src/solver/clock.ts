/** All that depends on real time: the time limit, abort, and how a window is cut into submissions. */
import type { Backend } from '../backend/backend.js';
import { type Pause, yieldToEventLoop } from '../backend/platform.js';

/** Short enough for prompt aborts, and far from any GPU watchdog. */
const SLICE_MS = 40;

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
}

/** Runs windows of one step, in slices of about SLICE_MS. */
export class Pacer {
  private sliceLength = 1;

  /** `step` queues one. */
  constructor(
    private readonly backend: Backend,
    private readonly step: () => void,
  ) {}

  /** Queues `count` steps, or fewer if the run is interrupted, and ends with `read`. */
  async run<T>(clock: Clock, count: number, read: () => Promise<T>): Promise<T> {
    // WebGPU is handed each slice before the wait for the one before, so it never runs dry.
    const lags = !this.backend.capabilities.cheapReads;
    let left = count;
    let unmeasured = 0;
    let began = performance.now();
    let inFlight: Promise<unknown> | undefined;
    for (;;) {
      const length = Math.min(left, this.sliceLength);
      for (let i = 0; i < length; i++) this.step();
      left -= length;
      const values = left === 0 ? read() : undefined;
      const earlier = inFlight;
      const ending = values ?? this.backend.finish();
      inFlight = lags && !values ? ending : undefined;
      inFlight?.catch(() => {});
      await Promise.all([earlier, inFlight ? undefined : ending]);

      this.adapt(inFlight ? unmeasured : unmeasured + length, length, performance.now() - began);
      unmeasured = inFlight ? length : 0;
      await clock.yieldToEventLoop();
      began = performance.now();
      if (values) return values;
      if (clock.interruption) return (await Promise.all([read(), inFlight]))[0];
    }
  }

  /** Steps that a halt skipped look fast, so slices grow with care. */
  private adapt(finished: number, length: number, ms: number): void {
    if (finished === 0) return;
    const fitting = Math.floor((finished * SLICE_MS) / Math.max(ms, 0.01));
    this.sliceLength = Math.max(1, Math.min(fitting, Math.max(this.sliceLength, 2 * length)));
  }

  /** After a window that ended early its times say nothing of real steps. */
  forget(): void {
    this.sliceLength = 1;
  }
}
