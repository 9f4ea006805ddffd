/** The units in which the variables of a function or a map are alike, as far as its term allows them to differ. */

import type { Bounds } from '../common/bounds.js';
import { at } from '../common/entries.js';
import { infinityNorm, reciprocals, tabulate } from '../common/vectors.js';
import { naturalUnits } from '../numerics/scaling/natural-units.js';
import { coo } from '../operators/sparse.js';
import { Entrywise } from './proximable/elastic-net.js';
import type { Proximable } from './proximable/proximable.js';
import type { SmoothFunction } from './smooth/smooth.js';

/** The bounds that a term puts on single entries. */
export function boundsOfTerm(g: Proximable | undefined, size: number): Bounds {
  const { lower, upper } = g instanceof Entrywise ? g.parts : { lower: -Infinity, upper: Infinity };
  return { lower: tabulate(size, (j) => at(lower, j)), upper: tabulate(size, (j) => at(upper, j)) };
}

/** All are 1 where nothing is known, or where g mixes its entries, as a ball does. */
export function conformed(
  units: Float64Array | undefined,
  g: Proximable | undefined,
  size: number,
): Float64Array {
  if (units && !g) return units;
  const weights = units && g?.conform(units.map((unit) => unit ** -2));
  return weights?.map((weight) => weight ** -0.5) ?? new Float64Array(size).fill(1);
}

/** The usual diagonal of the Hessian and the slope of the entries that it does not bend, unless f is a callback. */
export function outlineOf(
  f: SmoothFunction,
  size: number,
): { cost?: Float64Array; curvature?: Float64Array } {
  const curvature = f.diagonal(size);
  if (!curvature || !(infinityNorm(curvature) < Infinity)) return {};
  return { curvature, cost: f.evaluate(new Float64Array(size)).gradient };
}

/** Those in which the Hessian's diagonal is about 1. An entry that f does not bend takes its unit from its slope and bounds. */
export function unitsOf(
  f: SmoothFunction,
  g: Proximable | undefined,
  size: number,
): Float64Array | undefined {
  const diagonal = f.diagonal(size);
  if (!diagonal || !(infinityNorm(diagonal) < Infinity)) return undefined;
  const isBent = (weight: number): boolean => weight > 1e-300;
  if (diagonal.every(isBent)) return reciprocals(diagonal.map(Math.sqrt));
  const none = new Float64Array(0);
  const { cols, objective } = naturalUnits({
    A: coo({ rows: 0, cols: size, rowIndex: none, colIndex: none, values: none }),
    rowBounds: { lower: none, upper: none },
    box: boundsOfTerm(g, size),
    ...outlineOf(f, size),
  });
  return diagonal.map((weight, j) => (isBent(weight) ? weight ** -0.5 : cols[j] / Math.sqrt(objective)));
}
