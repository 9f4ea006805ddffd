/** The validated data of a problem that is stated by sets. */

import { lengthOf } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { checkArray, checkLength, checkOptions, type Numbers, toFinite } from '../../common/validate.js';
import { type Metric, toMetric } from '../../numerics/iterative/metric.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { type ConvexSet, toSets } from '../../sets/convex-set.js';

/** A point of all the sets, or the nearest one. */
export interface FeasibilityInput {
  sets: readonly ConvexSet[];
  /** Needed only where nothing else shows it. */
  dimension?: number;
  /** Asks for the point of the sets that is nearest to this one. A number stands for all its entries. */
  nearestTo?: number | Numbers;
  /** A symmetric positive definite R, so that "nearest" means the least (x - nearestTo)·R(x - nearestTo). */
  metric?: MatrixInput;
  /** R⁻¹, if you have a fast one. */
  metricInverse?: MatrixInput;
}

/** x in all `sets`, with each of its images in sets too. */
export interface SplitFeasibilityInput extends Omit<FeasibilityInput, 'sets'> {
  /** On x itself. Default: none. */
  sets?: readonly ConvexSet[];
  /** Each Ax must lie in all its sets. */
  outputs: readonly { A: MatrixInput; sets: readonly ConvexSet[] }[];
}

export const FEASIBILITY_FIELDS = ['sets', 'dimension', 'nearestTo', 'metric', 'metricInverse'];

export interface Geometry {
  readonly dimension: number;
  readonly sets: readonly ConvexSet[];
  readonly outputs: readonly { A: LinearMap; sets: readonly ConvexSet[] }[];
  readonly nearestTo?: Float64Array;
  readonly metric?: Metric;
}

export function toGeometry(input: SplitFeasibilityInput): Geometry {
  const sets = toSets('sets', input.sets ?? []);
  checkArray('outputs', input.outputs);
  const outputs = input.outputs.map((output, k) => {
    checkOptions(output, ['A', 'sets'], `fields of outputs[${k}]`);
    const A = toLinearMap(`outputs[${k}].A`, output.A);
    return {
      A,
      sets: fitted(`outputs[${k}].sets`, toSets(`outputs[${k}].sets`, output.sets), A.rows, 'its A has'),
    };
  });

  const { nearestTo, metric, metricInverse } = input;
  const dimension = input.dimension ?? outputs[0]?.A.cols ?? dimensionOf({ ...input, sets });
  if (dimension === undefined)
    throw new InputError('dimension', 'must be given, as no set, matrix or starting point shows it');
  checkLength('dimension', dimension);
  fitted('sets', sets, dimension, 'x has');
  const misfit = outputs.findIndex(({ A }) => A.cols !== dimension);
  if (misfit >= 0)
    throw new InputError(
      'outputs',
      `has an A of ${outputs[misfit].A.cols} columns, but x has ${dimension} entries`,
      misfit,
    );
  if (metric === undefined && metricInverse !== undefined)
    throw new InputError('metricInverse', 'needs metric beside it');
  if (metric !== undefined && nearestTo === undefined)
    throw new InputError('metric', 'needs nearestTo beside it');
  return {
    dimension,
    sets,
    outputs,
    nearestTo: nearestTo === undefined ? undefined : toPoint('nearestTo', nearestTo, dimension),
    metric: metric === undefined ? undefined : toMetric(metric, metricInverse, dimension),
  };
}

/** As far as all but the outputs show it. */
export function dimensionOf({ dimension, sets, nearestTo, metric }: FeasibilityInput): number | undefined {
  const shown =
    dimension ?? sets.find((set) => set.dimension !== undefined)?.dimension ?? lengthOf(nearestTo);
  return shown ?? (metric && toLinearMap('metric', metric).cols);
}

export function toPoint(field: string, given: number | Numbers, dimension: number): Float64Array {
  return toFinite(
    field,
    typeof given === 'number' ? new Float64Array(dimension).fill(given) : given,
    dimension,
  ).slice();
}

function fitted(field: string, sets: ConvexSet[], length: number, owner: string): ConvexSet[] {
  const misfit = sets.findIndex(({ dimension = length }) => dimension !== length);
  if (misfit >= 0)
    throw new InputError(
      field,
      `has the dimension ${sets[misfit].dimension}, but ${owner} ${length}`,
      misfit,
    );
  return sets;
}
