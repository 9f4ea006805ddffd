/** Yang and Murty, "New Iterative Methods for Linear Inequalities", section 4. */
import { when } from '../../backend/kernel.js';
import { slice, type Vector } from '../../backend/memory.js';
import { checkOptions } from '../../common/validate.js';
import { scalars } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import type { Method } from '../../solver/contracts.js';
import {
  BLOCK_OPTIONS,
  type BlockOptions,
  lambdaOf,
  type Projection,
  partitionOf,
  projectionMethod,
  thetaOf,
} from './projection.js';
import type { RefinementState } from './refinement-state.js';
import { descend, fetchWeights, SIGNED_WEIGHT, TO_THE_CUT, VIOLATIONS, WEIGHTS } from './surrogate-cut.js';

/** Projects onto the surrogate of each block in turn. An iteration is one cycle through the blocks. */
export function surrogateSequential(options: BlockOptions = {}): Method<'linear'> {
  checkOptions(options, BLOCK_OPTIONS);
  const lambda = lambdaOf(options);
  const theta = thetaOf(options);
  const partition = partitionOf(options);
  return projectionMethod('surrogate-sequential', (frame) =>
    cycle(frame, partition(frame.rows), theta, lambda),
  );
}

const SURROGATE = `
  ${VIOLATIONS}
  count = sum(r != 0)
  let S1 = sum(abs(r))
  let S2 = sum(r * r)
  ${WEIGHTS}

  // Stop after a whole cycle without a move.
  moved = count || (moved && block > 1)
  steps = steps + (moved && block == blocks)
  running = moved || block < blocks`;

/** One pass over the blocks. By default each step goes λ times as far as its cut. */
export function cycle(
  frame: RefinementState,
  starts: ArrayLike<number>,
  theta: number,
  lambda: number,
  length = TO_THE_CUT,
): Projection {
  const { backend, x, epsilon, running, steps } = frame;
  const blocks = starts.length - 1;
  const violations = backend.vector(frame.rows);
  const { conflict, ...cut } = scalars(backend, 'count', 'byError', 'alike', 'rho', 'moved', 'conflict');
  const operands = { ...cut, theta, lambda, epsilon, blocks, running, steps };

  const visits = Array.from({ length: blocks }, (_, t) => {
    const block = t + 1;
    const part = (vector: Vector): Vector => slice(vector, starts[t], starts[t + 1]);
    const [lower, upper, r] = [frame.lower, frame.upper, violations].map(part);
    const A = frame.load(starts[t], starts[t + 1]);
    const weights = expression({ r, ...cut }, SIGNED_WEIGHT);
    const step = [
      compute(backend, { ...operands, Ax: A.times(x), lower, upper, r, block }, SURROGATE),
      when(cut.count, descend(frame, { A, weights, length, operands, conflict, block })),
    ];
    return { step, weights };
  });

  return {
    step: visits.map(({ step }) => step),
    conflict,
    multipliers: (block) => fetchWeights(frame, visits[block - 1].weights, starts[block - 1]),
  };
}
