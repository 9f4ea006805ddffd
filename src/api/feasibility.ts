import type { Host } from '../backend/host.js';
import { lengthOf } from '../common/entries.js';
import { warningsIn } from '../common/fields.js';
import { checkOptions } from '../common/validate.js';
import {
  dimensionOf,
  FEASIBILITY_FIELDS,
  type FeasibilityInput,
  type SplitFeasibilityInput,
  toGeometry,
} from '../problems/feasibility/geometry.js';
import { type ConvexFields, FeasibilityTask } from '../problems/feasibility/task.js';
import { toSets } from '../sets/convex-set.js';
import type { Problem, SolveOptions, Start } from '../solver/contracts.js';
import { feasibilityStrategy } from '../strategies/feasibility/strategy.js';

/** Find a point of all the sets, or the nearest one. The residual is the largest distance to a set. */
export function feasibility(input: FeasibilityInput): Problem<ConvexFields, never, 'sets'> {
  checkOptions(input, FEASIBILITY_FIELDS, 'fields');
  const whole = { ...input, sets: toSets('sets', input.sets), outputs: [] };
  const known = dimensionOf(whole) === undefined ? undefined : toGeometry(whole);
  const prepare = ({ x0, warmStart }: Start = {}): FeasibilityTask =>
    new FeasibilityTask(known ?? toGeometry({ ...whole, dimension: lengthOf(x0 ?? warmStart?.x) }));
  return { kind: 'feasibility', warnings: warningsIn(input), prepare, strategy: feasibilityStrategy };
}

/** Find x in all `sets`, with each Ax in all its sets. The residual is the largest distance of x or an Ax to a set. */
export function splitFeasibility(input: SplitFeasibilityInput): Problem<ConvexFields, never, 'sets'> {
  checkOptions(input, [...FEASIBILITY_FIELDS, 'outputs'], 'fields');
  const geometry = toGeometry(input);
  const prepare = (_?: SolveOptions, host?: Host): FeasibilityTask => {
    const outputs = geometry.outputs.map(({ A, sets }) => ({ A: A.hostedOn(host), sets }));
    return new FeasibilityTask({ ...geometry, outputs });
  };
  return { kind: 'splitFeasibility', warnings: warningsIn(geometry), prepare, strategy: feasibilityStrategy };
}
