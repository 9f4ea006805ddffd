/**
 * The least μ >= 0 at which a falling function φ is no longer positive, found without a read-back. Where φ is g·u(μ) - β
 * and u(μ) minimises a model plus μ g·u over a set, this is the minimum over that set cut by a half-space.
 */
import type { Backend } from '../../backend/backend.js';
import { type Step, when } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { limitsOf } from '../../kernels/limits.js';

/** Work that takes a number of passes which only the device knows. */
export interface Errand {
  readonly start: Step;
  /** One pass. The one that completes the work also runs `after`. */
  pursue(after: Step): Step;
}

export function atOnce(start: Step): Errand {
  return { start, pursue: (after) => after };
}

export interface Trial {
  /** Works out u(μ). */
  readonly response: Errand;
  /** Sets φ, and the sum of the sizes of its terms. */
  measure(phi: Scalar, size: Scalar): Step;
  /** Where u(μ) jumps across the root, u ends as the blend of both sides at which φ is 0. */
  readonly u: Vector;
  /** The model, if it is linear. Then φ is a staircase, and the search crosses the tangents of the dual function. */
  readonly cost?: Vector;
  /** The largest μ. */
  readonly most?: number;
}

/** The first μ is not quite 0, so that ties in the model fall to the side that lowers φ. */
const START = `
  mu = 1e-30
  trials = 0
  isClosed = 0
  guess = guess > 0 ? guess : 1`;

/** μ grows until the root is bracketed. Then come secants, with the Illinois rule for an end that stays. */
const JUDGE = `
  low = phi > 0 ? u : low
  high = phi > 0 ? high : u
  let rise = sum(cost * (high - low))
  let isLow = phi > 0
  let isRepeat = isLinear && isClosed && phi == (isLow ? phiLow : phiHigh)
  stays = isClosed && isLow == wasLow ? stays + 1 : 0
  wasLow = isLow
  pullLow = isLow ? phi : stays > 0 ? pullLow / 2 : pullLow
  pullHigh = !isLow ? phi : stays > 0 ? pullHigh / 2 : pullHigh
  phiLow = isLow ? phi : phiLow
  phiHigh = isLow ? phiHigh : phi
  muLow = isLow ? mu : muLow
  muHigh = isLow ? muHigh : mu
  isClosed = isClosed || !isLow
  trials = trials + 1
  let isMet = !(abs(phi) > noise * size) || (trials == 1 && !isLow)
  isBeyond = !isClosed && !isMet && mu >= most
  let isNarrow = isClosed && muHigh - muLow <= noise * muHigh
  isFound = isMet || isRepeat || isBeyond || isNarrow || trials >= mostTrials
  goesOn = !isFound
  blends = isClosed && !isMet
  share = blends ? phiLow / (phiLow - phiHigh) : 0
  let secant = muLow + (muHigh - muLow) * (stays > 2 ? 0.5 : pullLow / (pullLow - pullHigh))
  let inside = clamp(isLinear ? rise / (phiLow - phiHigh) : secant, muLow, muHigh)
  guess = isFound && trials > 1 && !isBeyond ? mu : guess
  mu = isFound ? mu : isClosed ? inside : min(trials == 1 ? guess : trials * trials * mu, most)`;

const MOST_TRIALS = 200;
/** Its square fits f32, with room for the data. */
const LARGEST_ROOT = 1e15;

export interface RootSearch extends Errand {
  /** Set if φ is still positive at the largest μ. */
  readonly isBeyond: Scalar;
}

/** Each search begins near the last root. */
export function rootSearch(backend: Backend, mu: Scalar, trial: Trial): RootSearch {
  const { response, u, cost, most = LARGEST_ROOT } = trial;
  const state = {
    ...{ mu, u, most, cost: cost ?? 0, isLinear: cost ? 1 : 0, mostTrials: MOST_TRIALS },
    ...limitsOf(backend),
    ...vectors(backend, u.length, 'low', 'high'),
    ...scalars(backend, 'phi', 'size', 'guess', 'trials', 'stays', 'wasLow', 'share'),
    ...scalars(backend, 'phiLow', 'phiHigh', 'muLow', 'muHigh', 'pullLow', 'pullHigh'),
    ...scalars(backend, 'isClosed', 'isBeyond', 'isFound', 'goesOn', 'blends'),
  };
  const blend = compute(backend, state, 'u = blends ? low + share * (high - low) : u');
  return {
    isBeyond: state.isBeyond,
    start: [compute(backend, state, START), response.start],
    pursue: (after) =>
      response.pursue([
        trial.measure(state.phi, state.size),
        compute(backend, state, JUDGE),
        when(state.goesOn, response.start),
        when(state.isFound, [blend, after]),
      ]),
  };
}
