/** The generalised Newton methods. They follow the solution of 0 ∈ F(z) + ∂g(z) + t ∇B(z) as t falls, on the CPU in f64. */

import { InputError } from '../../../common/errors.js';
import {
  checkBoolean,
  checkChoice,
  checkOptions,
  checkPositive,
  checkWithin,
} from '../../../common/validate.js';
import { piecesOf } from '../../../functions/proximable/pieces.js';
import type { InclusionTask } from '../../../problems/variational/task.js';
import type { Method, Turn } from '../../../solver/contracts.js';
import type { Iterate } from '../../../solver/host-loop.js';
import { hostLoop } from '../../../solver/host-loop.js';
import type { PairTask } from '../../extragradient/loaded-pair.js';
import { PAIR_PROBLEMS } from '../../extragradient/loaded-pair.js';
import { composedForm, directForm, type Form } from './form.js';
import { centreOf, PathFollower, startAtCentre, startOf } from './path-follower.js';
import { atFixedT, LEAST_SHARE, longSteps, shortSteps } from './paths.js';
import { Subproblem, type SubproblemSolver } from './subproblem.js';

export interface BarrierOptions {
  /** Default: `'direct'` where the term allows it, but `'fista'` for a large problem with a constant F. */
  subproblem?: SubproblemSolver;
}

export interface PathOptions extends BarrierOptions {
  /** The first t. */
  t0?: number;
  /** The paper's ε, which sets the last t. Default: t falls until the run's tolerance is met. */
  accuracy?: number;
  /** In place of the barrier's own ν. */
  nu?: number;
}

export interface PathFollowingOptions extends PathOptions {
  /** The paper's constants. Defaults: 0.95, 1/(9c²) and β/2. */
  c?: number;
  beta?: number;
  eta?: number;
  /** Cuts t by ‖∇B(z)‖ in place of its bound √ν (section 4.2). Default false. */
  adaptive?: boolean;
  /** How to reach the path: along the paper's auxiliary path, or by damped steps, which a singular Hessian needs. */
  phase1?: 'path' | 'damped';
  /** Ends with up to 15 steps at the last t. Default false. */
  polish?: boolean;
}

const PATH_OPTIONS = ['subproblem', 't0', 'accuracy', 'nu'];

/**
 * FGN, at a fixed `t`. It ends on the central path, about t from the answer, or where a step would leave the domain.
 * Without `t`, it takes its full steps along the path, as `gnPathFollowing` does.
 */
export function gnFullStep(options: BarrierOptions & { t?: number } = {}): Method<'monotone'> {
  checkOptions(options, ['subproblem', 't']);
  const { t, subproblem } = options;
  if (t === undefined) return pathFollowing('gn-full-step', { subproblem }, (M0) => M0);
  checkPositive('t', t);
  return newton('gn-full-step', options, (walker) => atFixedT(walker, t, false));
}

/** DGN, at a fixed `t`. Its steps never leave the domain. Without `t`, it halves t each time that it is near the path. */
export function gnDamped(options: BarrierOptions & { t?: number } = {}): Method<'monotone'> {
  checkOptions(options, ['subproblem', 't']);
  const t = options.t === undefined ? undefined : checkPositive('t', options.t);
  return newton('gn-damped', options, (walker) => (t ? atFixedT(walker, t, true) : alongPath(walker, {}, 0)));
}

/** Algorithm 1. t₀ is 1 in a cone, and otherwise ν + 2√ν. */
export function gnPathFollowing(options: PathFollowingOptions = {}): Method<'monotone'> {
  return pathFollowing('gn-path-following', options, (M0) => M0);
}

/** Algorithm 1(a): a saddle point in z = (x, y), with the barriers of G and of F's conjugate. */
export function gnSaddle(options: PathFollowingOptions = {}): Method<'monotone'> {
  return { ...pathFollowing('gn-saddle', options, (M0) => M0, directForm), problems: ['saddlePoint'] };
}

/** Algorithm 1(b), for the least value over a set. Its `accuracy` bounds the objective's error. */
export function gnPrimal(options: PathFollowingOptions = {}): Method<'monotone' | 'minimize'> {
  const method = pathFollowing('gn-primal', options, (_, nu) => nu);
  return { ...method, problems: ['inclusion', 'variationalInequality', 'minimize'] };
}

/** Algorithm 2, for a conic program in its dual form: the least G(x) with Kx + offset in the cone F. -y solves the primal. */
export function gnDual(options: PathFollowingOptions = {}): Method<'monotone'> {
  checkOptions(options, [...PATH_OPTIONS, ...SHORT_OPTIONS]);
  const settings = { ...options, phase1: options.phase1 ?? 'damped' };
  return { ...pathFollowing('gn-dual', settings, (_, nu) => Math.sqrt(nu)), problems: ['saddlePoint'] };
}

/**
 * Cuts t by `factor`, 0.5 by default, and centres by damped steps. It has no proof of its cost, but takes far fewer
 * steps than the paper's. t₀ is the size of F at the start.
 */
