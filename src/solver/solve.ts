import { Clock } from './clock.js';
import type { Problem, SolveOptions, Task } from './contracts.js';
import { ExecutionContext } from './execution-context.js';
import { checkSolveArguments, warningsOf } from './options.js';
import { type Result, withWarnings } from './result.js';
import { Run } from './run.js';

/**
 * Solves a problem. A run that ends without an answer resolves with its status. Bad input rejects with
 * `InputError`, and a missing or failing back end with `BackendError`.
 */
export async function solve<Fields extends object>(
  problem: Problem<Fields>,
  options: SolveOptions = {},
): Promise<Result & Fields> {
  checkSolveArguments(problem, options);
  const clock = new Clock(options.timeLimit, options.signal);
  return withWarnings(await solveOn(clock, problem.prepare(options), options), warningsOf(problem));
}

/** A solve on a clock that is already running, as part of a larger job. */
export async function solveOn<Fields extends object>(
  clock: Clock,
  task: Task<Fields>,
  options: SolveOptions,
): Promise<Result & Fields> {
  const context = await ExecutionContext.open(task, options);
  try {
    return await new Run(task, context, options, clock).complete();
  } finally {
    context.dispose();
  }
}
