/**
 * One cut after another: Yang and Murty, "New Iterative Methods for Linear Inequalities", sections 3 and 4, and Cimmino's
 * method for inequalities (Censor and Elfving; De Pierro and Iusem).
 */

import { when } from '../../backend/kernel.js';
import { slice, type Vector } from '../../backend/memory.js';
import { checkOptions } from '../../common/validate.js';
import { scalars } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import type { Method } from '../../solver/contracts.js';
import type { RelaxationOptions, SurrogateOptions } from './projection.js';
import {
  BLOCK_OPTIONS,
  type BlockOptions,
  lambdaOf,
  type Projection,
  partitionOf,
  projectionMethod,
  SURROGATE_OPTIONS,
  thetaOf,
} from './projection.js';
import type { RefinementState } from './refinement-state.js';
import { descend, fetchWeights, SIGNED_WEIGHT, TO_THE_CUT, VIOLATIONS, WEIGHTS } from './surrogate-cut.js';

/** Merges all violated rows into one half-space and projects onto it: x ← x - λ (ρ/‖s‖²) s. */
export function surrogateBasic(options: SurrogateOptions = {}): Method<'linear'> {
  checkOptions(options, SURROGATE_OPTIONS);
  const lambda = lambdaOf(options);
  const theta = thetaOf(options);
  return projectionMethod('surrogate-basic', (system) => cycle(system, [0, system.rows], theta, lambda));
}

/** Moves by λ times the mean of the projections onto the violated rows. */
export function cimmino(options: RelaxationOptions = {}): Method<'linear'> {
  checkOptions(options, ['relaxation']);
  const lambda = lambdaOf(options);
  // Error weights give s = byError Σ r_i A_i, so the mean displacement is s / (byError count).
  return projectionMethod('cimmino', (system) =>
    cycle(system, [0, system.rows], 1, lambda, '1 / (byError * count)'),
  );
}

/** Projects onto the surrogate of each block in turn. An iteration is one cycle through the blocks. */
export function surrogateSequential(options: BlockOptions = {}): Method<'linear'> {
  checkOptions(options, BLOCK_OPTIONS);
  const lambda = lambdaOf(options);
  const theta = thetaOf(options);
  const partition = partitionOf(options);
  return projectionMethod('surrogate-sequential', (system) =>
    cycle(system, partition(system.rows), theta, lambda),
  );
}

const SURROGATE = `
  ${VIOLATIONS}
  count = sum(r != 0)
  let S1 = sum(abs(r))
  let S2 = sum(r * r)
  ${WEIGHTS}

  // Stop after a whole cycle without a move.
  moved = !conflict && (count || (moved && block > 1))
  steps = steps + (moved && block == blocks)
  running = moved || block < blocks`;

/** One pass over the blocks. By default each step goes λ times as far as its cut. */
function cycle(
  system: RefinementState,
  starts: ArrayLike<number>,
  theta: number,
  lambda: number,
  length = TO_THE_CUT,
): Projection {
  const { backend, x, epsilon, running, steps } = system;
  const blocks = starts.length - 1;
  const violations = backend.vector(system.rows);
  const { conflict, ...cut } = scalars(backend, 'count', 'byError', 'alike', 'rho', 'moved', 'conflict');
  const operands = { ...cut, theta, lambda, epsilon, blocks, running, steps, conflict };

  const visits = Array.from({ length: blocks }, (_, t) => {
    const block = t + 1;
    const part = (vector: Vector): Vector => slice(vector, starts[t], starts[t + 1]);
    const [lower, upper, r] = [system.lower, system.upper, violations].map(part);
    const A = system.load(starts[t], starts[t + 1]);
    const weights = expression({ r, ...cut }, SIGNED_WEIGHT);
    const step = [
      compute(backend, { ...operands, Ax: A.times(x), lower, upper, r, block }, SURROGATE),
      when(
        cut.count,
        descend(system, { A, weights, length, operands, conflict, block, haltsLater: blocks === 1 }),
      ),
    ];
    return { step, weights };
  });

  return {
    step: visits.map(({ step }) => step),
    conflict,
    multipliers: (block) => fetchWeights(system, visits[block - 1].weights, starts[block - 1]),
  };
}
