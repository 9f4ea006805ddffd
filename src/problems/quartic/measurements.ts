/** The data of a quadratic inverse problem: values d of a form's terms, or a matrix M to factorise. */

import { InputError } from '../../common/errors.js';
import { checkCount, checkLength, toFinite } from '../../common/validate.js';
import { axpy, dot, norm, scaledBy } from '../../common/vectors.js';
import { RepeatedMap } from '../../operators/implicit/repeated.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { checkSquare, checkSymmetric } from '../../operators/symmetric.js';
import { GramForm, type QuarticForm } from './forms.js';

/** F = ρ - φ + size² at a point. */
export interface Fit {
  readonly x: Float64Array;
  readonly objective: number;
  /** ∇ρ and ∇φ */
  readonly push: Float64Array;
  readonly pull: Float64Array;
}

export interface Measurements {
  readonly form: QuarticForm;
  /** The 2-norm of all that was measured. */
  readonly size: number;
  /** Either the values, or M as a map on x. */
  readonly d?: Float64Array;
  readonly matrix?: LinearMap;
  fitAt(x: Float64Array): Fit;
}

/** F = ‖q - d‖² */
export function valuesOfTerms(form: QuarticForm, given: unknown): Measurements {
  const d = toFinite('d', given, form.terms);
  return {
    form,
    size: sizeOf('d', d),
    d,
    fitAt(x) {
      const u = form.A.times(x);
      const q = form.squares(u);
      const misfit = axpy(q, -1, d);
      return { x, objective: dot(misfit, misfit), push: form.slope(q, u), pull: form.slope(d, u) };
    },
  };
}

/** F = ‖X Xᵀ - M‖² */
export function matrixToFactorise(given: MatrixInput, rank: unknown): Measurements {
  const M = toLinearMap('M', given);
  checkSquare('M', M);
  if (!M.knowsRows)
    throw new InputError('M', 'must be stored or give its rowNorms, as the objective needs them');
  checkSymmetric('M', M);

  const columns = checkCount('rank', rank, 1);
  checkLength('the size of X, or of XᵀX,', Math.max(M.rows, columns) * columns);
  const form = new GramForm(M.rows, columns);
  const matrix = new RepeatedMap(M, columns, 0);
  const size = sizeOf('M', M.measureRows());
  return {
    form,
    size,
    matrix,
    fitAt(x) {
      const push = form.gradient(x);
      const pull = scaledBy(matrix.times(x), 4);
      return { x, objective: Math.max(dot(x, push) / 4 - dot(x, pull) / 2 + size * size, 0), push, pull };
    },
  };
}

/** F is about the square of this, and must not leave the range of f64. */
function sizeOf(field: string, entries: Float64Array): number {
  const size = norm(entries);
  if (size === 0 || (size >= 1e-140 && size <= 1e140)) return size;
  throw new InputError(field, `must have a norm from 1e-140 to 1e140, or 0, but has ${size}; rescale it`);
}
