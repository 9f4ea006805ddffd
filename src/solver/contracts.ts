/** What the driver asks of problems and methods. A method proposes; only its problem's f64 check decides. */

import type { Backend } from '../backend/backend.js';
import type { Host } from '../backend/host.js';
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import type { Pause } from '../backend/platform.js';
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
  /** For a linear program: return a vertex of the set of optima. */
  vertex?: boolean;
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
  /** x has the least distance to sets that lie apart, as a solve with their true projections showed. */
  readonly isLeastDistance?: boolean;
  /** Multipliers that may prove that there is no solution. */
  readonly certificates?: readonly Float64Array[];
  /** They come with every window, so the check spends little on them unless this is false. */
  readonly isRough?: boolean;
  /** Directions along which the objective may fall for ever. */
  readonly rays?: readonly Float64Array[];
}

/** What the check found. `Fields` is what the problem adds to a result. */
export interface Evaluation<Fields = object, Findings = unknown> {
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
  /** The problem that is left to solve, and that this evaluation is about. All earlier points and states are void. */
  readonly sequel?: Task<object>;
  /** What the run has learnt so far. The driver hands it to the next check. */
  readonly findings?: Findings;
  /** A clause for the result's message. */
  readonly detail: string;
  /** For the result's `warnings`. */
  readonly warnings?: readonly string[];
  readonly fields: Fields;
}

/** What a check is told beside the candidate. */
export interface Query<Findings = unknown> {
  readonly tolerance: number;
  /** The share of the tolerance to aim for, while there is work to spare. Default 1. */
  readonly aim?: number;
  /** The run's iterations, where the candidate ends a window. */
  readonly steps?: number;
  /** Those of the last evaluation that had any. */
  readonly findings?: Findings;
}

/** A problem as methods see it, with its f64 check. It never changes, and a check has no effect on it. */
export interface Task<Fields = object, Changes = never, Findings = unknown> extends Needs {
  /** The first candidate of a run, and the task to use from there: the start may be all that shows the size of x. */
  start(from: SolveOptions): { task: Task<Fields, Changes, Findings>; candidate: Candidate };
  check(candidate: Candidate, query: Query<Findings>): Evaluation<Fields, Findings>;
  /** Words the evaluation that becomes the result, with all that the run has found. */
  inWords?(evaluation: Evaluation<Fields>, findings?: Findings): Evaluation<Fields>;
  /** The task with other data on the same matrix. */
  with?(changes: Changes): Task<Fields, Changes, Findings>;
}

/** Never set. It carries the family as a type, and leaves all families assignable to one another. */
type OfFamily<Family extends string> = { readonly [Name in Family | 'any']?: true };

/** Validated data, made by a constructor such as `linearSystem`. */
export interface Problem<Fields = object, Changes = never, Family extends string = string> {
  /** The constructor's name. */
  readonly kind: string;
  /** @internal What the constructor ignored, or the reader of a file assumed. */
  readonly warnings?: readonly string[];
  /** @internal With a `host`, the task's passes over large matrices are kernels. */
  prepare(options?: SolveOptions, host?: Host): Task<Fields, Changes>;
  /** @internal The automatic choice. */
  strategy(run: Stages): Promise<void>;
  /** @internal For the option `vertex`, once any method is done. */
  toVertex?(run: Stages): Promise<void>;
  /** Never set. It only carries the types. */
  readonly types?: (changes: Changes) => Fields;
  readonly families?: OfFamily<Family>;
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
  /** Why it is on the CPU, as a clause for the stage's note. */
  handOver?: string;
  /** As in a `Query`. */
  aim?: number;
  /** The stage goes on past an answer, until it is left. */
  isPastAnswer?: boolean;
  /** It starts from where the run did, if the method has not run yet. */
  isFresh?: boolean;
}

/** Another form of a problem. Methods work on that, and the check stays with the original. */
export interface Reduction<Inner> {
  readonly task: Inner;
  /** These carry points, multipliers, certificates and rays across. By default the two forms share them. */
  into?(candidate: Candidate): Candidate;
  back?(candidate: Candidate): Candidate;
  /** Whether it is still a form of this task. By default it is one of every task on the same matrix. */
  holdsFor?(task: Task): boolean;
  /** What that adds to the work of a step. */
  readonly overhead?: number;
}

/** A method for the family of a task. */
export type MethodFor<T> = Method<T extends { family?: infer Family extends string } ? Family : string>;

