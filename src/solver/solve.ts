import type { Backend } from '../backend/backend.js';
import { openBackend } from '../backend/select.js';
import { Clock } from './clock.js';
import type { Method, Problem } from './contracts.js';
import { checkSolveArguments, type SolveOptions } from './options.js';
import type { Result } from './result.js';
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
  const { method, timeLimit, signal, threads } = options;
  const clock = new Clock(timeLimit, signal);
  const task = problem.prepare();
  const run = new Run(task, options, clock);
  const needs = { work: task.work, cpuOnly: method?.cpuOnly ? `The method ${method.id}` : task.cpuOnly };
  const choose = (backend: Backend): Method => method ?? task.automatic(backend);

  const backend = await openBackend(options, needs);
  let ending = await run.stage(backend, choose);
  if (backend.name === 'webgpu' && (ending === 'stuck' || ending === 'diverged')) {
    ending = await run.stage(await openBackend({ backend: 'cpu', threads }, needs), choose);
  }
  return run.result(ending);
}
