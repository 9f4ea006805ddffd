/** Cuts a long run of steps into slices, so that an abort is noticed, and no driver's watchdog is roused. */
import type { Backend } from './backend.js';

export const SLICE_MS = 40;
/** A first slice has a step for each of these that an empty wait lasts, so that a stack which polls is not asked at every step. */
const FIRST_MS_PER_STEP = 2;

export class Pacer {
  private readonly waitMs = this.backend.capabilities.waitMs;
  /** Where a wait is long, a slice must be longer, or the device would stand idle. */
  private readonly sliceMs = SLICE_MS + 2 * this.waitMs;
  private readonly leastLength = 1 + Math.floor(this.waitMs / FIRST_MS_PER_STEP);
  private sliceLength = this.leastLength;
  private lastRunMs = 0;

  /** `step` queues one. */
  constructor(
    private readonly backend: Backend,
    private readonly step: () => void,
  ) {}

  /** Queues `count` steps, and ends with `read`. After each slice, `goesOn` says whether to queue more. */
  async run<T>(count: number, read: () => Promise<T>, goesOn: () => Promise<boolean>): Promise<T> {
    // WebGPU is handed each slice before the wait for the one before, so it never runs dry.
    const lags = !this.backend.capabilities.cheapReads;
    let left = count;
    let unmeasured = 0;
    let inFlight: Promise<unknown> | undefined;
    this.lastRunMs = 0;
    for (;;) {
      const began = performance.now();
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
      const isWanted = await goesOn();
      if (values) return values;
      if (!isWanted) return (await Promise.all([read(), inFlight]))[0];
    }
  }

  /** After a run of which only these steps did any work. The others looked fast. */
  onlyCount(steps: number): void {
    this.sliceLength = Math.min(this.sliceLength, this.fitting(steps, this.lastRunMs));
  }

  /** Slices grow with care, as steps that a halt skips look fast. */
  private adapt(finished: number, length: number, ms: number): void {
    const busy = Math.max(ms - this.waitMs, 0.01);
    this.lastRunMs += busy;
    if (finished > 0)
      this.sliceLength = Math.min(this.fitting(finished, busy), Math.max(this.sliceLength, 2 * length));
  }

  private fitting(steps: number, ms: number): number {
    return Math.max(1, Math.floor((steps * this.sliceMs) / ms));
  }
}
