/** The one loop: ask for a window of steps, check its point in f64, decide. */

import type { Backend, Stats } from '../backend/backend.js';

import { BackendError } from '../common/errors.js';
import { type Clock, Interruption } from './clock.js';
import type {
  Candidate,
  Evaluation,
  Iteration,
  Mark,
  Method,
  Query,
  Reduced,
  Reducer,
  Reduction,
  SolveOptions,
  StageRule,
  Stages,
  Task,
} from './contracts.js';
import type { ExecutionContext } from './execution-context.js';
import { Incumbent } from './incumbent.js';
import { DEFAULT_TOLERANCE } from './options.js';
import type { View } from './progress.js';
import { Reporter } from './progress.js';

import { addStage, type Effort, noEffort, type Result, type Stage, type Status } from './result.js';
import { defaultIterations, patience, Trend } from './schedule.js';
import { Windows } from './windows.js';
import { resultOf } from './wording.js';

/** Why a stage ended. `stuck` is a stall that more precision may cure. */
type Ending = Status | 'stuck';

/** A task, and the automatic choice for it. */
export interface Job<Fields = object, T = Task<Fields>> {
  readonly task: T & Task<Fields>;
  strategy(run: Stages<T>): Promise<void>;
  toVertex?(run: Stages<T>): Promise<void>;
}

export class Run<Fields extends object> implements Stages {
  task: Task<Fields>;
  private readonly tolerance: number = this.options.tolerance ?? DEFAULT_TOLERANCE;
  private readonly incumbent: Incumbent<Fields>;
  private readonly stages: Stage[];
  private readonly stats: Stats;
  private readonly reporter: Reporter = new Reporter(this.options.onProgress, this.options.view);
  private readonly stepsDone = new Map<Method, number>();
  /** Those that can go on from where they left off. */
  private readonly begun = new Set<Iteration>();
  private iterations: number;
  private aim = 1;
  private isPastAnswer = false;
  private lapStart: number;
  private readonly warnings: string[] = [];
  private ending: Ending = 'stalled';
  private readonly job: Job<Fields>;

  /** `earlier` is what was spent on the way to the starting point. The clock read `since` when that ended. */
  constructor(
    job: Job<Fields>,
    private readonly context: ExecutionContext,
    readonly options: SolveOptions & { view?: View },
    readonly clock: Clock,
    earlier: Effort = noEffort(),
    since = 0,
  ) {
    this.iterations = earlier.iterations;
    this.stages = earlier.stages;
    this.stats = earlier.stats;
    this.job = job;
    this.lapStart = since;
    context.beginRun();
    const started = job.task.start(options);
    this.task = started.task;
    const first = this.check(started.candidate, { tolerance: this.tolerance });
    this.incumbent = new Incumbent(first, this.tolerance);
  }

  get backend(): Backend {
    return this.context.backend;
  }

  get best(): Evaluation<Fields> {
    return this.incumbent.best;
  }

  get answer(): Evaluation<Fields> | undefined {
    return this.incumbent.answer;
  }

  get lastMethod(): string | undefined {
    return this.stages.at(-1)?.method;
  }

  get work(): number {
    return this.incumbent.work;
  }

  async complete(): Promise<Result & Fields> {
    try {
      await this.retryAfterFaults();
    } catch (error) {
      if (error instanceof BackendError) {
        const { status, message, warnings, stages, stats, ...checkpoint } = this.result();
        error.checkpoint = checkpoint;
      }
      throw error;
    }
    await this.reporter.close();
    return this.result();
  }

