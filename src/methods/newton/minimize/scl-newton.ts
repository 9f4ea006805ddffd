/** The proximal Newton and quasi-Newton methods of Tran-Dinh, Li and Cevher. */
import { InputError } from '../../../common/errors.js';
import { checkChoice, checkCount, checkPositive } from '../../../common/validate.js';
import type { Method } from '../../../solver/contracts.js';
import { checkScl, SCL_OPTIONS, type SclOptions, sclStep } from '../../proximal/scl-step.js';
import { type Curvature, hessianOf } from './curvature.js';
import {
  type NewtonRecipe,
  type NewtonState,
  newtonMethod,
  SUBPROBLEM_OPTIONS,
  type SubproblemOptions,
} from './newton-state.js';
import { QuadraticModel } from './quadratic-model.js';
import { bfgs, limitedBfgs, type Secant } from './secant.js';

/** With a true subgradient s this b² is dᵀBd after an exact solve, and still a sure decrease after an inexact one. */
const DIRECTION = `
  d = y - x
  b2 = sum(-(g + s) * d)`;

const FORCING = 0.1;

type IsFull = (line: Record<'r' | 'curvature', number>) => boolean;

function dampedSteps(
  space: NewtonState,
  settings: SclOptions,
  B: Curvature & Partial<Secant>,
  isFull?: IsFull,
): NewtonRecipe {
  const model = new QuadraticModel(space, B);
  const own = { ...space.vectors('d'), ...space.scalars('b2') };
  const { step, alpha, r, curvature } = sclStep(space, settings, own.d, own.b2);
  const findLength = space.routine([space.compute(own, DIRECTION), step], { alpha, r, curvature });
  const damp = space.backend.bind(space.compute({ ...own, alpha }, 'y = x + alpha * d'));
  return {
    async *steps() {
      B.reset?.();
      const first = space.turn.from.residual;
      const size = await space.begin();
      for (;;) {
        const progress = Math.sqrt(space.turn.from.residual / first);
        const accuracy = space.accuracy(FORCING, (most) => ({ relative: Math.min(most, progress) }));
        if (!(await model.solveSurely(0, accuracy, size))) return;
        const line = await findLength();
        if (!(line.alpha > 0)) return;
        if (line.alpha < 1 && !isFull?.(line)) damp();
        if (!(await space.measure()).hasMoved) return;
        await B.update?.();
        space.accept();
        yield;
      }
    },
  };
}

export interface SclNewtonOptions extends SclOptions, SubproblemOptions {
  /** When α is 1: by default once r <= ln(4/3), `'damped'` never, and `'full'` always, which converges only from nearby. */
  step?: 'switch' | 'damped' | 'full';
  /** The paper's switch in place of that one: once λ <= σ. */
  sigma?: number;
}

/** Algorithm 2. */
export function sclProxNewton(options: SclNewtonOptions = {}): Method<'minimize'> {
  const settings = checkScl(options);
  const { step = 'switch', sigma } = options ?? {};
  checkChoice('step', step, ['switch', 'damped', 'full']);
  if (sigma !== undefined && checkPositive('sigma', sigma) && step !== 'switch')
    throw new InputError('sigma', `has no part in the step '${step}'`);
  const isNear: IsFull = ({ r, curvature }) =>
    sigma === undefined ? r <= Math.log(4 / 3) : Math.sqrt(curvature) <= sigma;
  const isFull = step === 'switch' ? isNear : () => step === 'full';
  const known = [...SCL_OPTIONS, ...SUBPROBLEM_OPTIONS, 'step', 'sigma'];
  return newtonMethod('scl-prox-newton', options, known, (space) =>
    dampedSteps(space, settings, hessianOf(space), isFull),
  );
}

export type SclBfgsOptions = SclOptions & Pick<SubproblemOptions, 'innerTolerance'>;
const BFGS_OPTIONS = [...SCL_OPTIONS, 'innerTolerance'];

/** Section 3.4, with a dense BFGS matrix in the model and the true curvature in the step length. */
export function sclProxBfgs(options: SclBfgsOptions = {}): Method<'minimize'> {
  const settings = checkScl(options);
  return newtonMethod('scl-prox-bfgs', options, BFGS_OPTIONS, (space) =>
    dampedSteps(space, settings, bfgs(space)),
  );
}

/** The same with only the last `memory` pairs, 10 by default. */
export function sclProxLbfgs(options: SclBfgsOptions & { memory?: number } = {}): Method<'minimize'> {
  const settings = checkScl(options);
  const memory = checkCount('memory', options?.memory ?? 10, 1);
  return newtonMethod('scl-prox-lbfgs', options, [...BFGS_OPTIONS, 'memory'], (space) =>
    dampedSteps(space, settings, limitedBfgs(space, memory)),
  );
}
