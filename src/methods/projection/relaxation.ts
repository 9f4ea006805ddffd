/** The relaxation method of Agmon, and of Motzkin and Schoenberg. On equations it is Kaczmarz's. */

import type { Kernel, Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkOptions } from '../../common/validate.js';
import { compute } from '../../kernels/compute.js';
import { ROW_PARAMETERS } from '../../operators/cpu-matrix.js';
import { matrixModule as wasm } from '../../operators/module.js';
import type { Method } from '../../solver/contracts.js';
import { MOMENTUM_LAMBDA, withMomentum } from './momentum.js';
import { lambdaOf, type Projection, projectionMethod, type RelaxationOptions } from './projection.js';
import type { RefinementState } from './refinement-state.js';

export const SWEEP_PARAMETERS: Kernel['parameters'] = {
  ...{ lower: 'in', upper: 'in', boxed: 'in', xLower: 'in', xUpper: 'in' },
  ...{ epsilon: 'in', lambda: 'real', x: 'out', moves: 'out' },
};
const SWEEP: Kernel = {
  name: 'sweep',
  wasm,
  parameters: { ...ROW_PARAMETERS, ...SWEEP_PARAMETERS },
};

const COUNT = `
  running = moves > 0
  steps = steps + running`;

export function countSweep({ backend, running, steps }: RefinementState, moves: Scalar): Step {
  return compute(backend, { moves, running, steps }, COUNT);
}

/** Projects onto each violated row in turn: x ← x - λ r_i A_i. An iteration is one sweep. CPU only. */
export function relaxation(options: RelaxationOptions = {}): Method<'linear'> {
  checkOptions(options, ['relaxation']);
  const lambda = lambdaOf(options);
  return { ...projectionMethod('relaxation', (system) => sweep(system, lambda)), cpuOnly: true };
}

/** Sweeps with momentum, for a system with little room inside. `relaxation` is 1.2 by default. CPU only. */
export function relaxationMomentum(options: RelaxationOptions = {}): Method<'linear'> {
  checkOptions(options, ['relaxation']);
  const lambda = lambdaOf({ relaxation: options.relaxation ?? MOMENTUM_LAMBDA });
  const method = projectionMethod('relaxation-momentum', (system) =>
    withMomentum(system, sweep(system, lambda)),
  );
  return { ...method, cpuOnly: true, perturbable: false };
}

function sweep(system: RefinementState, lambda: number): Projection {
  const { backend, lower, upper, xLower, xUpper, boxed, epsilon, x } = system;
  const { storedRows } = system.load();
  if (!storedRows)
    throw new InputError('method', 'relaxation needs the rows of A, which a matrix-free operator hides');
  const moves = backend.scalar();
  const args = { ...storedRows, lower, upper, boxed, xLower, xUpper, epsilon, lambda, x, moves };
  return { step: [{ kernel: SWEEP, args, groups: 1 }, countSweep(system, moves)] };
}
