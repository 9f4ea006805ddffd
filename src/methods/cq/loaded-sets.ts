/** The workspace of a method for sets. */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { InputError } from '../../common/errors.js';
import { type Numbers, toFinite } from '../../common/validate.js';
import { upload } from '../../kernels/allocate.js';
import type { Output } from '../../problems/feasibility/output.js';
import type { FeasibilityTask } from '../../problems/feasibility/task.js';
import type { Treatment } from '../../sets/batches.js';
import { Workspace } from '../../solver/workspace.js';
import { Terms } from './terms.js';

export class LoadedSets extends Workspace<FeasibilityTask> {
  readonly x: Vector = this.state.x;

  /** `pause` serves while the method is being set up. */
  constructor(
    task: FeasibilityTask,
    backend: Backend,
    readonly pause: Pause,
  ) {
    super(task, backend, 'x');
  }

  terms(outputs: readonly Output[], treatment: Treatment = 'exact'): Terms {
    return new Terms(this.backend, outputs, treatment);
  }

  /** out = the mean of the projections of z, with these weights. `out` must not be z. */
  project(C: Terms, weights: Vector | number, z: Vector, out: Vector): Step {
    return [C.measure(z), C.pull(weights, out), this.compute({ z, out }, 'out = z - out')];
  }

  /** Positive weights, scaled to add up to 1. By default they are equal. */
  weights(field: string, given: Numbers | undefined, count: number): Vector | number {
    return given === undefined
      ? 1 / Math.max(count, 1)
      : upload(this.backend, toWeights(field, given, count));
  }

  /** ‖A‖² for the output of each set. */
  async squaredNorms(outputs: readonly Output[]): Promise<number[]> {
    const norms: number[][] = [];
    for (const output of outputs)
      norms.push(Array(output.sets.length).fill(await output.squaredNorm(this.backend, this.pause)));
    return norms.flat();
  }

  /** Σ w_i ‖A_i‖², with weights that add up to 1: a Lipschitz constant of the pull. */
  async lipschitz(outputs: readonly Output[], given?: Numbers): Promise<number> {
    const norms = await this.squaredNorms(outputs);
    const weights = toWeights('weights', given, norms.length);
    return norms.reduce((sum, norm, i) => sum + weights[i] * norm, 0) || 1;
  }
}

export function toWeights(field: string, given: Numbers | undefined, count: number): Float64Array {
  const weights = given === undefined ? new Float64Array(count).fill(1) : toFinite(field, given, count);
  const wrong = weights.findIndex((weight) => weight <= 0);
  if (wrong >= 0) throw new InputError(field, `must be above 0, but is ${weights[wrong]}`, wrong);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}
