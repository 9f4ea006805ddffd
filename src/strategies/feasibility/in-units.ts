/** Other forms of a problem of sets, for variables in very different units. Projections make no headway on those. */

import { isUneven } from '../../common/units.js';
import { norm } from '../../common/vectors.js';
import { composed } from '../../operators/implicit/composed.js';
import { diagonal } from '../../operators/structured.js';
import { factorsOf } from '../../problems/feasibility/polyhedron.js';
import { FeasibilityTask } from '../../problems/feasibility/task.js';
import { LinearTask } from '../../problems/linear/task.js';
import { Box } from '../../sets/box.js';
import { SetInUnit } from '../../sets/in-unit.js';
import { cartesianProduct } from '../../sets/product.js';
import type { Reduction } from '../../solver/contracts.js';
import { inUnits } from '../../solver/reduction.js';

/** Boxes and slabs alone are a linear system, whose methods scale it. */
export function asSystem({ scale }: FeasibilityTask): Reduction<LinearTask> | undefined {
  const polyhedron = scale.isPolyhedral ? scale.polyhedron() : undefined;
  if (!polyhedron?.A.rows || !scale.yardstick || !isUneven(scale.yardstick.units.cols)) return undefined;
  // Its multipliers are not those of the sets.
  return { task: new LinearTask(polyhedron), into: ({ x }) => ({ x }), back: ({ x }) => ({ x }) };
}

/** Each factor of the hard set gets the unit in which its columns are of length 1. No distance of an image changes. */
export function splitInEvenUnits(task: FeasibilityTask): Reduction<FeasibilityTask> | undefined {
  const { hard, own, outputs, size } = task;
  const factors = factorsOf([own]);
  if (!hard || (factors.length < 2 && !(hard instanceof Box))) return undefined;
  const lengths = new Float64Array(size).map((_, j) =>
    Math.hypot(...outputs.map(({ columnNorms }) => columnNorms()[j])),
  );
  const units = lengths.map((length) => 1 / (length || 1));
  const sets = factors.map(({ set, start, end }) => {
    if (set instanceof Box) return set.scaled(units.subarray(start, end).map((unit) => 1 / unit));
    const unit = Math.sqrt(end - start) / (norm(lengths.subarray(start, end)) || 1);
    units.fill(unit, start, end);
    return new SetInUnit(set, unit);
  });
  if (!isUneven(units)) return undefined;
  const geometry = {
    dimension: size,
    sets: [cartesianProduct({ sets, dimensions: factors.map(({ start, end }) => end - start) })],
    outputs: outputs.flatMap(({ A, sets }) => (A ? [{ A: composed([A, diagonal(units)]), sets }] : [])),
  };
  return inUnits(new FeasibilityTask(geometry), units);
}
