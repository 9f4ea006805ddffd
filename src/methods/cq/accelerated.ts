/**
 * Projected gradient steps on the proximity function, with or without Nesterov's momentum and a search for τ, the
 * inverse of their length. For split equality these are the four methods of Dong, He and Yuan, "Several Projection
 * Algorithms for Solving the Split Equality Problem".
 */

import { type Step, when } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import {
  checkBoolean,
  checkChoice,
  checkOptions,
  checkPositive,
  checkWithin,
} from '../../common/validate.js';
import { MOMENTUM } from '../../numerics/iterative/momentum.js';
import { squaredNormBound } from '../../numerics/iterative/norm.js';
import type { SplitEqualityTask } from '../../problems/feasibility/split-equality.js';
import type { Method } from '../../solver/contracts.js';
import type { Recipe } from '../../solver/device-loop.js';
import { type NormalizeOptions, proximityOf } from './proximity.js';
import { type SetLoop, SPLIT, setMethod } from './set-method.js';
import type { Terms } from './terms.js';

interface Scheme {
  readonly sets: Terms;
  readonly weights: Vector | number;
  readonly tau: number;
  readonly momentum: boolean;
  readonly restart: boolean;
  /** Sets `accepted` for the trial p from v, and then the next τ. */
  readonly search?: (state: Record<'p' | 'v', Vector> & Record<'tau' | 'accepted', Scalar>) => Step;
}

function gradientSteps(loop: SetLoop, { sets, weights, tau, momentum, restart, search }: Scheme): Recipe {
  const { task } = loop;
  const C = loop.terms(task.hard ? [task.own] : []);
  const state = {
    ...loop.vectors('v', 'g', 'z', 'p'),
    ...loop.scalars('tau', 't', 'b', 'accepted'),
    restart: Number(restart),
    first: tau,
  };
  const { v, g, z, p, accepted } = state;
  const gradient = [sets.evaluate(v), sets.pull(weights, g)];
  const trial = [loop.compute(state, 'z = v - g / tau'), loop.project(C, 1, z, p)];
  const commit = [
    momentum ? loop.compute(state, MOMENTUM) : [],
    loop.compute(state, 'v = p + b * (p - x)\nx = p'),
  ];
  const begin = loop.compute(state, 'v = x\nt = 1\ntau = first\naccepted = 1');
  if (!search) return { step: [gradient, trial, commit], begin, screen: sets.screen };
  const step = [when(accepted, gradient), trial, search(state), when(accepted, commit)];
  // τ passes ‖G‖² in the end, but slowly if η is near 1.
  return { step, begin, accepted, mostTrials: Infinity };
}

export interface AcceleratedOptions extends NormalizeOptions {
  /** A Lipschitz constant of the gradient. Default: an estimate of ‖A‖², added up over the sets. */
  lipschitz?: number;
  /** Whether momentum starts again once it points uphill. */
  restart?: boolean;
}

/**
 * FISTA on the squared distances, with restarts. A single set on x in a split problem is projected onto. Where the sets
 * do not meet, it tends to the point of least distance.
 */
export function cqAccelerated(options: AcceleratedOptions = {}): Method<'sets'> {
  checkOptions(options, ['normalize', 'lipschitz', 'restart']);
  const normalize = checkBoolean('normalize', options.normalize ?? false);
  const restart = checkBoolean('restart', options.restart ?? true);
  if (options.lipschitz !== undefined) checkPositive('lipschitz', options.lipschitz);
  return setMethod({ id: 'cq-accelerated', problems: [...SPLIT, 'feasibility'] }, async (loop) => {
    const { sets, weights, L } = await proximityOf(loop, loop.task.soft, normalize);
    return gradientSteps(loop, { sets, weights, tau: options.lipschitz ?? L, momentum: true, restart });
  });
}

export interface SepOptions {
  /** τ. Default ‖A‖² + ‖B‖². */
  tau?: number;
  /** With momentum: whether it starts again once it points uphill, which the paper does not do. */
  restart?: boolean;
}

