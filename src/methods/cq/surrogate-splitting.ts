/** Combettes, "A Block-Iterative Surrogate Constraint Splitting Method for Quadratic Signal Recovery". */

import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { checkOptions, checkWithin, type Numbers } from '../../common/validate.js';
import type { Method } from '../../solver/contracts.js';
import type { Recipe } from '../../solver/device-loop.js';
import { Anchor } from './anchor.js';
import { blockRule, SET_BLOCK_OPTIONS, type SetBlockOptions } from './blocks.js';
import { ANY, type SetLoop, setMethod } from './set-method.js';

/**
 * Haugazeau's formula projects r onto two half-spaces that contain the sets: the block's cut, and the one that x itself
 * bounds. Here g = -v, e = R⁻¹g and c = R(r - x), so the paper's d is -λe. ρ is a cancelling difference.
 */
const HAUGAZEAU = `
  let ge = sum(g * e)
  let ce = sum(c * e)
  let mu = sum(c * b)
  lambda = ell > 0 && ge > 0 ? share * ell / ge : 0
  let pi = lambda * ce
  let nu = lambda * lambda * ge
  let rho = 1 - pi / mu * (pi / nu)
  let isFlat = mu * nu <= 0 || rho <= rounding
  let fromAnchor = pi >= mu * rho
  alongB = isFlat ? 0 : fromAnchor ? 1 : pi / (mu * rho)
  alongD = isFlat ? pi >= 0 : fromAnchor ? 1 + pi / nu : 1 / rho`;

/** `cut` must set g = Σ ω_i (x - P_i x) and ℓ. */
function splitting(
  loop: SetLoop,
  share: number,
  cut: (g: Vector, ell: Scalar) => Step,
): Recipe & { begin: Step } {
  const anchor = new Anchor(loop);
  const state = {
    ...loop.vectors('g', 'e', 'b', 'c'),
    ...loop.scalars('ell', 'lambda', 'alongB', 'alongD'),
    r: anchor.r,
    share,
    rounding: 16 * loop.backend.capabilities.epsilon,
  };
  const step = [
    cut(state.g, state.ell),
    loop.compute({ ...state, solved: anchor.times('inverse', state.g) }, 'e = solved\nb = r - x'),
    loop.compute({ ...state, Rb: anchor.times('R', state.b) }, `c = Rb${HAUGAZEAU}`),
    loop.compute(state, 'x = x + alongB * b - alongD * lambda * e'),
  ];
  // The point enters the next cut, so the start is not free.
  return {
    step,
    begin: anchor.begin,
    beginAnew: loop.task.nearestTo ? loop.compute(state, 'x = r') : [],
    isLowerBound: true,
  };
}

function shareOf({ relaxation = 1 }: { relaxation?: number }): number {
  return checkWithin('relaxation', relaxation, '(0, 1]');
}

export interface SplittingOptions extends SetBlockOptions {
  /** The share of the longest step, λ/L. */
  relaxation?: number;
}

/** Algorithm 14: the nearest point, with no need for exact projections. Ten times the steps gain one digit. */
export function surrogateSplitting(options: SplittingOptions = {}): Method<'sets'> {
  checkOptions(options, [...SET_BLOCK_OPTIONS, 'relaxation']);
  const rule = blockRule(options);
  const share = shareOf(options);
  return setMethod({ id: 'surrogate-splitting', problems: ANY }, (loop) => {
    const sets = loop.terms(loop.task.all);
    const { w, choose, begin } = rule(loop, sets);
    const recipe = splitting(loop, share, (g, ell) => [
      [sets.evaluate(loop.x), sets.measureSquares(), choose, sets.pull(w, g)],
      loop.compute({ ell, w, squares: sets.squares }, 'ell = sum(w * squares)'),
    ]);
    return { ...recipe, begin: [recipe.begin, begin] };
  });
}

/** Algorithm 18: the nearest among the points that minimise Σ ω_i distance_i², for sets that may not meet. */
export function surrogateSplittingInconsistent(
  options: { weights?: Numbers; relaxation?: number } = {},
): Method<'sets'> {
  checkOptions(options, ['weights', 'relaxation']);
  const share = shareOf(options);
  const traits = {
    id: 'surrogate-splitting-inconsistent',
    problems: ['feasibility'],
    forLevelSets: 'surrogateSplitting',
  };
  return setMethod(traits, (loop) => {
    const sets = loop.terms(loop.task.all);
    const w = loop.weights('weights', options.weights, sets.count);
    return splitting(loop, share, (g, ell) => [
      sets.evaluate(loop.x),
      sets.pull(w, g),
      loop.compute({ ell, g }, 'ell = sum(g * g)'),
    ]);
  });
}

const EXTRAPOLATE = `
  let gg = sum(g * g)
  lambda = gg > 0 ? share * ell / gg : 0`;

/** Section IV-D, the extrapolated method of parallel subgradient projections: x ← x + λv, with λ a share of L. */
export function emopsp(options: SplittingOptions = {}): Method<'sets'> {
  checkOptions(options, [...SET_BLOCK_OPTIONS, 'relaxation']);
  const rule = blockRule(options);
  const share = checkWithin('relaxation', options.relaxation ?? 1, '(0, 2)');
  return setMethod({ id: 'emopsp', problems: ANY }, (loop) => {
    const sets = loop.terms(loop.task.all);
    const { w, choose, begin } = rule(loop, sets);
    const state = { ...loop.vectors('g'), ...loop.scalars('ell', 'lambda'), w, squares: sets.squares, share };
    const step = [
      [sets.evaluate(loop.x), sets.measureSquares(), choose, sets.pull(w, state.g)],
      ['ell = sum(w * squares)', EXTRAPOLATE, 'x = x - lambda * g'].map((formula) =>
        loop.compute(state, formula),
      ),
    ];
    return { step, begin, screen: sets.screen };
  });
}
