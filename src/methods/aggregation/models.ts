/** What a step of aggregation minimises: a model m, plus the problem's term g. */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkArray, checkCount, checkObject } from '../../common/validate.js';
import { startsOf } from '../../common/vectors.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import { loadProx } from '../../functions/proximable/proximable.js';
import { asEntrywise } from '../../functions/proximable/terms.js';
import { upload } from '../../kernels/allocate.js';
import { compute, copy } from '../../kernels/compute.js';
import { guarded } from '../../operators/user-code.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import { Grid } from '../../sets/grid.js';
import { onHost } from '../../sets/user-batch.js';

export interface Model {
  /** Fits the model to the point of a new step. */
  readonly refit?: Step;
  /** out = ∇m(u) */
  gradient(u: Vector, out: Vector): Step;
  readonly isQuadratic: boolean;
  /** Where there is a closed form: the u with the least m(u) + g(u) + price·u. It may overwrite the price. */
  respond?(price: Vector, u: Vector): Step;
  /** ∇m, where that is constant and g is a set. */
  readonly cost?: Vector;
}

/** cost·u */
export function linearModel(backend: Backend, { over }: MinimizeTask, cost: Vector): Model {
  return {
    cost,
    isQuadratic: true,
    gradient: (_, out) => copy(backend, out, cost),
    respond(price, u) {
      const minimiser = over?.loadLmo(backend, price, u);
      if (!minimiser)
        throw new InputError(
          'over',
          'must be a bounded set with a linear minimiser, such as a finite box, as this method minimises a linear function over it',
        );
      return [compute(backend, { price, cost }, 'price = cost + price'), minimiser.step];
    },
  };
}

/** Σ (u - center)² / 2t */
export function proximalModel(
  backend: Backend,
  { g, size }: MinimizeTask,
  center: Vector,
  t: Scalar | Vector,
): Model {
  const prox = loadProx(backend, g, size);
  return {
    isQuadratic: true,
    gradient: (u, out) => compute(backend, { u, out, center, t }, 'out = (u - center) / t'),
    respond: (price, u) => [
      compute(backend, { price, center, t }, 'price = center - t * price'),
      prox(price, t, u),
    ],
  };
}

/** f itself, in one of the forms above if it has one. */
export function exactModel(backend: Backend, task: MinimizeTask): Model {
  const { f, g, over, size } = task;
  const curvatures = asEntrywise(f, size) && f.diagonal(size);
  if (curvatures) {
    const slope = f.evaluate(new Float64Array(size)).gradient;
    if (!curvatures.some(Boolean) && (over || !g)) return linearModel(backend, task, upload(backend, slope));
    const isEven = curvatures.every((curvature) => curvature === curvatures[0]);
    if (curvatures.every(Boolean) && (isEven || !g || g instanceof Entrywise)) {
      const steps = curvatures.map((curvature) => 1 / curvature);
      const t = isEven ? backend.scalar() : backend.vector(size);
      backend.write(t, isEven ? [steps[0]] : steps);
      const center = steps.map((step, j) => -step * slope[j]);
      return proximalModel(backend, task, upload(backend, center), t);
    }
  }
  const oracle = f.load(backend, size, 1);
  return { isQuadratic: f.isQuadratic, gradient: (u, out) => oracle.gradient(u, out) };
}

export interface Block {
  /** Its entries of x. */
  size: number;
  /** Writes into `out`, or returns, the point of the block's set with the least f_i(u) + prices·u. */
  respond(prices: Float64Array, out: Float64Array): unknown;
}

export function toBlocks(given: readonly Block[]): Block[] {
  checkArray('blocks', given);
  return given.map((block, k) => {
    checkObject(`blocks[${k}]`, block);
    return { size: checkCount(`blocks[${k}].size`, block.size), respond: guarded(block, 'respond') };
  });
}

/** f, with the user's own solvers for the parts into which it splits. */
export function blockModel(backend: Backend, { f, size }: MinimizeTask, blocks: readonly Block[]): Model {
  const starts = startsOf(blocks.map((block) => block.size));
  if (starts[blocks.length] !== size)
    throw new InputError('blocks', `have ${starts[blocks.length]} entries in all, but x has ${size}`);
  const oracle = f.load(backend, size, 1);
  return {
    isQuadratic: f.isQuadratic,
    gradient: (u, out) => oracle.gradient(u, out),
    respond: (price, u) =>
      onHost(new Grid(backend, 1, size), { price, u }, (_, prices, out) => {
        for (const [k, { respond }] of blocks.entries())
          respond(prices.subarray(starts[k], starts[k + 1]), out.subarray(starts[k], starts[k + 1]));
      }),
  };
}
