import { InputError } from '../../../common/errors.js';
import { checkArray, checkObject } from '../../../common/validate.js';
import { Clock } from '../../../solver/clock.js';
import type { Problem } from '../../../solver/contracts.js';
import { checkSolveArguments, type SolveOptions } from '../../../solver/options.js';
import { afterSteps, type Result } from '../../../solver/result.js';
import { Run } from '../../../solver/run.js';
import { Workbench } from '../../../solver/workbench.js';
import type { LinearBounds } from '../constraints.js';
import { LinearTask } from '../task.js';
import { sharedPass } from './passes.js';
import { sharedStage } from './shared-stage.js';

/**
 * Solves a linear problem once for each of `cases`, which replace some of its bounds, or a program's cost. Each result
 * has its own status. `timeLimit` is for the whole batch, and `maxIterations` for each case.
 */
export async function solveBatch<Fields extends object, Changes extends LinearBounds>(
  problem: Problem<Fields, Changes>,
  cases: readonly NoInfer<Changes>[],
  options: SolveOptions = {},
): Promise<(Result & Fields)[]> {
  checkSolveArguments(problem, options);
  const clock = new Clock(options.timeLimit, options.signal);
  const task = problem.prepare(options);
  if (!(task instanceof LinearTask))
    throw new InputError(
      'problem',
      `must be a linearSystem, a linearProgram or a leastViolation, but is a ${problem.kind}`,
    );
  const restore = task.snapshot();
  const prepared = Array.from(checkArray('cases', cases), (changes, k) => {
    restore();
    checkObject(`cases[${k}]`, changes);
    try {
      task.update(changes as LinearBounds);
    } catch (error) {
      throw error instanceof InputError ? error.within(`cases[${k}]`) : error;
    }
    return { constraints: task.constraints, select: task.snapshot() };
  });

  const isShared = problem.kind === 'linearSystem' && !options.method && prepared.length > 1;
  const workbench = await Workbench.open(task, options, isShared ? prepared.length : 1);
  try {
    const pass = isShared ? sharedPass(workbench.backend, task.matrix, prepared.length) : undefined;
    const systems = prepared.map(({ constraints }) => constraints);
    const shared: Result[] = pass ? await sharedStage(task, systems, pass, options, clock) : [];
    const results: Result[] = [];
    for (const [k, { select }] of prepared.entries()) {
      select();
      const alone = (own: SolveOptions): Promise<Result> => new Run(task, workbench, own, clock).complete();
      results.push(shared[k] ? await finished(shared[k], options, alone) : await alone(options));
    }
    return results as (Result & Fields)[];
  } finally {
    workbench.dispose();
  }
}

/** A system that the shared passes left open goes on by itself, from where they left it. */
async function finished(
  first: Result,
  options: SolveOptions,
  alone: (options: SolveOptions) => Promise<Result>,
): Promise<Result> {
  if (first.status === 'solved') return first;
  const maxIterations = options.maxIterations && options.maxIterations - first.iterations;
  const rest = await alone({ ...options, x0: first.x, warmStart: undefined, maxIterations });
  const iterations = first.iterations + rest.iterations;
  return {
    ...rest,
    iterations,
    message: rest.message.replace(/after \d+ iterations?/, afterSteps(iterations)),
    stages: [...first.stages, ...rest.stages],
    stats: {
      dispatches: first.stats.dispatches + rest.stats.dispatches,
      readbacks: first.stats.readbacks + rest.stats.readbacks,
    },
  };
}
