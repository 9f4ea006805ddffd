/** Which sets take part in a step of Combettes's methods, and with what weights. */
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { checkChoice, checkCount, type Numbers } from '../../common/validate.js';
import type { SetLoop } from './set-method.js';
import type { Terms } from './terms.js';

export interface SetBlockOptions {
  /**
   * `'all'`, the default, takes every set. `'cyclic'` takes `blockSize` sets in turn. `'next-violated'` takes the first
   * `always` sets, and walks on through the others until the block holds `blockSize` violated ones.
   */
  block?: 'all' | 'cyclic' | 'next-violated';
  /** Default 1 for `'cyclic'`, and 8 for `'next-violated'`. */
  blockSize?: number;
  /** For `'next-violated'`: the leading sets that every block takes. */
  always?: number;
  /** One for each set. Default: equal. */
  weights?: Numbers;
}

export const SET_BLOCK_OPTIONS = ['block', 'blockSize', 'always', 'weights'];

export interface Blocks {
  /** Their scale does not matter. Sets that hold add nothing, whatever their weight. */
  readonly w: Vector | number;
  /** Follows `measureSquares`. */
  readonly choose: Step;
  readonly begin: Step;
}

const WALK = `
  let place = index > cursor ? index - cursor : index - cursor + count
  let next = smallest(index >= always && squares > 0 && place > reach ? place : 2 * count)
  let found = next <= count && taken < size
  reach = found ? next : reach
  taken = taken + found`;

export function blockRule({
  block = 'all',
  blockSize,
  always = 0,
  weights,
}: SetBlockOptions): (loop: SetLoop, terms: Terms) => Blocks {
  checkChoice('block', block, ['all', 'cyclic', 'next-violated']);
  const size = checkCount('blockSize', blockSize ?? (block === 'cyclic' ? 1 : 8), 1);
  checkCount('always', always);
  return (loop, terms) => {
    const { count, squares } = terms;
    const given = loop.weights('weights', weights, count);
    if (block === 'all') return { w: given, choose: [], begin: [] };
    const w = loop.backend.vector(count);
    if (block === 'cyclic')
      return {
        w,
        choose: loop.compute({ w, given, chosen: loop.inTurn(terms, size) }, 'w = given * chosen'),
        begin: [],
      };

    const index = terms.index();
    const state = {
      ...loop.scalars('cursor', 'reach', 'taken'),
      w,
      given,
      squares,
      index,
      count,
      size,
      always,
    };
    const choose = [
      loop.compute(state, 'taken = sum(index < always && squares > 0)\nreach = 0'),
      Array<Step>(Math.min(size, count)).fill(loop.compute(state, WALK)),
      loop.compute(
        state,
        'w = index < always || (index > cursor ? index - cursor : index - cursor + count) <= reach ? given : 0',
      ),
      loop.compute(state, 'cursor = cursor + reach - (cursor + reach >= count ? count : 0)'),
    ];
    return { w, choose, begin: loop.compute(state, 'cursor = -1') };
  };
}