export function gnLongStep(options: PathOptions & { factor?: number } = {}): Method<'monotone' | 'minimize'> {
  checkOptions(options, [...PATH_OPTIONS, 'factor']);
  checkWithin('factor', options.factor ?? 0.5, '(0, 1)');
  const method = newton('gn-long-step', options, (walker) => alongPath(walker, options));
  return { ...method, problems: [...PAIR_PROBLEMS, 'minimize'] };
}

/** @internal For the automatic choice. It starts well inside, wherever the run has got to. */
export function automaticNewton(): Method<'monotone'> {
  return newton('gn-long-step', {}, (walker) => alongPath(walker, { factor: 0.3 }), automaticForm, true);
}

const LARGEST_AUTOMATIC = 1500;
const USUAL_STEPS = 100;

/** @internal Multiplications in a whole run of `automaticNewton`, or Infinity if it does not suit the task. */
export function newtonWork(task: InclusionTask<object>): number {
  const composedSize = composedForm(task)?.barrier.size ?? Infinity;
  if (Math.min(task.size, composedSize) > LARGEST_AUTOMATIC) return Infinity;
  const form = automaticForm(task, '');
  const { size } = form.barrier;
  return size <= LARGEST_AUTOMATIC && piecesOf(form.g, size) ? USUAL_STEPS * stepWork(task, form) : Infinity;
}

type FormOf = (task: PairTask, id: string) => Form;

/** The composed form is the smaller, but needs a point inside. */
function automaticForm(task: PairTask, id: string): Form {
  const form = composedForm(task);
  return form?.barrier.at(centreOf(form)) ? form : directForm(task, id);
}

const stepWork = (task: PairTask, { barrier }: Form): number =>
  barrier.size ** 3 / 3 + barrier.work + task.work;

function alongPath(
  walker: PathFollower,
  options: PathOptions & { factor?: number },
  fullUpTo?: number,
): AsyncGenerator<Iterate> {
  const { t0 = walker.dualNorm(walker.element(0)) || 1, accuracy, factor = 0.5 } = options;
  return longSteps(walker, t0, accuracy ? accuracy / walker.nu : LEAST_SHARE * t0, factor, fullUpTo);
}

const SHORT_OPTIONS = ['c', 'beta', 'eta', 'adaptive', 'phase1', 'polish'];

/** The last t is `accuracy` over `errorPerT`. */
function pathFollowing(
  id: string,
  options: PathFollowingOptions,
  errorPerT: (M0: number, nu: number) => number,
  formOf?: FormOf,
): Method<'monotone'> {
  checkOptions(options, [...PATH_OPTIONS, ...SHORT_OPTIONS]);
  const c = checkWithin('c', options.c ?? 0.95, '(0, 1)');
  // Beyond this β, t would not fall.
  const mostBeta = ((Math.sqrt(1 + 4 * c * c) - 1) / (2 * c)) ** 2;
  const usualBeta = Math.min(1 / (9 * c * c), mostBeta / 2);
  const beta = checkWithin('beta', options.beta ?? usualBeta, `(0, ${mostBeta})`);
  const settings = {
    ...{ c, beta, eta: checkWithin('eta', options.eta ?? beta / 2, `(0, ${beta})`) },
    adaptive: checkBoolean('adaptive', options.adaptive ?? false),
    polish: checkBoolean('polish', options.polish ?? false),
    phase1: checkChoice('phase1', options.phase1 ?? 'path', ['path', 'damped']),
  };
  const steps = (walker: PathFollower): AsyncGenerator<Iterate> => {
    const { nu } = walker;
    const { t0 = walker.isInCone ? 1 : nu + 2 * Math.sqrt(nu), accuracy } = options;
    const lastT = (M0: number): number => (accuracy ? accuracy / errorPerT(M0, nu) : LEAST_SHARE * t0);
    return shortSteps(walker, { ...settings, t0, lastT });
  };
  return newton(id, options, steps, formOf);
}

function newton(
  id: string,
  options: PathOptions,
  steps: (walker: PathFollower) => AsyncGenerator<Iterate>,
  formOf: FormOf = (task) => composedForm(task) ?? directForm(task, id),
  isAutomatic = false,
): Method<'monotone'> {
  for (const name of ['t0', 'accuracy', 'nu'] as const)
    if (options[name] !== undefined) checkPositive(name, options[name]);
  checkChoice('subproblem', options.subproblem ?? 'direct', ['direct', 'fista', 'admm']);
  return {
    id,
    problems: PAIR_PROBLEMS,
    cpuOnly: true,
    start(task: InclusionTask<object>, backend) {
      const form = formOf(task, id);
      const subproblem = new Subproblem(form, backend, options.subproblem);
      return hostLoop(stepWork(task, form), (turn: () => Turn<PairTask>) => {
        const { x } = turn().from.candidate;
        const start = isAutomatic ? startAtCentre(form, x) : startOf(form, x, turn().task.x0);
        if (!start)
          throw new InputError('x0', 'must be given, as no point strictly inside the set was found');
        const nu = options.nu ?? Math.max(form.barrier.nu, 1);
        return steps(new PathFollower(form, subproblem, start, nu, () => turn().clock.pause));
      });
    },
  };
}
