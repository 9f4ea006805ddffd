/** What the driver asks of problems and methods. A method proposes; only its problem's f64 check decides. */
import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import type { Needs } from '../backend/select.js';
import type { Status } from './result.js';

/** What a method proposes, in the user's units. */
export interface Candidate {
  readonly x: Float64Array;
  /** Multipliers that may prove that there is no solution. */
  readonly certificates?: readonly Float64Array[];
}

/** What the check found. `Fields` is what the problem adds to a result. */
export interface Verdict<Fields = object> {
  readonly candidate: Candidate;
  readonly residual: number;
  /** Set once the problem is decided. */
  readonly status?: Status;
  /** A clause for the result's message. */
  readonly detail: string;
  readonly fields: Fields;
}

/** A problem during one solve. */
export interface Task<Fields = object> extends Needs {
  readonly dimension: number;
  start(x0: Float64Array): Candidate;
  check(candidate: Candidate, tolerance: number): Verdict<Fields>;
  automatic(backend: Backend): Method;
}

/** Validated data, made by a constructor such as `linearSystem`. */
export interface Problem<Fields = object> {
  /** The constructor's name. */
  readonly kind: string;
  prepare(): Task<Fields>;
}

export interface Context {
  readonly backend: Backend;
  readonly tolerance: number;
  /** A method sets this to 0 when it has nothing more to do. All its later calls are then skipped. */
  readonly running: Scalar;
  /** A method adds 1 for each iteration that counts. */
  readonly steps: Scalar;
}

/** A method's state on a back end, and its step. */
export interface Iteration {
  readonly step: Step;
  /** Multiplications in one step. */
  readonly work: number;
  /** Read in one go after each window of steps, and handed to `propose`. */
  readonly watched: readonly (Vector | Scalar)[];
  /** Prepares a window that goes on from the last checked point. */
  resume(verdict: Verdict): void;
  propose(watched: Float64Array[]): Candidate | Promise<Candidate>;
}

/** An algorithm with its options, made by a function such as `surrogateBasic`. */
export interface Method {
  /** Its name in the catalogue. */
  readonly id: string;
  /** The kinds of problem that it solves. */
  readonly problems: readonly string[];
  readonly cpuOnly?: boolean;
  start(task: Task, context: Context): Iteration;
}
