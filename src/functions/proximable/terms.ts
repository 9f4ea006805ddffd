/** From what a user gives as a term, to one proximable function. */

import { at, type Entries } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { show } from '../../common/validate.js';
import { tabulate } from '../../common/vectors.js';
import { Box } from '../../sets/box.js';
import { ConvexSet } from '../../sets/convex-set.js';
import type { SmoothFunction } from '../smooth/smooth.js';
import { Entrywise } from './elastic-net.js';
import { indicatorOf } from './indicator.js';
import { Proximable } from './proximable.js';

export function checkTerm(field: string, g: unknown): void {
  if (!(g instanceof Proximable || g instanceof ConvexSet))
    throw new InputError(field, `must be a term such as l1 makes, or a set, but is ${show(g)}`);
}

/** Throws unless each part that shows a dimension shows this one. */
export function checkDimensions(
  parts: Record<string, { dimension: number | undefined } | undefined>,
  size: number,
  vector = 'x',
): void {
  for (const [field, part] of Object.entries(parts)) {
    if ((part?.dimension ?? size) !== size)
      throw new InputError(field, `has the dimension ${part?.dimension}, but ${vector} has ${size} entries`);
  }
}

export function toTerm(field: string, g: Proximable | ConvexSet, size: number): Proximable {
  const term = g instanceof ConvexSet ? indicatorOf(g, size) : g;
  term.checkSize(field, size);
  return term;
}

/** g on a set, where that sum has a cheap prox. */
export function restricted(g: Proximable | undefined, over: ConvexSet, size: number): Proximable | undefined {
  if (!g) return toTerm('over', over, size);
  if (!(g instanceof Entrywise && over instanceof Box)) return undefined;
  const tighter = (pick: (a: number, b: number) => number, a: Entries, b: Entries): Entries =>
    typeof a === 'number' && typeof b === 'number'
      ? pick(a, b)
      : tabulate(size, (j) => pick(at(a, j), at(b, j)));
  const lower = tighter(Math.max, g.parts.lower, over.lower);
  const upper = tighter(Math.min, g.parts.upper, over.upper);
  for (let j = 0; j < size; j++) {
    if (at(lower, j) > at(upper, j))
      throw new InputError('over', `leaves entry ${j} no value within the term's own bounds`);
  }
  return new Entrywise({ ...g.parts, lower, upper }, g.constant);
}

/** A smooth function as a proximable one, if it is quadratic and does not mix its entries. */
export function asEntrywise(f: SmoothFunction, size: number): Entrywise | undefined {
  const l2 = f.isQuadratic && f.isSeparable ? f.diagonal(size) : undefined;
  if (!l2) return undefined;
  const slope = f.evaluate(new Float64Array(size)).gradient;
  const center = l2.map((curvature, j) => (curvature > 0 ? -slope[j] / curvature : 0));
  const tilt = l2.map((curvature, j) => (curvature > 0 ? 0 : slope[j]));
  const compact = (entries: Float64Array): Entries =>
    entries.every((entry) => entry === entries[0]) ? (entries[0] ?? 0) : entries;
  return new Entrywise(
    { l2: compact(l2), center: compact(center), tilt: compact(tilt) },
    f.evaluate(center).value,
  );
}
