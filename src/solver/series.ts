/** Several solves that make up one job. They share its limits, and its progress and records run on through them. */

import type { Stats } from '../backend/backend.js';
import { Clock } from './clock.js';
import type { Method, Problem, RunOptions, SolveOptions } from './contracts.js';
import type { View } from './progress.js';
import { addStage, type Result, type Stage } from './result.js';
import type { Solver } from './solver.js';
import { KeptSolver } from './solver.js';

export class Series {
  iterations = 0;
  readonly stages: Stage[] = [];
  readonly stats: Stats = { dispatches: 0, readbacks: 0 };
  private readonly clock: Clock = new Clock(this.options.timeLimit, this.options.signal);
  private readonly solvers: Pick<KeptSolver<object, never>, 'fallback' | 'dispose'>[] = [];

  constructor(
    private readonly options: SolveOptions,
    private readonly view?: View,
  ) {}

  /** What any of the solves gave up after a fault. */
  get fallback(): string | undefined {
    return this.solvers.find(({ fallback }) => fallback)?.fallback;
  }

  /** The limit that has ended the job, if one has. */
  get ending(): 'aborted' | 'time-limit' | 'iteration-limit' | undefined {
    const { maxIterations = Infinity } = this.options;
    return this.clock.interruption ?? (this.iterations >= maxIterations ? 'iteration-limit' : undefined);
  }

  /** The `solve` of a solver that lives until `dispose`. */
  open<Fields extends object, Changes extends object>(
    problem: Problem<Fields, Changes>,
    method?: Method,
  ): Solver<Fields, Changes>['solve'] {
    const { backend, device, threads, signal } = this.options;
    const solver = new KeptSolver(problem, { backend, device, threads, signal, method, view: this.view });
    this.solvers.push(solver);
    return async (changes, own = {}) =>
      this.record(await solver.solve(changes, { ...own, ...this.share(own) }));
  }

  dispose(): void {
    for (const solver of this.solvers) solver.dispose();
  }

  private share(own: RunOptions): RunOptions {
    const { clock, iterations } = this;
    const { maxIterations, timeLimit, onProgress } = this.options;
    const left = maxIterations === undefined ? undefined : maxIterations - iterations;
    return {
      maxIterations: own.maxIterations === undefined ? left : Math.min(own.maxIterations, left ?? Infinity),
      timeLimit: timeLimit && Math.max(timeLimit - clock.seconds, 0),
      onProgress:
        onProgress &&
        ((progress) =>
          onProgress({ ...progress, iterations: iterations + progress.iterations, seconds: clock.seconds })),
    };
  }

  private record<Whole extends Result>(result: Whole): Whole {
    this.iterations += result.iterations;
    for (const stage of result.stages)
      if (stage.iterations > 0 || this.stages.length === 0) addStage(this.stages, stage);
    this.stats.dispatches += result.stats.dispatches;
    this.stats.readbacks += result.stats.readbacks;
    return result;
  }
}