/** The part of a run that is there for every form of its problem. */
export interface StageRunner<T = Task> {
  readonly task: T;
  readonly options: SolveOptions;
  readonly clock: Clock;
  /** The back end that the options chose. */
  readonly backend: Backend;
  /** After the first stage of a task that `startsOnCpu`: lets `'auto'` move to a GPU. */
  offload(): Promise<void>;
  /** Runs a method from the best point, or from where it left off. True if the run is then over. */
  stage(method: MethodFor<T>, rule?: StageRule): Promise<boolean>;
  /** Runs a method for as long as it gets anywhere. Where f32 stops it, it goes on in f64. */
  exhaust(method: MethodFor<T>): Promise<void>;
  /** Has a candidate checked that no method made. True if the run is then over, with a stage of this name. */
  propose(name: string, candidate: Candidate): Promise<boolean>;
  /** The same run on another form of the problem, if it has that form. A solver makes each form once. */
  reduced<Form extends Reduction<Task>>(reduce: Reducer<T, Form>): Promise<Reduced<Form> | undefined>;
}

export type Reducer<T, Form> = (task: T, pause: Pause) => Form | undefined | Promise<Form | undefined>;

export type Reduced<Form extends Reduction<Task>> = StageRunner<Form['task']> & { readonly reduction: Form };

/** A run, as a strategy directs it. */
export interface Stages<T = Task> extends StageRunner<T> {
  /** The evaluation with the least merit or residual. */
  readonly best: Evaluation;
  /** The evaluation that decides the problem, once there is one. */
  readonly answer: Evaluation | undefined;
  /** The multiplications of all steps so far. */
  readonly work: number;
  /** The id of the last stage's. */
  readonly lastMethod: string | undefined;
  /**
   * Replaces the answer, if the check gives this candidate the same status, and finds no more to doubt. One that
   * `isPreferred` may be as doubtful as the tolerance allows. True if it did.
   */
  amend(candidate: Candidate, isPreferred?: boolean): boolean;
  /** Adds a sentence to the result's `warnings`. */
  warn(warning: string): void;
  cpu(): Promise<Backend>;
}

/** The driver's request for one window of steps. */
export interface Turn<T = Task> extends Query {
  /** It may have other bounds, costs or right sides than the task that the method was started on. */
  readonly task: T;
  /** The last check. */
  readonly from: Evaluation;
  /** The method must start from that point, and forget its own. */
  readonly first: boolean;
  /** The point of `from` is the last window's, and has not been checked yet. */
  readonly isAhead?: boolean;
  /** Steps that this method has taken in this run, on either back end. */
  readonly done: number;
  readonly mostSteps: number;
  readonly clock: Clock;
  /** For a method whose steps are solves. */
  readonly threads?: number;
}

/** Why a window ended. */
export type Stop =
  /** It has run its length, and the next may start before this one is checked. */
  | 'length'
  /** The method needs the evaluation to go on. */
  | 'check'
  /** Rounding leaves it nothing to do from here. A few such windows with no progress end the stage. */
  | 'precision'
  /** It can do no more on this back end. */
  | 'exhausted';

export interface Outcome {
  readonly candidate: Candidate;
  readonly steps: number;
  readonly stop: Stop;
  /** The back end's own measure of the residual, up to a steady factor. While it is far too large, the check may wait. */
  readonly estimate?: number;
  /** Beside an estimate: what is still to be done to the candidate if it is checked. */
  readonly finish?: (candidate: Candidate) => Candidate;
}

/** A method's state on a back end, made by `DeviceLoop` or `hostLoop`. It serves every run of its solver. */
export interface Iteration<T = Task> {
  /** Multiplications in one step. */
  readonly work: number;
  advance(turn: Turn<T>): Promise<Outcome>;
}

/** Before each step of a method, `step` works out a `shift` to be added to `point`. `begin` starts a run. */
export type Perturbation = (point: Vector) => { begin: Step; step: Step; shift: Vector };

/** An algorithm with its options, made by a function such as `surrogateBasic`. It is typed by the problems that it takes. */
export interface Method<Family extends string = string> {
  /** Its name in the catalogue. */
  readonly id: string;
  /** The kinds of problem that it solves. */
  readonly problems: readonly string[];
  /** Whether it has no WebGPU form. */
  readonly cpuOnly?: boolean;
  readonly families?: OfFamily<Family>;
  /** @internal Names a part that keeps it off WebGPU for this task alone. */
  cpuOnlyFor?(task: Task): string | undefined;
  /** @internal Whether it honours the `subjectTo` of a minimisation. */
  readonly takesConstraints?: boolean;
  /** @internal Whether `start` honours a perturbation. */
  readonly perturbable?: boolean;
  /** @internal */
  start(
    task: Task & { readonly family?: Family },
    backend: Backend,
    clock: Clock,
    perturbation?: Perturbation,
  ): Iteration | Promise<Iteration>;
}

/** Options whose method must be for the problem's family, where both families are known. */
export type OptionsFor<Family extends string, Given extends string> = SolveOptions & {
  method?: Method<Given> & ([Family & Given] extends [never] ? { 'must be a method for': Family } : unknown);
};

/** The options of a method, named by its function: `MethodOptions<typeof surrogateBasic>`. */
export type MethodOptions<Create> = Create extends (options: infer Options) => Method
  ? NonNullable<Options>
  : never;
