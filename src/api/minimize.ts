import type { Host } from '../backend/host.js';
import { lengthOf } from '../common/entries.js';
import { InputError } from '../common/errors.js';
import { warningsIn } from '../common/fields.js';
import { checkDimension, checkOptions } from '../common/validate.js';
import type { Proximable } from '../functions/proximable/proximable.js';
import { checkDimensions, checkTerm, restricted, toTerm } from '../functions/proximable/terms.js';
import { type SmoothFunction, toSmooth } from '../functions/smooth/smooth.js';
import {
  type ConstraintInput,
  ConstraintList,
  dimensionOfItem,
  toItems,
} from '../problems/constrained/constraint-list.js';
import { type ConstrainedFields, ConstrainedTask } from '../problems/constrained/task.js';
import type { Objective } from '../problems/minimize/measure.js';
import { MinimizeTask } from '../problems/minimize/task.js';
import { type ConvexSet, toSet } from '../sets/convex-set.js';
import type { Problem, SolveOptions, Task } from '../solver/contracts.js';
import { constrainedStrategy } from '../strategies/constrained/strategy.js';
import { minimizeStrategy } from '../strategies/minimize/strategy.js';

/** The least f(x) + g(x), with x in `over` and subject to further constraints. */
export interface MinimizeInput {
  /** Smooth and convex. */
  f: SmoothFunction;
  /** A term such as `l1`, or a set. */
  g?: Proximable | ConvexSet;
  /** A set that x must lie in. Beside `g`, it must be a box, and `g` l1 or an elastic net. */
  over?: ConvexSet;
  /** Further constraints: linear rows, level sets or other sets. */
  subjectTo?: readonly ConstraintInput[];
  /** Needed only where nothing else shows it. */
  dimension?: number;
}

/**
 * Find the least f(x) + g(x). The residual is ‖x - prox(x - ∇f(x))‖. With no `g`, over a bounded box, a ball, an l1
 * ball or a simplex, it is the larger of the Frank-Wolfe gap and the distance to the set. With `subjectTo`, it
 * is the first of these for the Lagrangian, or the distance to a constraint or the complementarity if larger.
 */
export function minimize(input: MinimizeInput): Problem<ConstrainedFields, never, 'minimize'> {
  checkOptions(input, ['f', 'g', 'over', 'subjectTo', 'dimension'], 'fields');
  const { f, g, over, dimension } = input;
  toSmooth('f', f);
  if (over !== undefined) toSet('over', over);
  if (g !== undefined) checkTerm('g', g);
  const items = input.subjectTo === undefined ? [] : toItems(input.subjectTo);
  const shown =
    checkDimension(dimension) ??
    f.dimension ??
    g?.dimension ??
    over?.dimension ??
    items.map(dimensionOfItem).find((size) => size !== undefined);
  const ofSize = (size?: number): [Objective, ConstraintList] => {
    const objective = toObjective({ f, g, over }, size);
    return [objective, new ConstraintList(items, objective.size)];
  };
  const known = shown === undefined ? undefined : ofSize(shown);
  const prepare = ({ x0, warmStart, method }: SolveOptions = {}, host?: Host): Task<ConstrainedFields> => {
    const [objective, constraints] = known ?? ofSize(lengthOf(x0 ?? warmStart?.x));
    const plain = new MinimizeTask({ ...objective, f: objective.f.hostedOn(host) });
    if (items.length === 0) return plain;
    if (method && !method.takesConstraints)
      throw new InputError(
        'method',
        `${method.id} takes no subjectTo; use the automatic choice, methodOfMultipliers or an aggregation method`,
      );
    return new ConstrainedTask(plain, constraints);
  };
  const strategy = items.length > 0 ? constrainedStrategy : minimizeStrategy;
  return { kind: 'minimize', warnings: warningsIn([f, g, over, items]), prepare, strategy };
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
