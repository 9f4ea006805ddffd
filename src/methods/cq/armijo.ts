/**
 * Extragradient steps on frozen half-spaces, with a search for their length (Zhang and Li, "Two Modified Relaxed CQ
 * Algorithms for the Multiple-Sets Split Feasibility Problem"), and their fixed-step baselines.
 */

import { type Step, when } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import {
  checkChoice,
  checkOptions,
  checkPositive,
  checkWithin,
  type Numbers,
} from '../../common/validate.js';
import { copy } from '../../kernels/compute.js';
import type { Output } from '../../problems/feasibility/output.js';
import type { Treatment } from '../../sets/batches.js';
import type { Method } from '../../solver/contracts.js';
import type { Recipe } from '../../solver/device-loop.js';
import { type SetLoop, SPLIT, setMethod } from './set-method.js';
import type { Terms } from './terms.js';

export interface ArmijoOptions {
  /** γ, the first length that is tried. Default 1. */
  step?: number;
  /** l, the factor between trials. Default 0.5. */
  shrink?: number;
  /** μ. Default 0.5. */
  mu?: number;
  /** `'reset'`, the default, starts each search from γ. `'warm'` starts one factor above the last length. */
  stepMemory?: 'reset' | 'warm';
  /** One for each set that pulls. Default: equal. */
  weights?: Numbers;
}

/** The sets that pull x, with their weights, and the projection that follows a pull. */
interface Pulls {
  readonly outputs: readonly Output[];
  readonly sets: Terms;
  readonly weights: Vector | number;
  readonly freeze: Step;
  project(z: Vector, out: Vector): Step;
}

/** The outputs pull, all at once or one in turn, and one set on x in turn is projected onto. */
function oneSetInTurn(loop: SetLoop, weights: Numbers | undefined, isCyclic = false): Pulls {
  const { own, outputs } = loop.task;
  const [C, Q] = [[own], outputs].map((part) => loop.terms(part, 'half-spaces'));
  const chosen = loop.inTurn(C);
  return {
    outputs,
    sets: Q,
    weights: isCyclic ? loop.inTurn(Q) : loop.weights('weights', weights, Q.count),
    freeze: C.linearise(loop.x),
    project: (z, out) => loop.project(C, chosen, z, out),
  };
}

/** All sets pull, as in the proximity function of Censor et al., and nothing is projected onto. */
function allPull(loop: SetLoop, weights: Numbers | undefined, treatment: Treatment): Pulls {
  const { all } = loop.task;
  const sets = loop.terms(all, treatment);
  return {
    outputs: all,
    sets,
    weights: loop.weights('weights', weights, sets.count),
    freeze: [],
    project: (z, out) => copy(loop.backend, out, z),
  };
}

/** In f32, g - ḡ becomes noise near a solution, so the search gives up at a tiny length. */
const TEST = `
  let change = sum((g - gBar) * (g - gBar))
  let move = sum((x - xBar) * (x - xBar))
  accepted = !(alpha * sqrt(change) > mu * sqrt(move)) || alpha < 1e-30`;

