/** Terms that are piecewise quadratic in each entry, in the form that pivoting takes. */

import { at } from '../../common/entries.js';
import { joined, tabulate } from '../../common/vectors.js';
import type { Pieces } from '../../numerics/dense/pivoting.js';
import { Conjugate } from './conjugate.js';
import { Entrywise } from './elastic-net.js';
import { Joined } from './joined.js';
import type { Proximable } from './proximable.js';

const NONE: Entry = { l1: 0, l2: 0, center: 0, tilt: 0, lower: -Infinity, upper: Infinity };
const NAMES = Object.keys(NONE) as (keyof Pieces)[];

type Entry = Record<keyof Pieces, number>;

function byName<Value>(make: (name: keyof Pieces) => Value): Record<keyof Pieces, Value> {
  return Object.fromEntries(NAMES.map((name) => [name, make(name)])) as Record<keyof Pieces, Value>;
}

/** Up to a constant, or nothing if g has another form. */
export function piecesOf(g: Proximable | undefined, size: number): Pieces | undefined {
  if (!g) return NONE;
  if (g instanceof Entrywise) return g.parts;
  if (g instanceof Joined) {
    const parts = g.parts.map(({ term, length }) => ({ pieces: piecesOf(term, length), length }));
    if (parts.some(({ pieces }) => !pieces)) return undefined;
    return byName((name) =>
      joined(parts.map(({ pieces = NONE, length }) => tabulate(length, (j) => at(pieces[name], j)))),
    );
  }
  const inner = g instanceof Conjugate && piecesOf(g.inner, size);
  if (!inner) return undefined;
  const entries = Array.from({ length: size }, (_, j) => conjugateOf(byName((name) => at(inner[name], j))));
  if (entries.includes(undefined)) return undefined;
  return byName((name) => Float64Array.from(entries, (entry = NONE) => entry[name]));
}

/** A kink, a square and an interval each have a conjugate of this form. Their sums have more pieces. */
function conjugateOf({ l1, l2, center, tilt, lower, upper }: Entry): Entry | undefined {
  if (lower === -Infinity && upper === Infinity) {
    if (l2 === 0) return { ...NONE, tilt: center, lower: tilt - l1, upper: tilt + l1 };
    return l1 === 0 ? { ...NONE, l2: 1 / l2, center: tilt, tilt: center } : undefined;
  }
  if (l1 > 0 || l2 > 0) return undefined;
  if (lower === -Infinity) return { ...NONE, tilt: upper, lower: tilt };
  if (upper === Infinity) return { ...NONE, tilt: lower, upper: tilt };
  return { ...NONE, l1: (upper - lower) / 2, center: tilt, tilt: (upper + lower) / 2 };
}
