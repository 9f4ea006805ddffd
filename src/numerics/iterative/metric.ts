/** The norm ‖x‖² = x·Rx in which a nearest point is sought, or a step is measured. */

import { InputError } from '../../common/errors.js';
import { axpy, dot, infinityNorm, noise, norm, scaledBy } from '../../common/vectors.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { checkSymmetric } from '../../operators/symmetric.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import { convexSet } from '../../sets/own-set.js';
import { definiteInverse } from './inverse.js';

export interface Metric {
  readonly R: LinearMap;
  readonly inverse: LinearMap;
  /** A typical eigenvalue. */
  readonly size: number;
}

export function toMetric(
  given: MatrixInput,
  givenInverse: MatrixInput | undefined,
  dimension: number,
): Metric {
  const square = (field: string, input: MatrixInput): LinearMap => {
    const map = toLinearMap(field, input);
    if (map.rows === dimension && map.cols === dimension) return map;
    throw new InputError(field, `must be ${dimension} x ${dimension}, but is ${map.rows} x ${map.cols}`);
  };
  const R = square('metric', given);
  const probe = noise(dimension);
  const image = R.times(probe);
  checkSymmetric('metric', R);
  const size = dot(probe, image) / dot(probe, probe);
  if (!(size > 0)) throw new InputError('metric', 'must be positive definite');
  const inverse =
    givenInverse === undefined ? definiteInverse('metric', R) : square('metricInverse', givenInverse);
  if (!(infinityNorm(axpy(inverse.times(image), -1, probe)) <= 1e-6)) {
    throw givenInverse === undefined
      ? new InputError('metric', 'is too nearly singular to invert')
      : new InputError('metricInverse', 'is not the inverse of metric');
  }
  return { R, inverse, size };
}

const MOST_STEPS = 100_000;

/** The set, with the projection that is nearest in the metric, by accelerated projected gradient steps on the host. */
export function inMetric(set: ConvexSet, { R }: Metric, normOfR: number): ConvexSet {
  const step = 1 / normOfR;
  return convexSet({
    project(z: Float64Array): Float64Array {
      let p = set.nearest(z, z);
      for (let k = 0, v = p, t = 1; k < MOST_STEPS; k++) {
        const moved = axpy(v, -step, R.times(axpy(v, -1, z)));
        const next = set.nearest(moved, moved);
        const pull = axpy(v, -1, next);
        const move = axpy(next, -1, p);
        p = next;
        if (!(norm(pull) > 2 * Number.EPSILON * (norm(z) + norm(p)))) break;
        t = dot(pull, move) > 0 ? 1 : t + 1;
        v = axpy(p, 1, scaledBy(move, (t - 1) / (t + 2)));
      }
      return p;
    },
  });
}
