/** The norm ‖d‖² = d·Bd in which a method measures its steps. Gradients are measured by B⁻¹. */

import type { Backend } from '../../backend/backend.js';
import type { Vector } from '../../backend/memory.js';
import { lazy } from '../../common/cache.js';
import { InputError } from '../../common/errors.js';
import { hadamard, joined, reciprocals } from '../../common/vectors.js';
import { unitsOf } from '../../functions/units.js';
import { upload } from '../../kernels/allocate.js';
import type { Product } from '../../kernels/compute.js';
import { compute } from '../../kernels/compute.js';
import { toMetric } from '../../numerics/iterative/metric.js';
import type { MatrixInput } from '../../operators/matrix-input.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';

/** A positive definite B, or `'diagonal'` for the usual size of the Hessian's diagonal, which undoes uneven units. */
export type MetricOption = MatrixInput | 'diagonal';

export interface Norm {
  times(d: Vector): Vector | Product;
  /** B⁻¹ g, unless B is I. */
  readonly solve?: (g: Vector) => Product;
  /** Where B is diagonal, and not I. */
  readonly weights?: Vector;
  /** Adds shift · B to a dense matrix on the host. */
  addTo(matrix: Float64Array, shift: number): void;
}

export function loadNorm(task: MinimizeTask, backend: Backend, metric?: MetricOption): Norm {
  const { size } = task;
  if (metric !== undefined && metric !== 'diagonal') {
    if (task.g) throw new InputError('metric', "must be 'diagonal' or left out where there is a g or a set");
    const { R, inverse } = toMetric(metric, undefined, size);
    const entries = lazy(() =>
      joined(Array.from({ length: size }, (_, j) => R.times(new Float64Array(size).fill(1, j, j + 1)))),
    );
    const [forward, backward] = [R, inverse].map((map) => map.load(backend));
    return {
      times: (d) => forward.times(d),
      solve: (g) => backward.times(g),
      addTo: (matrix, shift) => matrix.set(entries().map((entry, k) => matrix[k] + shift * entry)),
    };
  }
  const weights = metric && usualDiagonal(task);
  const addTo = (matrix: Float64Array, shift: number): void => {
    for (let j = 0; j < size; j++) matrix[j * size + j] += shift * (weights?.[j] ?? 1);
  };
  if (!weights) return { times: (d) => d, addTo };
  const [B, inverse] = [weights, weights.map((weight) => 1 / weight)].map((entries) =>
    upload(backend, entries),
  );
  const scaling =
    (w: Vector) =>
    (d: Vector): Product => ({
      kind: 'product',
      length: size,
      into: (out) => compute(backend, { out, w, d }, 'out = w * d'),
    });
  return { times: scaling(B), solve: scaling(inverse), weights: B, addTo };
}

function usualDiagonal({ f, g, size }: MinimizeTask): Float64Array | undefined {
  const units = unitsOf(f, g, size);
  const weights = units && reciprocals(hadamard(units, units));
  return weights && g ? g.conform(weights) : weights;
}