function searched(
  id: string,
  options: ArmijoOptions,
  names: string[],
  pullsOf: (loop: SetLoop) => Pulls,
): Method<'sets'> {
  checkOptions(options, ['step', 'shrink', 'mu', 'stepMemory', ...names]);
  const constants = {
    gamma: checkPositive('step', options.step ?? 1),
    shrink: checkWithin('shrink', options.shrink ?? 0.5, '(0, 1)'),
    mu: checkWithin('mu', options.mu ?? 0.5, '(0, 1)'),
    isWarm: Number(checkChoice('stepMemory', options.stepMemory ?? 'reset', ['reset', 'warm']) === 'warm'),
  };
  return setMethod({ id, problems: SPLIT }, (loop): Recipe => {
    const { sets, weights, freeze, project } = pullsOf(loop);
    const state = {
      ...loop.vectors('g', 'gBar', 'xBar', 'z'),
      ...loop.scalars('alpha', 'accepted'),
      ...constants,
    };
    const { g, gBar, xBar, z, accepted } = state;
    const step = [
      when(accepted, [freeze, sets.evaluate(loop.x), sets.pull(weights, g)]),
      [loop.compute(state, 'z = x - alpha * g'), project(z, xBar)],
      [sets.measure(xBar), sets.pull(weights, gBar), loop.compute(state, TEST)],
      when(accepted, [loop.compute(state, 'z = x - alpha * gBar'), project(z, loop.x)]),
      loop.compute(
        state,
        'alpha = accepted ? (isWarm ? min(gamma, alpha / shrink) : gamma) : shrink * alpha',
      ),
    ];
    const begin = loop.compute(state, 'alpha = gamma\naccepted = 1');
    // With a `shrink` near 1, the way to the least length is long.
    return { step, accepted, begin, mostTrials: Infinity };
  });
}

/** Algorithm 3.1: one set on x in turn, and all those of the outputs at once. */
export function relaxedCqArmijoParallel(options: ArmijoOptions = {}): Method<'sets'> {
  return searched('relaxed-cq-armijo-parallel', options, ['weights'], (loop) =>
    oneSetInTurn(loop, options.weights),
  );
}

/** Algorithm 3.4: one set in turn on each side. */
export function relaxedCqArmijoCyclic(options: Omit<ArmijoOptions, 'weights'> = {}): Method<'sets'> {
  return searched('relaxed-cq-armijo-cyclic', options, [], (loop) => oneSetInTurn(loop, undefined, true));
}

/** The self-adaptive method of Zhao and Yang. */
export function mssfpSelfAdaptive(options: ArmijoOptions = {}): Method<'sets'> {
  return searched('mssfp-self-adaptive', options, ['weights'], (loop) =>
    allPull(loop, options.weights, 'half-spaces'),
  );
}

export interface FixedStepOptions {
  /** Below 2/L. Default 1/L, with L = Σ w_i ‖A_i‖². */
  step?: number;
  /** One for each set. */
  weights?: Numbers;
}

function fixed(
  id: string,
  options: FixedStepOptions,
  pullsOf: (loop: SetLoop) => Pulls,
  forLevelSets?: string,
): Method<'sets'> {
  checkOptions(options, ['step', 'weights']);
  if (options.step !== undefined) checkPositive('step', options.step);
  return setMethod({ id, problems: SPLIT, forLevelSets }, async (loop) => {
    const { outputs, sets, weights, freeze, project } = pullsOf(loop);
    const alpha = options.step ?? 1 / (await loop.lipschitz(outputs, options.weights));
    const { g, z } = loop.vectors('g', 'z');
    const descend = loop.compute({ z, alpha, g }, 'z = x - alpha * g');
    return { step: [freeze, sets.evaluate(loop.x), sets.pull(weights, g), descend, project(z, loop.x)] };
  });
}

/** The method of Liu and Tang. */
export function relaxedCqCyclicFixed(options: FixedStepOptions = {}): Method<'sets'> {
  return fixed('relaxed-cq-cyclic-fixed', options, (loop) => oneSetInTurn(loop, options.weights));
}

/** Gradient steps on the proximity function. */
export function mssfpGradient(options: FixedStepOptions = {}): Method<'sets'> {
  const pullsOf = (loop: SetLoop): Pulls => allPull(loop, options.weights, 'exact');
  return fixed('mssfp-gradient', options, pullsOf, 'mssfpPerturbed');
}

/** The same with half-spaces. At the point where it is built, a set's half-space is as far away as the set. */
export function mssfpPerturbed(options: FixedStepOptions = {}): Method<'sets'> {
  return fixed('mssfp-perturbed', options, (loop) => allPull(loop, options.weights, 'exact'));
}