  async stage(method: Method, rule: StageRule = {}): Promise<boolean> {
    const backend = rule.onCpu || method.cpuOnly ? await this.context.cpu() : this.backend;
    await this.clock.yieldToEventLoop();
    this.aim = rule.aim ?? 1;
    this.isPastAnswer = rule.isPastAnswer ?? false;
    const before = { iterations: this.iterations, ...backend.stats };
    try {
      await this.unlessInterrupted(async () => {
        this.ending = this.reasonToStop() ?? (await this.iterate(method, backend, rule));
      });
    } finally {
      this.isPastAnswer = false;
      this.closeStage(method.id, backend, this.iterations - before.iterations, rule.handOver);
      this.stats.dispatches += backend.stats.dispatches - before.dispatches;
      this.stats.readbacks += backend.stats.readbacks - before.readbacks;
    }
    const reason = this.reasonToStop();
    this.ending = reason ?? this.ending;
    return reason !== undefined;
  }

  async exhaust(method: Method): Promise<void> {
    if ((await this.stage(method)) || !this.backend.capabilities.isSinglePrecision) return;
    if (this.ending !== 'stuck' && this.ending !== 'diverged') return;
    const cause = this.ending === 'stuck' ? 'could do no more' : 'diverged';
    await this.stage(method, {
      onCpu: true,
      handOver: `the CPU went on in f64, as ${method.id} ${cause} in f32`,
    });
  }

  offload(): Promise<void> {
    return this.context.offload();
  }

  cpu(): Promise<Backend> {
    return this.context.cpu();
  }

  amend(candidate: Candidate, isPreferred = false): boolean {
    const { incumbent } = this;
    const evaluation = this.task.check(candidate, this.query);
    if (evaluation.status === incumbent.answer?.status) incumbent.record(evaluation, 0, isPreferred);
    return incumbent.answer === evaluation;
  }

  warn(warning: string): void {
    this.warnings.push(warning);
  }

  async propose(name: string, candidate: Candidate): Promise<boolean> {
    this.incumbent.record(this.check(candidate, this.query), 0);
    if (this.incumbent.settled) this.closeStage(name, await this.cpu(), 0);
    return this.incumbent.settled;
  }

  reduced<Form extends Reduction<Task>>(
    reduce: Reducer<Task<Fields>, Form>,
  ): Promise<Reduced<Form> | undefined> {
    return this.context.forms.open(this, reduce);
  }

  /** A stage also bears the time of all that led up to it. */
  private closeStage(method: string, backend: Backend, iterations: number, handOver?: string): void {
    const hardware = this.context.hardwareOf(backend, handOver);
    addStage(this.stages, { method, backend: backend.name, iterations, seconds: this.lap(), ...hardware });
  }

  private lap(): number {
    const before = this.lapStart;
    this.lapStart = this.clock.seconds;
    return this.lapStart - before;
  }

  private get query(): Query {
    return { tolerance: this.tolerance, aim: this.aim, findings: this.incumbent.findings };
  }

  private check(candidate: Candidate, query: Query): Evaluation<Fields> {
    const evaluation = this.task.check(candidate, query);
    if (evaluation.sequel) this.task = evaluation.sequel as Task<Fields>;
    return evaluation;
  }

  /** After a fault, the choice of methods begins again, on the hardware that is left and from the points checked so far. */
  private async retryAfterFaults(): Promise<void> {
    const { method, vertex } = this.options;
    for (;;) {
      try {
        return await this.unlessInterrupted(async () => {
          await (method ? this.exhaust(method) : this.job.strategy(this));
          if (vertex) await this.job.toVertex?.(this);
        });
      } catch (error) {
        await this.context.recoverFrom(error);
      }
    }
  }

  private result(): Result & Fields {
    const { answer, latest, best, findings } = this.incumbent;
    const { iterations, stages, stats, ending } = this;
    const last = answer ?? (this.options.method ? latest : best);
    const worded = this.task.inWords?.(last, findings) ?? last;
    const status = answer?.status ?? (ending === 'stuck' ? 'stalled' : ending);
    const result = resultOf(worded, status, { iterations, stages, stats }, this.context.fallback);
    result.warnings.push(...this.warnings);
    if (stages.length > 0) stages[stages.length - 1].seconds += this.lap();
    return result;
  }

