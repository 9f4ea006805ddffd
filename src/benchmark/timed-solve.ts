import { linearSystem, type Result, type SolveOptions, solve } from '../index.js';
import { type Timed, time } from './measure.js';
import { distance, type PlainSystem } from './system.js';

export const TOLERANCE = 1e-9;

/** From bare arrays to a checked answer. A wrong claim ends the benchmark. */
export async function timeSolve(system: PlainSystem, options: SolveOptions): Promise<Timed<Result>> {
  const { tolerance = TOLERANCE } = options;
  const timed = await time(() => solve(linearSystem(system), { ...options, tolerance }));
  if (timed.value.status === 'solved' && !(distance(system, timed.value.x) <= tolerance * 1.001)) {
    throw new Error('A solved system fails the independent check');
  }
  return timed;
}
