/** What the primal-dual methods with a fixed schedule share. A step takes no reduction and no decision. */

import { checkNonNegative, checkPositive } from '../../common/validate.js';
import type { Iteration } from '../../solver/contracts.js';
import type { DeviceLoop } from '../../solver/device-loop.js';
import { type Operators, stableSteps } from './operators.js';
import type { ParameterSchedule, Row } from './parameter-schedule.js';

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
  operators: Operators,
  given: StepOptions,
  gamma: number,
  balance: number,
): { tau: number; sigma: number } {
  const { curvature } = operators;
  const { primalStep, dualStep } = given;
  const squaredNorm = operators.norm ** 2 || 1;
  if (dualStep !== undefined)
    return { tau: primalStep ?? 0.99 / (dualStep * squaredNorm + curvature), sigma: dualStep };
  if (primalStep === undefined && gamma === 0) return stableSteps(operators, balance);
  const tau = primalStep ?? 1 / (gamma / FIRST_TAU_GAMMA + 2 * curvature);
  return { tau, sigma: Math.max(0.99 / tau - curvature, 0) / squaredNorm };
}

/** Runs `rows` from each start. */
export function scheduled<Name extends string>(
  loop: DeviceLoop,
  { step, follow }: ParameterSchedule<Name>,
  rows: () => Iterator<Row<Name>, never>,
): Iteration {
  return loop.iteration({
    step,
    prepare({ from, first }) {
      if (!first) return;
      loop.write(from.candidate.x);
      follow(rows());
    },
  });
}
