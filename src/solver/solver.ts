/** Repeated solves on one matrix. */

import { Host } from '../backend/host.js';
import { BackendError, HalfspaceError } from '../common/errors.js';
import { checkOptions, isArray } from '../common/validate.js';
import { Clock } from './clock.js';
import type { OptionsFor, Problem, RunOptions, SolveOptions, Start, Task } from './contracts.js';
import { ExecutionContext } from './execution-context.js';
import { checkSolveArguments, RUN_OPTIONS, warningsOf } from './options.js';
import type { View } from './progress.js';
import { type Result, withWarnings } from './result.js';
import { Run } from './run.js';

/** What `createSolver` gives. It keeps its matrix on the back end until `dispose`. */
export interface Solver<Fields = object, Changes = never> {
  /**
   * Applies `changes`, which then stay, and solves from the last result. `options` are for this run alone.
   * Runs that overlap take turns.
   */
  solve(changes?: Changes, options?: RunOptions): Promise<Result & Fields>;
  /** Aborts what is running or waiting, and frees the memory. */
  dispose(): void;
}

/** A solver that keeps the matrix on its back end, with its scaling and orderings, until `dispose`. */
export function createSolver<
  Fields extends object,
  Changes extends object,
  Family extends string = string,
  Given extends string = string,
>(
  problem: Problem<Fields, Changes, Family>,
  options: OptionsFor<Family, Given> = {},
): Solver<Fields, Changes> {
  checkSolveArguments(problem, options);
  return new KeptSolver(problem, { ...options });
}

/** @internal */
export class KeptSolver<Fields extends object, Changes extends object> implements Solver<Fields, Changes> {
  /** What any run gave up after a fault. */
  fallback: string | undefined;
  private readonly host = new Host();
  private task: Task<Fields, Changes> = this.problem.prepare(this.options, this.host);
  private readonly disposal = new AbortController();
  private context: ExecutionContext | undefined;
  private start: Start;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly problem: Problem<Fields, Changes>,
    private readonly options: SolveOptions & { view?: View },
  ) {
    this.start = { x0: options.x0, warmStart: options.warmStart };
  }

  async solve(changes?: Changes, options: RunOptions = {}): Promise<Result & Fields> {
    if (this.disposal.signal.aborted) throw new HalfspaceError('This solver has been disposed of.');
    checkOptions(options, [...RUN_OPTIONS, 'vertex']);
    checkSolveArguments(this.problem, options);
    // The caller may reuse its arrays while this run waits for its turn.
    const copied = changes === undefined ? undefined : copyOf(changes);
    const result = this.queue.then(() => this.run(copied, options));
    this.queue = result.catch(() => {});
    return result;
  }

  dispose(): void {
    this.disposal.abort();
    this.queue = this.queue.then(() => this.closeContext());
  }

  private async run(changes: Changes | undefined, own: RunOptions): Promise<Result & Fields> {
    const start = (own.x0 ?? own.warmStart) ? { x0: undefined, warmStart: undefined } : this.start;
    const given = Object.entries(own).filter(([, value]) => value !== undefined);
    const options: SolveOptions = { ...this.options, ...start, ...Object.fromEntries(given) };
    const clock = new Clock(options.timeLimit, this.disposal.signal, options.signal);
    if (changes !== undefined && !this.task.with) checkOptions(changes, [], 'changes');
    if (changes !== undefined) this.task = this.task.with?.(changes) ?? this.task;
    const job = { ...this.problem, task: this.task };
    this.host.run++;
    this.context ??= await ExecutionContext.open(this.task, this.options, this.host);
    try {
      const result = await new Run<Fields>(job, this.context, options, clock).complete();
      this.fallback ??= this.context.fallback;
      this.start = { x0: undefined, warmStart: copyOf(result) };
      return withWarnings(result, warningsOf(this.problem));
    } catch (error) {
      if (error instanceof BackendError) this.closeContext();
      throw error;
    } finally {
      if (this.context?.holdsWaste) this.closeContext();
    }
  }

  /** A later run opens another. */
  private closeContext(): void {
    this.context?.dispose();
    this.context = undefined;
  }
}

/** A copy of an object and of the arrays in its fields. Anything else is left for validation to refuse. */
function copyOf<T extends object>(record: T): T {
  if (typeof record !== 'object' || record === null || 'length' in record) return record;
  const isCopied = (value: unknown): value is unknown[] => isArray(value) && 'slice' in value;
  const copy = (value: unknown): unknown => (isCopied(value) ? value.slice() : value);
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, copy(value)])) as T;
}
