/** The surrogates of all blocks at one point, and a step along a combination of them. */
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import { blockSums, spreadBlocks } from '../../operators/blocks.js';
import type { Projection } from './projection.js';
import type { RefinementState } from './refinement-state.js';
import {
  descend,
  fetchWeights,
  SIGNED_WEIGHT,
  VIOLATIONS,
  vanishingSquare,
  WEIGHTS,
} from './surrogate-cut.js';

export interface Combination {
  theta: number;
  lambda: number;
  /** δ_t = ρ_t/‖s_t‖², which makes δ_t s_t the displacement of block t's projection. Otherwise δ_t = 1. */
  projected: boolean;
  /**
   * The step length at λ = 1 along s = Σ δ_t s_t / mass, where mass = Σ δ_t. It may also use ss = ‖s‖²,
   * the merged rho, the count of `blocks`, and the count of those that are `violated`.
   */
  length: string;
}

const MERGE = `
  mass = sum(delta)
  violated = sum(blockRho > 0)
  rho = sum(delta * blockRho)
  running = violated > 0
  rho = running ? rho / mass : 0
  steps = steps + running`;

/** The count of dispatches does not depend on the count of blocks. */
export function simultaneousCuts(
  frame: RefinementState,
  starts: Int32Array,
  combination: Combination,
): Projection {
  const { theta, lambda, projected, length } = combination;
  const { backend, x, lower, upper, epsilon, running, steps } = frame;
  const blocks = starts.length - 1;
  const A = frame.load();
  const B = blockSums(starts).load(backend);
  const { r, pi } = vectors(backend, frame.rows, 'r', 'pi');
  const { byError, alike, rho, delta } = vectors(backend, blocks, 'byError', 'alike', 'rho', 'delta');
  const { conflict, ...merged } = scalars(backend, 'mass', 'violated', 'rho', 'conflict');
  const [count, S1, S2] = ['r != 0', 'abs(r)', 'r * r'].map((term) => B.times(expression({ r }, term)));
  const ofOwnBlock = { byError: B.transposeTimes(byError), alike: B.transposeTimes(alike) };

  const step = [
    compute(backend, { Ax: A.times(x), lower, upper, epsilon, r }, VIOLATIONS),
    compute(backend, { count, S1, S2, theta, byError, alike, rho }, WEIGHTS),
    compute(backend, { ...ofOwnBlock, r, pi }, `pi = ${SIGNED_WEIGHT}`),
    projected
      ? projectionLengths(frame, starts, pi, rho, delta)
      : compute(backend, { delta, rho }, 'delta = rho > 0'),
    compute(backend, { ...merged, delta, blockRho: rho, steps, running }, MERGE),
    compute(backend, { ...merged, delta: B.transposeTimes(delta), pi }, 'pi = pi * (delta / mass)'),
    descend(frame, { A, weights: pi, length, operands: { ...merged, lambda, blocks }, conflict }),
  ];
  return { step, conflict, multipliers: () => fetchWeights(frame, pi) };
}

/** δ_t = ρ_t/‖s_t‖². A block whose s_t vanishes outweighs all others, so its conflict shows in the sum. */
function projectionLengths(
  frame: RefinementState,
  starts: Int32Array,
  pi: Vector,
  rho: Vector,
  delta: Vector,
): Step {
  const { backend } = frame;
  const { map, colStarts } = spreadBlocks(frame.task.constraints.A, starts);
  const normals = map.load(backend, { rows: frame.rowScale }).transposeTimes(pi);
  const squares = backend.vector(map.cols);
  const ss = blockSums(colStarts).load(backend).times(squares);
  return [
    compute(backend, { s: normals, squares }, 'squares = s * s'),
    compute(
      backend,
      { ss, rho, delta, vanishing: vanishingSquare(frame) },
      'delta = rho / max(ss, vanishing)',
    ),
  ];
}
