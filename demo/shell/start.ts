import { type Problem, solve } from 'halfspace';
import type { Reached } from './protocol.js';

/** The first point of a convergence plot. Progress is reported only after some steps. */
export async function startOf(problem: Problem, x0?: number[]): Promise<Reached> {
  const { residual } = await solve(problem, { backend: 'cpu', threads: 1, maxIterations: 0, x0 });
  return { iterations: 0, seconds: 0, residual };
}