  private async iterate(method: Method, backend: Backend, rule: StageRule): Promise<Ending> {
    // A slow device is not waited for once the run is over. Its state is then void.
    const unlessLate = <T>(work: Promise<T>): Promise<T> =>
      backend.capabilities.cheapReads ? work : this.clock.unlessLate(work, () => this.context.abandon());
    const iteration = await unlessLate(this.context.iteration(this.task, method, backend, this.clock));
    const windows = new Windows(iteration, backend.capabilities, unlessLate);
    try {
      return await this.follow(method, backend, windows, rule);
    } finally {
      await windows.drop();
    }
  }

  private async follow(
    method: Method,
    backend: Backend,
    windows: Windows,
    { leave, isFresh }: StageRule,
  ): Promise<Ending> {
    const { incumbent, stepsDone, begun, clock } = this;
    const { iteration } = windows;
    const { maxIterations, timeLimit, threads } = this.options;
    const unlimited = maxIterations === undefined && timeLimit === undefined;
    const limit = unlimited
      ? defaultIterations(iteration.work)
      : (maxIterations ?? Infinity) - this.iterations;

    let from = this.options.method ? incumbent.latest : isFresh ? incumbent.start : incumbent.best;
    const trend = new Trend(from.residual);
    const marks: Mark[] = [{ steps: 0, work: 0, residual: from.residual }];
    for (let steps = 0, work = 0; ; from = incumbent.latest) {
      const done = stepsDone.get(method) ?? 0;
      const turn = { task: this.task, from, first: !begun.has(iteration), done, mostSteps: limit - steps };
      const outcome = await windows.next({ ...turn, ...this.query, clock, threads });
      begun.add(iteration);
      stepsDone.set(method, done + outcome.steps);
      this.iterations += outcome.steps;
      steps += outcome.steps;
      work += outcome.steps * iteration.work;

      const evaluation = this.check(outcome.candidate, { ...this.query, steps: this.iterations });
      if (!(evaluation.status || evaluation.residual < Infinity)) {
        begun.delete(iteration);
        return 'diverged';
      }
      if (evaluation.sequel) {
        await windows.drop();
        for (const record of [begun, stepsDone]) record.clear();
      }
      incumbent.record(evaluation, outcome.steps * iteration.work);
      this.report(method, backend);

      await clock.yieldToEventLoop();
      const reason = this.reasonToStop();
      if (reason) return reason;
      if (steps >= limit) return 'iteration-limit';
      // In f32, a proof that is near seldom comes nearer.
      const isAtPrecision =
        outcome.stop === 'precision' || (evaluation.nearProof && backend.capabilities.isSinglePrecision);
      trend.record(evaluation, outcome.steps, isAtPrecision ?? false);
      if (trend.stuck || (outcome.stop === 'exhausted' && !evaluation.sequel)) return 'stuck';
      if (leave) marks.push({ steps, work, residual: evaluation.residual });
      if (leave ? leave(marks) : unlimited && trend.flat(patience(iteration.work, backend.capabilities)))
        return 'stalled';
    }
  }

  private reasonToStop(): Status | undefined {
    const { settled, answer, latest } = this.incumbent;
    if (settled && !this.isPastAnswer) return answer?.status;
    if (!(latest.residual < Infinity)) return 'diverged';
    const { maxIterations = Infinity } = this.options;
    return this.clock.interruption ?? (this.iterations >= maxIterations ? 'iteration-limit' : undefined);
  }

  private async unlessInterrupted(action: () => Promise<void>): Promise<void> {
    try {
      await action();
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      this.ending = this.clock.interruption ?? this.ending;
    }
  }

  private report(method: Method, backend: Backend): void {
    const { iterations, clock } = this;
    const { candidate, residual, fields } = this.incumbent.latest;
    // A problem whose point has several parts names the first of them x.
    const { x } = { x: candidate.x, ...fields };
    this.reporter.report(
      { iterations, residual, seconds: clock.seconds, method: method.id, backend: backend.name },
      x,
    );
  }
}
