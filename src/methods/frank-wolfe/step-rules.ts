/** The ways to choose α, for any direction. φ(α) is f(x + α v). */
import type { LineRestriction } from '../../functions/smooth/line-restriction.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { watchingDomain } from '../../kernels/domain-flag.js';
import type { FrankWolfeState, StepRule } from './state.js';

/** With e = M √φ''/2, the paper's gain / (e (gain + 4e/M²)), in a form that also holds for M = 0. */
export const ANALYTIC_STEP = `
  let e = M / 2 * sqrt(max(curvature, 0))
  let resistance = e * gain + curvature
  let safe = gain > 0 ? (gain < cap * resistance ? gain / resistance : cap) : 0`;

/** Variant 1: the least point of the bound that self-concordance gives. */
export function analytic(walk: FrankWolfeState, restriction: LineRestriction, M: number): StepRule {
  const length = walk.compute({ M }, `${ANALYTIC_STEP}\nalpha = safe`);
  return { choose: [restriction.addCurvature(walk.numbers.curvature), length] };
}

export interface Factors {
  /** γ_d and γ_u: μ may fall by the one from step to step, and grows by the other after a failed trial. */
  readonly shrink: number;
  readonly grow: number;
}

/** The step of the difference that gives the first μ. */
const NUDGE = 1e-3;

/** If the difference leaves the domain or finds no curvature, the first trial is the whole step. */
const FIRST_MU = `
  let squares = sum((nudged - g) * (nudged - g))
  L = sqrt(squares / vv) / alpha
  L = L > 0 && L < huge && !isOutside ? L : gain > 0 ? gain / vv : 1
  decrease = -1`;

const TRY_MU = `
  alpha = gain > 0 ? (gain < cap * mu * vv ? gain / (mu * vv) : cap) : 0
  rise = 0
  excess = 0`;

const GUESS_MU = `
  let guess = decrease > 0 ? gain * gain / (2 * decrease * vv) : 0
  mu = decrease < 0 ? L : max(guess > shrink * L ? min(guess, L) : shrink * L, 1 / huge)
  trials = 0
  ${TRY_MU}`;

const JUDGE_MU = `
  trials = trials + 1
  let passes = excess <= alpha * alpha * mu * vv / 2 && excess < huge / 2
  accepted = passes || trials >= 60
  L = accepted ? min(mu, huge) : L
  decrease = accepted ? (passes ? max(alpha * gain - excess, 0) : 0) : decrease
  let taken = passes ? alpha : 0
  mu = accepted ? mu : grow * mu
  ${TRY_MU}
  alpha = accepted ? taken : alpha`;

/** Variant 2 with Algorithm 3: a search for a μ with φ(α) <= φ(0) - α gain + α² μ ‖v‖²/2. */
export function backtracking(
  walk: FrankWolfeState,
  restriction: LineRestriction,
  factors: Factors,
): StepRule {
  const { backend, numbers, task } = walk;
  const profile = scalars(backend, 'rise', 'excess');
  const own = {
    ...{ ...factors, ...profile, nudge: NUDGE },
    ...scalars(backend, 'L', 'mu', 'decrease', 'trials', 'isOutside'),
    ...vectors(backend, task.size, 'start', 'nudged'),
  };
  const run = (formula: string) => walk.compute(own, formula);
  return {
    begin: [
      run('start = x\nx = x + nudge * v\nalpha = nudge'),
      watchingDomain(backend, own.isOutside, () => restriction.gradient(own.nudged, numbers.alpha)),
      run(`x = start\n${FIRST_MU}`),
    ],
    choose: run(GUESS_MU),
    trial: [restriction.probe(numbers.alpha, profile), run(JUDGE_MU)],
  };
}

const NEWTON_STEP = `
  alpha = gain > 0 ? (gain < cap * curvature ? gain / curvature : cap) : 0
  low = 0
  high = huge
  before = 0
  slopeBefore = -gain
  trials = 0
  rise = 0`;

/** A search that drags on bisects at every other trial. One that gives up takes the last α at which φ still fell. */
const SECANT_STEP = `
  let slope = rise - gain
  let isInside = rise < huge / 2
  let isFound = isInside && (abs(slope) <= max(accuracy * gain, noise * terms) || (alpha == cap && slope < 0))
  low = slope < 0 ? alpha : low
  high = slope < 0 ? high : alpha
  let secant = slope != slopeBefore ? alpha - slope * (alpha - before) / (slope - slopeBefore) : high
  trials = trials + 1
  trustsSecant = isInside && low < secant && secant < high && (trials < 8 || !trustsSecant)
  before = isInside ? alpha : before
  slopeBefore = isInside ? slope : slopeBefore
  accepted = isFound || trials >= 100 || high - low <= accuracy * high
  alpha = isFound ? alpha : accepted ? low : min(trustsSecant ? secant : (low + high) / 2, cap)
  rise = 0`;

/** The root of φ', by a Newton step and then secants within a bracket. It needs no constant. */
export function lineSearch(walk: FrankWolfeState, restriction: LineRestriction): StepRule {
  const { backend, numbers } = walk;
  const own = {
    ...scalars(backend, 'rise', 'low', 'high', 'before', 'slopeBefore', 'trials', 'trustsSecant'),
    accuracy: backend.capabilities.epsilon ** (2 / 3),
  };
  return {
    choose: [restriction.addCurvature(numbers.curvature), walk.compute(own, NEWTON_STEP)],
    trial: [restriction.probe(numbers.alpha, { rise: own.rise }), walk.compute(own, SECANT_STEP)],
  };
}
