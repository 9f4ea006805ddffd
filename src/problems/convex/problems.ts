import { checkOptions } from '../../common/validate.js';
import { toSets } from '../../sets/convex-set.js';
import type { Problem } from '../../solver/contracts.js';
import {
  FEASIBILITY_FIELDS,
  type FeasibilityInput,
  type SplitFeasibilityInput,
  toGeometry,
} from './geometry.js';
import { climb } from './ladder.js';
import { type ConvexFields, ConvexTask } from './task.js';

/** Find a point of all the sets, or the nearest one. The residual is the largest distance to a set. */
export function feasibility(input: FeasibilityInput): Problem<ConvexFields> {
  checkOptions(input, FEASIBILITY_FIELDS, 'fields');
  const geometry = toGeometry({ ...input, sets: toSets('sets', input.sets), outputs: [] });
  return { kind: 'feasibility', prepare: () => new ConvexTask(geometry, climb) };
}

/** Find x in all `sets`, with each Ax in all its sets. The residual is the largest distance of x or an Ax to a set. */
export function splitFeasibility(input: SplitFeasibilityInput): Problem<ConvexFields> {
  checkOptions(input, [...FEASIBILITY_FIELDS, 'outputs'], 'fields');
  const geometry = toGeometry(input);
  return { kind: 'splitFeasibility', prepare: () => new ConvexTask(geometry, climb) };
}