export interface SepSearchOptions {
  /** γ, the first τ. Default 9. */
  gamma?: number;
  /** η, the factor between trials. Default 4. */
  eta?: number;
  /** With momentum: `'monotone'`, the default, keeps the last τ. The paper's `'reset'` to γ can fail to converge. */
  stepMemory?: 'monotone' | 'reset';
  /** With momentum: whether it starts again once it points uphill. */
  restart?: boolean;
}

function splitEqualityMethod(
  id: string,
  scheme: (loop: SetLoop) => Promise<Omit<Scheme, 'sets' | 'weights'>>,
): Method<'sets'> {
  return setMethod({ id, problems: ['splitEquality'], forLevelSets: 'relaxedCq' }, async (loop) =>
    gradientSteps(loop, { sets: loop.terms(loop.task.outputs), weights: 1, ...(await scheme(loop)) }),
  );
}

function fixed(id: string, options: SepOptions, momentum: boolean): Method<'sets'> {
  checkOptions(options, momentum ? ['tau', 'restart'] : ['tau']);
  const restart = checkBoolean('restart', options.restart ?? false);
  if (options.tau !== undefined) checkPositive('tau', options.tau);
  return splitEqualityMethod(id, async ({ task, backend, pause }) => {
    const { A, B } = (task as SplitEqualityTask).parts;
    let tau = options.tau ?? 0;
    for (const map of tau ? [] : [A, B])
      tau += await squaredNormBound(backend, map.load(backend), map.rows, map.cols, pause);
    return { tau: tau || 1, momentum, restart };
  });
}

/** f is quadratic, so the paper's test is ‖Gd‖² <= τ‖d‖², in which nothing cancels. */
const TEST = `
  let curved = sum(Gd * Gd)
  accepted = !(curved > tau * dd)
  tau = accepted ? (isReset ? gamma : tau) : eta * tau`;

function searched(id: string, options: SepSearchOptions, momentum: boolean): Method<'sets'> {
  checkOptions(options, momentum ? ['gamma', 'eta', 'stepMemory', 'restart'] : ['gamma', 'eta']);
  const gamma = checkPositive('gamma', options.gamma ?? 9);
  const eta = checkWithin('eta', options.eta ?? 4, '(1, ∞)');
  const stepMemory = options.stepMemory ?? (momentum ? 'monotone' : 'reset');
  const memory = checkChoice('stepMemory', stepMemory, ['monotone', 'reset']);
  const restart = checkBoolean('restart', options.restart ?? false);
  return splitEqualityMethod(id, async (loop) => {
    const G = loop.task.outputs[0].load(loop.backend);
    const own = {
      ...loop.vectors('d'),
      ...loop.scalars('dd'),
      gamma,
      eta,
      isReset: Number(memory === 'reset'),
    };
    const search: Scheme['search'] = (state) => [
      loop.compute({ ...state, ...own }, 'd = p - v\ndd = sum(d * d)'),
      loop.compute({ ...state, ...own, Gd: G?.times(own.d) ?? own.d }, TEST),
    ];
    return { tau: gamma, momentum, restart, search };
  });
}

/** Algorithm 4. */
export function sepProjectedGradient(options: Pick<SepOptions, 'tau'> = {}): Method<'sets'> {
  return fixed('sep-projected-gradient', options, false);
}

/** Algorithm 5. Each search starts again from γ. */
export function sepProjectedGradientBacktracking(
  options: Pick<SepSearchOptions, 'gamma' | 'eta'> = {},
): Method<'sets'> {
  return searched('sep-projected-gradient-backtracking', options, false);
}

/** Algorithm 9. */
export function sepFista(options: SepOptions = {}): Method<'sets'> {
  return fixed('sep-fista', options, true);
}

/** Algorithm 10. */
export function sepFistaBacktracking(options: SepSearchOptions = {}): Method<'sets'> {
  return searched('sep-fista-backtracking', options, true);
}
