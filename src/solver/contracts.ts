/** What the driver asks of problems and methods. A method proposes; only its problem's f64 check decides. */

import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import type { BackendOptions, Needs } from '../backend/select.js';
import type { Numbers } from '../common/validate.js';
import type { Clock } from './clock.js';
import type { Progress, Status } from './result.js';

/** The parts of an earlier result that a run can start from. */
export interface WarmStart {
  x: Numbers;
  y?: Numbers;
  duals?: Numbers;
  certificate?: Numbers;
}

/** The options of `solve` and `createSolver`. */
export interface SolveOptions extends BackendOptions, RunOptions {
  /** Default: the problem's own automatic choice. */
  method?: Method;
}

/** The options that may change from one run of a solver to the next. */
export interface RunOptions {
  /** The largest residual that counts as solved. Default 1e-6. */
  tolerance?: number;
  /** The starting point. Default 0. */
  x0?: Numbers;
  /** An earlier result to start from, in place of `x0`. */
  warmStart?: WarmStart;
  /** With neither this nor `timeLimit`, a run ends when it stalls or has used a default budget of work. */
  maxIterations?: number;
  /** In seconds. */
  timeLimit?: number;
  /** Ends the run with the status `aborted`. */
  signal?: AbortSignal;
  /** Called after each window of steps, and not waited for. If it throws or rejects, so does the solve. */
  onProgress?: (progress: Progress) => void;
}

export type Start = Pick<RunOptions, 'x0' | 'warmStart'>;

/** What a method proposes, in the user's units. */
export interface Candidate {
  readonly x: Float64Array;
  /** Multipliers of the constraints in a minimisation, positive on upper bounds. */
  readonly y?: Float64Array;
  /** x is the optimum over a set that contains all solutions, so it is the optimum if it is feasible. */
  readonly isLowerBound?: boolean;
  /** Multipliers that may prove that there is no solution. */
  readonly certificates?: readonly Float64Array[];
  /** Directions along which the objective may fall for ever. */
  readonly rays?: readonly Float64Array[];
}

/** What the check found. `Fields` is what the problem adds to a result. */
export interface Verdict<Fields = object> {
  readonly candidate: Candidate;
  readonly residual: number;
  /** The residual in the user's units, for a method that works in those. Default: the same. */
  readonly absolute?: number;
  /** What a residual of 1 comes to in the user's units, where the error is worst. Default 1. */
  readonly unit?: number;
  /** Set once the problem is decided. */
  readonly status?: Status;
  /** A stricter measure than the residual. While it exceeds the tolerance, the answer is worth improving. */
  readonly errorEstimate?: number;
  /** Where two points differ clearly in this, the lower is the better, whatever their residuals. */
  readonly merit?: number;
  /** A certificate or a ray came close to passing. */
  readonly nearProof?: boolean;
  /** The task has a new aim, so all earlier points and states are void. */
  readonly afresh?: boolean;
  /** A clause for the result's message. */
  readonly detail: string;
  /** For the result's `warnings`. */
  readonly warnings?: readonly string[];
  readonly fields: Fields;
}

/** A problem while it is being solved. */
export interface Task<Fields = object, Changes = never> extends Needs {
  start(from: Start): Candidate;
  /** `steps` counts the run's iterations, where the candidate ends a window. */
  check(candidate: Candidate, tolerance: number, steps?: number): Verdict<Fields>;
  /** Words the verdict that becomes the result, where that is too dear for every check. */
  inWords?(verdict: Verdict<Fields>): Verdict<Fields>;
  /** The automatic choice: runs methods until the run is over. */
  automatic(run: Stages): Promise<void>;
  /** Takes new data for the next run, or throws and stays as it was. */
  update?(changes: Changes): void;
}

