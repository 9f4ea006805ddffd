/**
 * Malitsky, "Proximal Extrapolated Gradient Methods for Variational Inequalities": x⁺ = prox(x - λ F(y)) at
 * y = x + τ (x - xOld). The search for τ and λ needs no Lipschitz constant, and runs on the back end.
 */

import { type Step, when } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import {
  checkBoolean,
  checkChoice,
  checkOptions,
  checkPositive,
  checkWithin,
  type Numbers,
  toFinite,
} from '../../common/validate.js';
import { scalars, upload } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { limitsOf } from '../../kernels/limits.js';
import type { Iteration, Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import type { PairTask } from './loaded-pair.js';
import { LoadedPair, PAIR_PROBLEMS, pairOf } from './loaded-pair.js';
import { PROJECTED, PROXIMAL, type Rule, searchByTrials, searchInOnePass } from './peg-search.js';

export interface PegStartOptions {
  /** α, below √2 - 1. Default 0.41. */
  alpha?: number;
  /** The second point. Default: one very short step from the first. */
  x1?: Numbers;
  /** `'average'` gives the weighted mean that the paper's rate is for. The last iterate is usually far better. */
  output?: 'last' | 'average';
}

export interface PegOptions extends PegStartOptions {
  /** The factor on τ after a failed trial. Default 0.7. */
  sigma?: number;
  /** λ₀. Default: from the first two points. */
  firstStep?: number;
  /** The largest λ. */
  maxStep?: number;
}

export interface ThetaOptions {
  /** θ, from 1 to 2. Above 1, F must be a gradient. Default: 2 where it is known to be one, and otherwise 1. */
  theta?: number;
}

const START_OPTIONS = ['alpha', 'x1', 'output'];
const OPTIONS = [...START_OPTIONS, 'sigma', 'firstStep', 'maxStep'];

/** Algorithm 1, for a g that is a set. `capped: false` lets λ jump, which is safe on an affine set or the whole space. */
export function pegProjection(
  options: PegOptions & { capped?: boolean } = {},
): Method<'monotone' | 'minimize'> {
  checkOptions(options, [...OPTIONS, 'capped']);
  const capped = checkBoolean('capped', options.capped ?? true);
  return peg('peg-projection', { ...options, capped, theta: 1, rule: PROJECTED });
}

/** Algorithm 2. */
export function pegProx(options: PegOptions = {}): Method<'monotone' | 'minimize'> {
  checkOptions(options, OPTIONS);
  return peg('peg-prox', { ...options, theta: 1, rule: PROXIMAL });
}

/** Algorithm 3, whose steps are longer where F is a gradient. */
export function pegComposite(options: PegOptions & ThetaOptions = {}): Method<'monotone' | 'minimize'> {
  checkOptions(options, [...OPTIONS, 'theta']);
  return peg('peg-composite', { ...options, rule: PROXIMAL });
}

/** With no search. `step` must be below α (2 - 1/θ)/L. Without it, L is the steepest slope of F met so far. */
export function pegFixed(
  options: PegStartOptions & ThetaOptions & { step?: number } = {},
): Method<'monotone' | 'minimize'> {
  checkOptions(options, [...START_OPTIONS, 'theta', 'step']);
  const firstStep = options.step === undefined ? undefined : checkPositive('step', options.step);
  return peg('peg-fixed', { ...options, firstStep });
}

/** @internal For the automatic choice. It reports the last x but one, which is known to lie in F's domain. */
export function cautiousPeg(id: string): Method<'monotone' | 'minimize'> {
  return peg(id, { rule: PROXIMAL, isCautious: true });
}

interface Settings extends PegOptions, ThetaOptions {
  rule?: Rule;
  capped?: boolean;
  isCautious?: boolean;
}

const BEGIN = `
  lambda = isAnew && firstStep > 0 ? firstStep : min(alpha / slope, maxStep)
  lambda = isFixed && firstStep > 0 ? firstStep : lambda
  isAnew = 0
  let isIdle = 0
  total = 0
  trials = 0
  clips = 0
  tau = 1
  tauOld = isFixed ? 1 / c : 1`;

const SHORTEN = `
  let dd = sum((y - yOld) * (y - yOld))
  let qq = sum((Fy - FyOld) * (Fy - FyOld))
  let yy = sum(y * y)
  lambda = dd > noise * yy && qq > 0 ? min(lambda, c * alpha * sqrt(dd / qq)) : lambda`;

const EXTRAPOLATE = `
  y = x + tauOld * (x - xOld)
  Fy = Fx + tauOld * (Fx - FxOld)
  FxOld = Fx`;

const AVERAGE = `
  mean = total > 0 ? mean + lambda / (total + lambda) * (y - mean) : x
  total = total > 0 ? total + lambda : (1 + tauOld) * lambda`;

const MOVE = `
  z = x - lambda * Fy
  xOld = x
  yOld = y
  FyOld = Fy`;

function peg(id: string, settings: Settings): Method<'monotone' | 'minimize'> {
  const { rule, x1, capped = true, isCautious } = settings;
  const averages = checkChoice('output', settings.output ?? 'last', ['last', 'average']) === 'average';
  const optional = (name: 'firstStep' | 'maxStep'): number =>
    settings[name] === undefined ? 0 : checkPositive(name, settings[name]);
  const firstStep = optional('firstStep');
  const maxStep = optional('maxStep');
  const alpha = checkWithin('alpha', settings.alpha ?? 0.41, `(0, ${Math.SQRT2 - 1})`);
  const sigma = checkWithin('sigma', settings.sigma ?? 0.7, '(0, 1)');
  checkWithin('theta', settings.theta ?? 1, '[1, 2]');
  return {
    id,
    problems: [...PAIR_PROBLEMS, 'minimize'],
    start(task: PairTask, backend) {
      const space = new LoadedPair(backend, task.size, pairOf(task, id));
      const { oracle, prox, pair } = space;
      const theta = settings.theta ?? (pair.F.potential ? 2 : 1);
      const limits = limitsOf(backend);
      const state = {
        ...{ ...limits, alpha, sigma, theta, c: 2 - 1 / theta, firstStep, isCapped: Number(capped) },
        ...{ maxStep: maxStep || Math.sqrt(limits.huge), isFixed: Number(!rule) },
        ...space.vectors('x', 'xOld', 'y', 'yOld', 'Fx', 'FxOld', 'Fy', 'FyOld', 'z'),
        ...scalars(backend, 'tau', 'tauOld', 'lambda', 'slope', 'total', 'vanishing'),
        ...scalars(backend, 'trials', 'accepted', 'clips', 'retreats', 'isAnew', 'isOutside'),
        mean: backend.vector(averages ? task.size : 0),
        x1: x1 === undefined ? 0 : upload(backend, toFinite('x1', x1, task.size)),
      };
      const { x, xOld, y, z, Fx, FxOld, Fy, lambda, accepted } = state;
      const run = (formula: string): Step => compute(backend, state, formula);
      const isAffine = pair.F.degree <= 1;
      const reported = averages ? state.mean : isCautious && !isAffine ? xOld : x;
      const move = [averages ? run(AVERAGE) : [], run(MOVE), prox(z, lambda, x)];

      const queue = new DeviceLoop(backend, reported, (isAffine || !rule ? 1 : 2) * task.work);
      const secondPoint = x1 ? when(state.isAnew, run('x = x1')) : [];
      const begin = [
        compute(backend, { xOld, reported }, 'xOld = reported'),
        space.probe({ x: xOld, Fx: FxOld, near: x, Fnear: Fx }, state.slope, secondPoint),
        [run('yOld = xOld\nFyOld = FxOld'), run(`${BEGIN}\ntau = ${rule?.firstTau ?? 'tauOld'}`)],
      ];
      const iterate = (step: Step, accepted?: Scalar): Iteration =>
        queue.iteration({ begin, beginAnew: run('isAnew = 1'), step, accepted });
      const extrapolate = run('y = x + tau * (x - xOld)');
      if (!rule) return iterate([extrapolate, oracle.apply(y, Fy), firstStep ? [] : run(SHORTEN), move]);
      if (isAffine) return iterate([run(searchInOnePass(rule)), run(EXTRAPOLATE), move, oracle.apply(x, Fx)]);
      // F may end where the set does. A y beyond it is then drawn back, by a prox with a vanishing step.
      const drawBack = [run('z = y'), run('vanishing = noise * noise * lambda'), prox(z, state.vanishing, y)];
      const clip = pair.g ? when(state.clips, drawBack) : [];
      const retreat = when(state.retreats, run('x = (x + xOld) / 2'));
      const evaluate = space.apply(y, Fy, state.isOutside);
      const search = run(searchByTrials(rule));
      return iterate([extrapolate, clip, evaluate, search, when(accepted, move), retreat], accepted);
    },
  };
}
