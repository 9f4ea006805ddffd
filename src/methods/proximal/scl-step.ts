/**
 * The step length of Tran-Dinh, Li and Cevher, "Composite Convex Minimization Involving Self-Concordant-Like Cost
 * Functions": α = ln(1 + r b²/λ²)/r along d, where λ² = dᵀ∇²f d. It needs no value of f, and no Lipschitz constant.
 */

import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkChoice, checkNonNegative } from '../../common/validate.js';
import type { LoadedObjective } from './loaded-objective.js';

export interface SclOptions {
  /** r: the paper's M ‖d‖, or by default the sharper bound along d that each built-in function has. */
  bound?: 'directional' | 'norm';
  /** Selects the paper's r, with this constant in place of f's own bound. */
  M?: number;
}

export const SCL_OPTIONS = ['bound', 'M'];

export function checkScl(options: SclOptions): SclOptions {
  const { M, bound = M === undefined ? 'directional' : 'norm' } = options ?? {};
  checkChoice('bound', bound, ['directional', 'norm']);
  if (M === undefined) return { bound };
  if (bound !== 'norm') throw new InputError('M', "has no part in the bound 'directional'");
  return { bound, M: checkNonNegative('M', M) };
}

/** ln(1 + q)/q, by its series where 1 + q would lose the digits of q. */
const LENGTH = `
  dd = sum(d * d)
  r = isDirectional ? reach : M * sqrt(dd)
  let ratio = curvature > 0 ? min(b2 / curvature, 1e18) : 1e18
  let q = r * ratio
  let u = 1 + q
  alpha = ratio * (q < small ? 1 - q / 2 + q * q / 3 : log(u) / (u - 1))`;

export interface SclStep extends Record<'alpha' | 'r' | 'curvature' | 'dd', Scalar> {
  /** Fills these four. */
  readonly step: Step;
}

/** `b2` holds b², the decrease that the linear model promises. */
export function sclStep(
  space: LoadedObjective,
  { bound, M: given }: SclOptions,
  d: Vector,
  b2: Scalar,
): SclStep {
  const M = given ?? space.task.f.constants({ entry: 1, length: 1 }).M;
  if (M === Infinity)
    throw new InputError(
      'M',
      'must be given, as f is not known to be self-concordant-like; restartedFista needs none',
    );
  const own = space.scalars('alpha', 'r', 'curvature', 'dd', 'reach');
  const small = 64 * Math.sqrt(space.backend.capabilities.epsilon);
  const step = [
    space.compute(own, 'curvature = 0\nreach = 0'),
    space.oracle.along(d, { curvature: own.curvature, reach: own.reach }),
    space.compute({ ...own, d, b2, M, small, isDirectional: Number(bound === 'directional') }, LENGTH),
  ];
  return { ...own, step };
}
