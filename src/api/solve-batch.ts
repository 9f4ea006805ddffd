import { Host } from '../backend/host.js';
import { BackendError, InputError } from '../common/errors.js';
import { checkArray, checkObject } from '../common/validate.js';
import type { LinearBounds } from '../problems/linear/constraints.js';
import { LinearTask } from '../problems/linear/task.js';
import { Clock } from '../solver/clock.js';
import type { OptionsFor, Problem } from '../solver/contracts.js';
import { ExecutionContext } from '../solver/execution-context.js';
import { checkSolveArguments, warningsOf } from '../solver/options.js';
import { type Result, withWarnings } from '../solver/result.js';
import { Run } from '../solver/run.js';
import { SharedStage } from '../strategies/batch/shared-stage.js';

/**
 * Solves a linear problem once for each of `cases`, which replace some of its bounds, or a program's cost. Each result
 * has its own status. `timeLimit` is for the whole batch, and `maxIterations` for each case.
 */
export async function solveBatch<
  Fields extends object,
  Changes extends LinearBounds,
  Family extends string = string,
  Given extends string = string,
>(
  problem: Problem<Fields, Changes, Family>,
  cases: readonly NoInfer<Changes>[],
  options: OptionsFor<Family, Given> = {},
): Promise<(Result & Fields)[]> {
  checkSolveArguments(problem, options);
  const clock = new Clock(options.timeLimit, options.signal);
  const host = new Host();
  const task = problem.prepare(options, host);
  if (!(task instanceof LinearTask))
    throw new InputError(
      'problem',
      `must be a linearSystem, a linearProgram or a leastViolation, but is a ${problem.kind}`,
    );
  const prepared = Array.from(checkArray('cases', cases), (changes, k) => {
    checkObject(`cases[${k}]`, changes);
    try {
      return task.with(changes as LinearBounds);
    } catch (error) {
      throw error instanceof InputError ? error.within(`cases[${k}]`) : error;
    }
  });

  const isShared = problem.kind === 'linearSystem' && !options.method && prepared.length > 1;
  const context = await ExecutionContext.open(task, options, host, isShared ? prepared.length : 1);
  try {
    const stage = new SharedStage(prepared, context.backend, options, clock);
    if (isShared) await stage.run().catch((error) => context.recoverFrom(error));
    const results: Result[] = stage.results();
    for (const [k, system] of prepared.entries()) {
      const first: Result | undefined = results[k];
      if (first?.status === 'solved') continue;
      // A system that the shared passes left open goes on by itself, from where they left it.
      const own = first ? { ...options, x0: first.x, warmStart: undefined } : options;
      const run = new Run({ ...problem, task: system }, context, own, clock, first, clock.seconds);
      results[k] = await run.complete();
    }
    return results.map((result) => withWarnings(result, warningsOf(problem))) as (Result & Fields)[];
  } catch (error) {
    // One case's point is no start for the others.
    if (error instanceof BackendError) error.checkpoint = undefined;
    throw error;
  } finally {
    context.dispose();
  }
}
