import { Host } from '../backend/host.js';
import { Clock } from './clock.js';
import type { OptionsFor, Problem, SolveOptions } from './contracts.js';
import { ExecutionContext } from './execution-context.js';
import { checkSolveArguments, warningsOf } from './options.js';
import { type Result, withWarnings } from './result.js';
import type { Job } from './run.js';
import { Run } from './run.js';

/**
 * Solves a problem. A run that ends without an answer resolves with its status. Bad input rejects with
 * `InputError`, and a missing or failing back end with `BackendError`.
 */
export async function solve<
  Fields extends object,
  Family extends string = string,
  Given extends string = string,
>(
  problem: Problem<Fields, never, Family>,
  options: OptionsFor<Family, Given> = {},
): Promise<Result & Fields> {
  checkSolveArguments(problem, options);
  const clock = new Clock(options.timeLimit, options.signal);
  const host = new Host();
  const job = { ...problem, task: problem.prepare(options, host) };
  return withWarnings(await solveOn(clock, job, options, host, 0), warningsOf(problem));
}

/** A solve on a clock that is already running, as part of a larger job. */
export async function solveOn<Fields extends object, T>(
  clock: Clock,
  job: Job<Fields, T>,
  options: SolveOptions,
  host = new Host(),
  since = clock.seconds,
): Promise<Result & Fields> {
  const context = await ExecutionContext.open(job.task, options, host);
  try {
    return await new Run(job as Job<Fields>, context, options, clock, undefined, since).complete();
  } finally {
    context.dispose();
  }
}
