import type { BackendName, Hardware, Stats } from '../backend/backend.js';

/** How a run ended. Later releases may add to the statuses that carry no answer. */
export type Status =
  /** The residual, recomputed in f64 from the original data, meets the tolerance. */
  | 'solved'
  /** No solution exists, and `certificate` proves it. */
  | 'infeasible'
  /** The objective has no bound: `x` is feasible, and stays so along `ray`. */
  | 'unbounded'
  /** The constraints cannot all be met, and `x` minimises the violation to the tolerance. */
  | 'least-violation'
  /** A stopping rule for noisy data was met. */
  | 'noise-level'
  | 'stalled'
  | 'diverged'
  | 'iteration-limit'
  | 'time-limit'
  | 'aborted';

/** One method on one back end. */
export interface Stage extends Hardware {
  /** Its id in the catalogue. */
  method: string;
  backend: BackendName;
  iterations: number;
  seconds: number;
}

/** What every solve gives. Each kind of problem adds fields of its own. */
export interface Result {
  /** How the run ended. Read it before `x`. */
  status: Status;
  /** One sentence for a person. */
  message: string;
  /** What was ignored, assumed or relaxed on the way, a sentence each. */
  warnings: string[];
  /** From the automatic choice, the best point that was checked. From a named method, its last iterate. */
  x: Float64Array;
  /** Recomputed in f64 at `x`. */
  residual: number;
  /** At `x`, where the problem has one. */
  objective?: number;
  /** With `infeasible`: a multiplier for each row, positive on `upper` and negative on `lower`. */
  certificate?: Float64Array;
  /** Of all stages. */
  iterations: number;
  /** The methods that ran, in order. */
  stages: Stage[];
  stats: Stats;
}

/** What `onProgress` gets after each window of steps. */
export interface Progress {
  /** Of all stages so far. */
  iterations: number;
  /** Of the current point, in f64. */
  residual: number;
  /** Since the run began. */
  seconds: number;
  /** The id of the method that is running. */
  method: string;
  backend: BackendName;
  /** Fetches a copy of the current point. */
  x(): Promise<Float64Array>;
}

/** Puts the warnings of a problem before those of its run. */
export function withWarnings<Whole extends Result>(result: Whole, warnings: readonly string[]): Whole {
  result.warnings.unshift(...warnings);
  return result;
}

/** What a run has spent. */
export type Effort = Pick<Result, 'iterations' | 'stages' | 'stats'>;

export function noEffort(): Effort {
  return { iterations: 0, stages: [], stats: { dispatches: 0, readbacks: 0 } };
}

/** A stage that goes on from the last one merges with it. */
export function addStage(stages: Stage[], stage: Stage): void {
  const last = stages.at(-1);
  if (last?.method === stage.method && last.backend === stage.backend && last.note === stage.note) {
    last.iterations += stage.iterations;
    last.seconds += stage.seconds;
  } else stages.push(stage);
}
