import { InputError } from '../../common/errors.js';
import { checkCount, checkOptions } from '../../common/validate.js';
import type { Proximable } from '../../functions/proximable.js';
import { type SmoothFunction, toSmooth } from '../../functions/smooth.js';
import { checkDimensions, checkTerm, restricted, toTerm } from '../../functions/terms.js';
import { type ConvexSet, lengthOf, toSet } from '../../sets/convex-set.js';
import type { Problem } from '../../solver/contracts.js';
import type { Start } from '../../solver/options.js';
import { climb } from './ladder.js';
import { type MinimizeFields, MinimizeTask, type Objective } from './task.js';

export interface MinimizeInput {
  f: SmoothFunction;
  /** A term such as `l1`, or a set. */
  g?: Proximable | ConvexSet;
  /** A set that x must lie in. Beside `g`, it must be a box, and `g` l1 or an elastic net. */
  over?: ConvexSet;
  /** Needed only where nothing else shows it. */
  dimension?: number;
}

/**
 * Find the least f(x) + g(x). The residual is ‖x - prox(x - ∇f(x))‖. With no `g`, over a bounded box, a ball, an l1
 * ball or a simplex, it is the larger of the Frank-Wolfe gap and the distance to the set.
 */
export function minimize(input: MinimizeInput): Problem<MinimizeFields> {
  checkOptions(input, ['f', 'g', 'over', 'dimension'], 'fields');
  const { f, g, over, dimension } = input;
  toSmooth('f', f);
  if (over !== undefined) toSet('over', over);
  if (g !== undefined) checkTerm('g', g);
  const shown =
    dimension === undefined
      ? (f.dimension ?? g?.dimension ?? over?.dimension)
      : checkCount('dimension', dimension);
  const known = shown === undefined ? undefined : toObjective({ f, g, over }, shown);
  const prepare = ({ x0, warmStart }: Start = {}): MinimizeTask =>
    new MinimizeTask(known ?? toObjective({ f, g, over }, lengthOf(x0 ?? warmStart?.x)), climb);
  return { kind: 'minimize', prepare };
}

function toObjective(parts: MinimizeInput, size?: number): Objective {
  if (size === undefined)
    throw new InputError('dimension', 'must be given, as no function, set or starting point shows it');
  const { f, g, over } = parts;
  checkDimensions({ f, g, over }, size);
  const term = g && toTerm('g', g, size);
  if (!over) return { size, f, g: term };
  const both = restricted(term, over, size);
  if (both) return { size, f, g: both, over: g ? undefined : over };
  throw new InputError(
    'over',
    'can stand beside g only as a box, with g as l1 or an elastic net; other sums have no cheap prox',
  );
}
