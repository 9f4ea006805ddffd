/** What the primal-dual methods with a fixed schedule share. A step takes no reduction and no decision. */
import type { Backend } from '../../backend/backend.js';
import type { Vector } from '../../backend/memory.js';
import { checkNonNegative, checkPositive } from '../../common/validate.js';
import { joined } from '../../common/vectors.js';
import type { Iteration } from '../../solver/contracts.js';
import type { ParameterSchedule, Row } from '../../solver/parameter-schedule.js';
import { isResting } from '../../solver/queue.js';
import { stepsToCheck } from '../../solver/schedule.js';
import { type Halves, stableSteps } from './halves.js';

export interface StepOptions {
  /** τ₀ and σ₀, with τ₀ σ₀ ‖K‖² below 1. One that is left out follows from the other. */
  primalStep?: number;
  dualStep?: number;
}

export const STEP_OPTIONS = ['primalStep', 'dualStep'];

export function checkSteps(options: StepOptions & { gamma?: number; rho?: number }): void {
  for (const name of ['primalStep', 'dualStep'] as const)
    if (options[name] !== undefined) checkPositive(name, options[name]);
  for (const name of ['gamma', 'rho'] as const)
    if (options[name] !== undefined) checkNonNegative(name, options[name]);
}

/** Acceleration shrinks τ, so τ₀γ starts as large as in Valkonen's experiments. */
const FIRST_TAU_GAMMA = 1.75;

export function firstSteps(
  halves: Halves,
  given: StepOptions,
  gamma: number,
  balance: number,
): { tau: number; sigma: number } {
  const { curvature } = halves;
  const { primalStep, dualStep } = given;
  const squaredNorm = halves.norm ** 2 || 1;
  if (dualStep !== undefined)
    return { tau: primalStep ?? 0.99 / (dualStep * squaredNorm + curvature), sigma: dualStep };
  if (primalStep === undefined && gamma === 0) return stableSteps(halves, balance);
  const tau = primalStep ?? 1 / (gamma / FIRST_TAU_GAMMA + 2 * curvature);
  return { tau, sigma: Math.max(0.99 / tau - curvature, 0) / squaredNorm };
}

/** Writes a candidate into x and y. */
export function writePair(backend: Backend, [x, y]: readonly Vector[], z: Float64Array): void {
  backend.write(x, z.subarray(0, x.length));
  backend.write(y, z.subarray(x.length));
}

/** Runs `rows` from each start. `pair` holds x and y. */
export function scheduled<Name extends string>(
  backend: Backend,
  work: number,
  pair: readonly Vector[],
  timetable: ParameterSchedule<Name>,
  rows: () => Iterator<Row<Name>, never>,
): Iteration {
  return {
    work,
    async advance({ from, first, done, mostSteps, clock }) {
      if (first) {
        writePair(backend, pair, from.candidate.x);
        timetable.follow(rows());
      }
      const count = Math.min(stepsToCheck(done, work, backend.capabilities), mostSteps);
      const { steps, values } = await timetable.run(clock, count, pair);
      const x = joined(values);
      return {
        candidate: { x },
        steps,
        canPipeline: true,
        atPrecisionLimit: isResting(backend, from.candidate.x, x),
      };
    },
  };
}
