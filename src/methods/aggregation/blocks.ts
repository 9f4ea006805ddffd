/** A user's own solvers for the parts of a problem that splits. */
import type { Backend } from '../../backend/backend.js';
import { InputError } from '../../common/errors.js';
import { checkArray, checkCount, checkObject } from '../../common/validate.js';
import { startsOf } from '../../common/vectors.js';
import { guarded } from '../../operators/user-code.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import { Grid } from '../../sets/grid.js';
import { onHost } from '../../sets/user-batch.js';
import type { Model } from './models.js';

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