/** Validated data, made by a constructor such as `linearSystem`. */
export interface Problem<Fields = object, Changes = never> {
  /** The constructor's name. */
  readonly kind: string;
  /** @internal What the constructor ignored, or the reader of a file assumed. */
  readonly warnings?: readonly string[];
  /** @internal */
  prepare(options?: SolveOptions): Task<Fields, Changes>;
  /** Never set. It only carries the types. */
  readonly types?: (changes: Changes) => Fields;
}

/** One check within a stage. */
export interface Mark {
  /** Since the stage began. */
  readonly steps: number;
  readonly work: number;
  readonly residual: number;
}

export interface StageRule {
  /** Whether to hand over, given the stage's checks so far. The first is of its starting point. */
  leave?(marks: readonly Mark[]): boolean;
  onCpu?: boolean;
}

/** A run, as an automatic choice directs it. */
export interface Stages {
  readonly options: SolveOptions;
  readonly clock: Clock;
  /** The back end that the options chose. */
  readonly backend: Backend;
  /** The verdict with the least merit or residual. */
  readonly best: Verdict;
  /** The verdict that decides the problem, once there is one. */
  readonly answer: Verdict | undefined;
  /** Runs a method from the best point, or from where it left off. True if the run is then over. */
  stage(method: Method, rule?: StageRule): Promise<boolean>;
  /** Runs a method for as long as it gets anywhere. Where f32 stops it, it goes on in f64. */
  exhaust(method: Method): Promise<void>;
  /** Replaces the answer, if the check gives this candidate the same status. */
  amend(candidate: Candidate): void;
}

/** The part of a run that is the same for every form of its problem. */
export type StageRunner = Omit<Stages, 'best' | 'answer' | 'amend'>;

/** The driver's request for one window of steps. */
export interface Turn {
  /** The last check. */
  readonly from: Verdict;
  /** The method must start from that point, and forget its own. */
  readonly first: boolean;
  /** The point of `from` is the last window's, and has not been checked yet. */
  readonly isAhead?: boolean;
  /** Steps that this method has taken in this run, on either back end. */
  readonly done: number;
  readonly mostSteps: number;
  readonly tolerance: number;
  readonly clock: Clock;
}

export interface Outcome {
  readonly candidate: Candidate;
  readonly steps: number;
  /** The window ended early, as the method saw nothing more to do at its precision. */
  readonly atPrecisionLimit?: boolean;
  /** The next window may start before this one has been checked. */
  readonly canPipeline?: boolean;
  /** More windows would not help. With `atPrecisionLimit`, more precision may. */
  readonly exhausted?: boolean;
}

/** A method's state on a back end. It serves every run of its task. */
export interface Iteration {
  /** Multiplications in one step. */
  readonly work: number;
  advance(turn: Turn): Promise<Outcome>;
}

/** Before each step of a method, `step` works out a `shift` to be added to `point`. `begin` starts a run. */
export type Perturbation = (point: Vector) => { begin: Step; step: Step; shift: Vector };

/** An algorithm with its options, made by a function such as `surrogateBasic`. */
export interface Method {
  /** Its name in the catalogue. */
  readonly id: string;
  /** The kinds of problem that it solves. */
  readonly problems: readonly string[];
  /** Whether it has no WebGPU form. */
  readonly cpuOnly?: boolean;
  /** @internal Names a part that keeps it off WebGPU for this task alone. */
  cpuOnlyFor?(task: Task): string | undefined;
  /** @internal Whether it honours the `subjectTo` of a minimisation. */
  readonly takesConstraints?: boolean;
  /** @internal Whether `start` honours a perturbation. */
  readonly perturbable?: boolean;
  /** @internal */
  start(
    task: Task,
    backend: Backend,
    clock: Clock,
    perturbation?: Perturbation,
  ): Iteration | Promise<Iteration>;
}

/** The options of a method, named by its function: `MethodOptions<typeof surrogateBasic>`. */
export type MethodOptions<Create> = Create extends (options: infer Options) => Method
  ? NonNullable<Options>
  : never;
