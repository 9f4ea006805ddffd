/** A preconditioner B as a change of variables x = T ξ with Tᵀ B T = I. The methods then work in the 2-norm of ξ. */

import type { Backend } from '../../backend/backend.js';
import type { Pause } from '../../backend/platform.js';
import { InputError } from '../../common/errors.js';
import { checkChoice } from '../../common/validate.js';
import { hadamard, infinityNorm, quotient, sequenceOf } from '../../common/vectors.js';
import { findLewisWeights, type LewisRule } from '../../numerics/dense/lewis-weights.js';
import { DenseMatrix } from '../../operators/dense.js';
import { chain } from '../../operators/implicit/composed.js';
import type { DeviceMap, LinearMap } from '../../operators/linear-map.js';
import { selectRows } from '../../operators/matrix-input.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import type { Cone } from '../../problems/quartic/cone.js';
import { type QuarticForm, RowForm } from '../../problems/quartic/forms.js';

export type PreconditionerName = 'none' | 'diagonal' | 'uniform' | 'lewis';
export type Preconditioner = 'none' | 'diagonal' | LewisRule;

export const DAMPED: LewisRule = { power: 2, isDamped: true, accuracy: 0.01, mostPasses: 1000 };
const MOST_UNKNOWNS = 4000;

export function toPreconditioner(name: PreconditionerName): Preconditioner {
  checkChoice('preconditioner', name, ['none', 'diagonal', 'uniform', 'lewis']);
  if (name === 'uniform') return { ...DAMPED, mostPasses: 0 };
  return name === 'lewis' ? DAMPED : name;
}

/** T = diag(scales) R⁻ᵀ */
export class Preconditioning {
  /** Multiplications in a product with T. */
  readonly work: number = this.factor?.R.work ?? 0;

  /** `beta` is that of ρ(Tξ) <= β² ‖ξ‖⁴, where it is known. */
  constructor(
    private readonly scales: Float64Array,
    private readonly factor?: { R: LinearMap; inverse: LinearMap },
    readonly beta?: number,
  ) {}

  /** T⁻¹ x */
  enter(x: Float64Array): Float64Array {
    const scaled = quotient(x, this.scales);
    return this.factor?.R.transposeTimes(scaled) ?? scaled;
  }

  /** T ξ */
  leave(xi: Float64Array): Float64Array {
    return hadamard(this.factor?.inverse.transposeTimes(xi) ?? xi, this.scales);
  }

  /** Tᵀ c */
  slopeOf(c: Float64Array): Float64Array {
    const scaled = hadamard(c, this.scales);
    return this.factor?.inverse.times(scaled) ?? scaled;
  }

  /** A T */
  load(backend: Backend, map: LinearMap): DeviceMap {
    const A = map.load(backend, { cols: this.scales });
    const W = this.factor?.inverse.load(backend);
    if (!W) return A;
    return {
      times: (xi) => chain(backend, xi, map.rows, [(v) => W.transposeTimes(v), (v) => A.times(v)]),
      transposeTimes: (u) => chain(backend, u, map.cols, [(v) => A.transposeTimes(v), (v) => W.times(v)]),
    };
  }
}

/** Every frame scales A to about 1, as f32 has no room for fourth powers of much else. */
export async function frameOf(
  form: QuarticForm,
  cone: Cone,
  preconditioner: Preconditioner,
  pause: Pause,
): Promise<Preconditioning> {
  const norms = form.columnNorms();
  const largest = infinityNorm(norms) || 1;
  const scales = norms.map((norm) => 1 / (preconditioner === 'none' ? largest : norm || largest));
  if (preconditioner === 'diagonal' && !cone.isEntrywise) refuse('needs `over` to be a box, or absent');
  if (typeof preconditioner === 'string') return new Preconditioning(scales);

  if (!(form instanceof RowForm)) refuse('weighs the rows of A, and this problem has no A');
  const { rows, cols } = form.A;
  if (cone.set) refuse('is dense, so it cannot be used with `over`');
  if (cols > MOST_UNKNOWNS) refuse(`is dense, for at most ${MOST_UNKNOWNS} unknowns, but there are ${cols}`);
  const A = form.A instanceof StoredMatrix ? form.A : selectRows(form.A, sequenceOf(rows));
  const found = await findLewisWeights(A, form.groupSize, scales, preconditioner, pause);
  const [R, inverse] = [found.R, found.inverse].map((values) => new DenseMatrix(cols, cols, values));
  return new Preconditioning(scales, { R, inverse }, found.beta);
}

function refuse(reason: string): never {
  throw new InputError('method', `has a preconditioner that ${reason}`);
}
