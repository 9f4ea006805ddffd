import { InputError } from '../../common/errors.js';
import { checkCount, checkOptions, show } from '../../common/validate.js';
import { Entrywise } from '../../functions/elastic-net.js';
import { indicatorOf } from '../../functions/indicator.js';
import { Proximable } from '../../functions/proximable.js';
import { type SmoothFunction, toSmooth } from '../../functions/smooth.js';
import { Box } from '../../sets/box.js';
import { ConvexSet, lengthOf, toSet } from '../../sets/convex-set.js';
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
  if (g !== undefined && !(g instanceof Proximable || g instanceof ConvexSet))
    throw new InputError('g', `must be a term such as l1 makes, or a set, but is ${show(g)}`);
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
  for (const field of ['f', 'g', 'over'] as const) {
    const dimension: number = parts[field]?.dimension ?? size;
    if (dimension !== size)
      throw new InputError(field, `has the dimension ${dimension}, but x has ${size} entries`);
  }
  const { f, g, over } = parts;
  const term = g instanceof ConvexSet ? indicatorOf(g, size) : g;
  term?.checkSize(size);
  if (!over) return { size, f, g: term };
  if (!g) return { size, f, g: indicatorOf(over, size), over };
  if (term === g && g instanceof Entrywise && over instanceof Box)
    return { size, f, g: new Entrywise({ ...g.parts, lower: over.lower, upper: over.upper }) };
  throw new InputError(
    'over',
    'can stand beside g only as a box, with g as l1 or an elastic net; other sums have no cheap prox',
  );
}
