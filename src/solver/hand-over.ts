/** Rules by which an automatic choice leaves a stage. */
import type { Mark, MethodFor, StageRule, StageRunner, Stages } from './contracts.js';
import { DEFAULT_TOLERANCE } from './options.js';

export function forWork(work: number): StageRule {
  return { leave: (marks) => marks[marks.length - 1].work >= work };
}

export function forSteps(steps: number): StageRule {
  return { leave: (marks) => marks[marks.length - 1].steps >= steps };
}

interface Pace {
  readonly horizon: number;
  readonly leastSteps?: number;
  readonly mostSteps?: number;
  /** The residual rises and falls, so the least so far counts. */
  readonly isErratic?: boolean;
}

/** For `leastSteps`, and then while the rate promises an answer within `horizon` more. */
export function whileFast(
  { options }: Pick<Stages, 'options'>,
  { horizon, leastSteps = 0, mostSteps = Infinity, isErratic }: Pace,
): StageRule {
  const tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  return {
    leave(marks) {
      const { steps } = marks[marks.length - 1];
      return (
        steps >= mostSteps ||
        (steps >= leastSteps && stepsToGo(isErratic ? envelope(marks) : marks, tolerance) > horizon)
      );
    },
  };
}

/** A stage on the chosen back end, and again in f64 if that was f32. True if the run is then over. */
export async function inBothPrecisions<T>(
  run: StageRunner<T>,
  method: MethodFor<T>,
  rule: StageRule,
): Promise<boolean> {
  if (await run.stage(method, rule)) return true;
  return run.backend.capabilities.isSinglePrecision && run.stage(method, { ...rule, onCpu: true });
}

/** The start is left out, as another method made it. */
function envelope(marks: readonly Mark[]): Mark[] {
  let least = Infinity;
  return marks.map((mark, k) => {
    least = k > 1 ? Math.min(least, mark.residual) : mark.residual;
    return { ...mark, residual: least };
  });
}

/** At the rate of the later half of the stage. One window is too few to tell, as the residual may first rise. */
function stepsToGo(marks: readonly Mark[], tolerance: number): number {
  if (marks.length < 3) return 0;
  const then = marks[(marks.length - 1) >> 1];
  const now = marks[marks.length - 1];
  const rate = Math.log(then.residual / now.residual) / (now.steps - then.steps);
  return rate > 0 ? Math.log(now.residual / tolerance) / rate : Infinity;
}
