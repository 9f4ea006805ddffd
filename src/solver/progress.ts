import { yieldToEventLoop } from '../backend/platform.js';
import type { Progress } from './result.js';

/** For a job whose solves are of a problem in other units: the point and the residual that the user is shown. */
export type View = (x: Float64Array) => { x: Float64Array; residual: number };

/** Calls `onProgress`. A promise that it returns is not waited for, but its rejection ends the run. */
export class Reporter {
  private readonly rejections: unknown[] = [];
  private hasPromises = false;
  private isClosed = false;

  constructor(
    private readonly onProgress?: (progress: Progress) => unknown,
    private readonly view?: View,
  ) {}

  report(facts: Omit<Progress, 'x'>, point: Float64Array): void {
    if (!this.onProgress) return;
    if (this.rejections.length > 0) throw this.rejections[0];
    const { x, residual } = this.view?.(point) ?? { x: point, residual: facts.residual };
    const returned = this.onProgress({ ...facts, residual, x: async () => x.slice() });
    if (!(returned instanceof Promise)) return;
    this.hasPromises = true;
    returned.catch((error) => {
      this.rejections.push(error);
      // With no run left to reject, the first is the caller's own unhandled rejection.
      if (this.isClosed && this.rejections.length === 1) throw error;
    });
  }

  /** At the end of a run that has not failed otherwise. The last call gets one turn of the event loop to reject in. */
  async close(): Promise<void> {
    if (this.hasPromises) await yieldToEventLoop();
    if (this.rejections.length > 0) throw this.rejections[0];
    this.isClosed = true;
  }
}
