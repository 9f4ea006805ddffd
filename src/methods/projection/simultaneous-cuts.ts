/**
 * The surrogates of all blocks at one point, and a step along a combination of them: Yang and Murty, "New Iterative
 * Methods for Linear Inequalities", section 5 and equation 13.
 */

import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { checkChoice, checkOptions } from '../../common/validate.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import { blockSums, spreadBlocks } from '../../operators/blocks.js';
import type { Method } from '../../solver/contracts.js';
import type { BlockOptions, Projection } from './projection.js';
import { BLOCK_OPTIONS, lambdaOf, partitionOf, projectionMethod, thetaOf } from './projection.js';
import type { RefinementState } from './refinement-state.js';
import {
  descend,
  fetchWeights,
  SIGNED_WEIGHT,
  TO_THE_CUT,
  VIOLATIONS,
  vanishingSquare,
  WEIGHTS,
} from './surrogate-cut.js';

export interface ParallelOptions extends BlockOptions {
  /** Whether the mean is over all blocks (the default, as in the paper's proof) or the violated ones. */
  averaging?: 'all' | 'violated';
}

/** Averages the projections onto the blocks' surrogates: x ← x - λ Σ τ_t (ρ_t/‖s_t‖²) s_t. */
export function surrogateParallel(options: ParallelOptions = {}): Method<'linear'> {
  checkOptions(options, [...BLOCK_OPTIONS, 'averaging']);
  const averaging = checkChoice('averaging', options.averaging ?? 'all', ['all', 'violated']);
  const length = averaging === 'all' ? 'mass / blocks' : 'mass / violated';
  return blockMethod('surrogate-parallel', options, { projected: true, length });
}

export interface CombinedOptions extends BlockOptions {
  /**
   * `'long-step'`, the default, has δ_t = ρ_t/‖s_t‖²: the parallel method's direction, taken as far as the
   * merged cut allows. `'uniform'` has δ_t = 1.
   */
  combination?: 'long-step' | 'uniform';
}

/** Merges the blocks' surrogates, s = Σ δ_t s_t and ρ = Σ δ_t ρ_t, and projects: x ← x - λ (ρ/‖s‖²) s. */
export function surrogateCombined(options: CombinedOptions = {}): Method<'linear'> {
  checkOptions(options, [...BLOCK_OPTIONS, 'combination']);
  const { combination = 'long-step' } = options;
  const projected = checkChoice('combination', combination, ['long-step', 'uniform']) === 'long-step';
  return blockMethod('surrogate-combined', options, { projected, length: TO_THE_CUT });
}

function blockMethod(id: string, options: BlockOptions, combination: Combination): Method<'linear'> {
  const constants = { ...combination, lambda: lambdaOf(options), theta: thetaOf(options) };
  const partition = partitionOf(options);
  return projectionMethod(id, (system) => simultaneousCuts(system, partition(system.rows), constants));
}

interface Combination {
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
function simultaneousCuts(
  system: RefinementState,
  starts: Int32Array,
  { theta, lambda, projected, length }: Combination & Record<'theta' | 'lambda', number>,
): Projection {
  const { backend, x, lower, upper, epsilon, running, steps } = system;
  const blocks = starts.length - 1;
  const A = system.load();
  const B = blockSums(starts).load(backend);
  const { r, pi } = vectors(backend, system.rows, 'r', 'pi');
  const { byError, alike, rho, delta } = vectors(backend, blocks, 'byError', 'alike', 'rho', 'delta');
  const { conflict, ...merged } = scalars(backend, 'mass', 'violated', 'rho', 'conflict');
  const [count, S1, S2] = ['r != 0', 'abs(r)', 'r * r'].map((term) => B.times(expression({ r }, term)));
  const ofOwnBlock = { byError: B.transposeTimes(byError), alike: B.transposeTimes(alike) };

  const step = [
    compute(backend, { Ax: A.times(x), lower, upper, epsilon, r }, VIOLATIONS),
    compute(backend, { count, S1, S2, theta, byError, alike, rho }, WEIGHTS),
    compute(backend, { ...ofOwnBlock, r, pi }, `pi = ${SIGNED_WEIGHT}`),
    projected
      ? projectionLengths(system, starts, pi, rho, delta)
      : compute(backend, { delta, rho }, 'delta = rho > 0'),
    compute(backend, { ...merged, delta, blockRho: rho, steps, running }, MERGE),
    compute(backend, { ...merged, delta: B.transposeTimes(delta), pi }, 'pi = pi * (delta / mass)'),
    descend(system, { A, weights: pi, length, operands: { ...merged, lambda, blocks }, conflict }),
  ];
  return { step, conflict, multipliers: () => fetchWeights(system, pi) };
}

/** δ_t = ρ_t/‖s_t‖². A block whose s_t vanishes outweighs all others, so its conflict shows in the sum. */
function projectionLengths(
  system: RefinementState,
  starts: Int32Array,
  pi: Vector,
  rho: Vector,
  delta: Vector,
): Step {
  const { backend } = system;
  const { map, colStarts } = spreadBlocks(system.task.constraints.A, starts);
  const normals = map.load(backend, { rows: system.rowScale }).transposeTimes(pi);
  const squares = backend.vector(map.cols);
  const ss = blockSums(colStarts).load(backend).times(squares);
  return [
    compute(backend, { s: normals, squares }, 'squares = s * s'),
    compute(
      backend,
      { ss, rho, delta, vanishing: vanishingSquare(system) },
      'delta = rho / max(ss, vanishing)',
    ),
  ];
}
