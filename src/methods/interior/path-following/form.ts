/** A task as 0 ∈ F(z) + ∂g(z) + t ∇B(z): which of its sets become the barrier B, and what is left for g. */

import { at } from '../../../common/entries.js';
import { tabulate } from '../../../common/vectors.js';
import { affineMap } from '../../../functions/maps/affine-map.js';
import { Entrywise } from '../../../functions/proximable/elastic-net.js';
import { Indicator } from '../../../functions/proximable/indicator.js';
import { Joined } from '../../../functions/proximable/joined.js';
import { piecesOf } from '../../../functions/proximable/pieces.js';
import type { Proximable } from '../../../functions/proximable/proximable.js';
import type { SaddleTask } from '../../../problems/variational/saddle-task.js';
import type { Pair } from '../../../problems/variational/task.js';
import { Box } from '../../../sets/box.js';
import type { PairTask } from '../../extragradient/loaded-pair.js';
import { pairOf } from '../../extragradient/loaded-pair.js';
import { type Barrier, sumOfBarriers } from './barrier.js';
import { barrierOf, boxBarrier } from './barriers.js';
import { ComposedBarrier } from './composed-barrier.js';

export interface Form extends Required<Pair> {
  readonly barrier: Barrier;
}

/** In x alone, with the barrier of F's set at Kx. A saddle point's y is then its multiplier. */
export function composedForm(task: PairTask): Form | undefined {
  if (!('saddle' in task)) return undefined;
  const { H = affineMap({}), G, F, K, offset } = (task as SaddleTask).saddle;
  const isBox = F instanceof Entrywise && [F.parts.l1, F.parts.l2, F.parts.tilt].every((part) => part === 0);
  const set = isBox ? new Box(F.parts.lower, F.parts.upper) : F instanceof Indicator ? F.set : undefined;
  const outer = set && barrierOf(set, K.rows);
  if (!outer || outer.nu === 0 || outer.equations.length > 0) return undefined;
  return { F: H, g: G, barrier: new ComposedBarrier(outer, K, offset) };
}

/** In all the task's unknowns, with the barrier of g's own domain. */
export function directForm(task: PairTask, id: string): Form {
  const { F, g } = pairOf(task, id);
  return { F, ...split(g ?? new Entrywise({}), task.size) };
}

function split(g: Proximable, size: number): Omit<Form, 'F'> {
  if (g instanceof Joined) {
    const parts = g.parts.map(({ term, length }) => split(term, length));
    const rest = parts.map(({ g: term, barrier }) => ({ term, length: barrier.size }));
    return { g: new Joined(rest), barrier: sumOfBarriers(parts.map(({ barrier }) => barrier)) };
  }
  const barrier = g instanceof Indicator && barrierOf(g.set, size);
  if (barrier) return { g: new Entrywise({}), barrier };
  const pieces = piecesOf(g, size);
  if (!pieces) return { g, barrier: boxBarrier(-Infinity, Infinity, size) };
  // An entry whose bounds meet has no interior, and stays with g.
  const sides = (ofFixed: boolean): Float64Array[] =>
    (['lower', 'upper'] as const).map((side) =>
      tabulate(size, (j) => {
        const isFixed = at(pieces.lower, j) === at(pieces.upper, j);
        return isFixed === ofFixed ? at(pieces[side], j) : side === 'lower' ? -Infinity : Infinity;
      }),
    );
  const [lower, upper] = sides(true);
  const open = sides(false);
  return { g: new Entrywise({ ...pieces, lower, upper }), barrier: boxBarrier(open[0], open[1], size) };
}
