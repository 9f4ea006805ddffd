/** Dvurechensky, Ostroukhov, Safin, Shtern and Staudigl, "Self-Concordant Analysis of Frank-Wolfe Algorithms". */

import { InputError } from '../../common/errors.js';
import {
  checkChoice,
  checkNonNegative,
  checkOptions,
  checkPositive,
  checkWithin,
} from '../../common/validate.js';
import { scalars } from '../../kernels/allocate.js';
import type { Method } from '../../solver/contracts.js';
import { betweenVertices, towardsMinimiser, withinRadius } from './directions.js';
import { type FrankWolfeState, frankWolfeMethod } from './state.js';
import { ANALYTIC_STEP, analytic, backtracking, lineSearch } from './step-rules.js';

export interface ConcordanceOptions {
  /** The constant of self-concordance: |φ'''| <= M φ''^(3/2) along all lines. Default: f's own. */
  M?: number;
}

function checkConcordance(options: ConcordanceOptions, others: readonly string[] = []): number | undefined {
  checkOptions(options, ['M', ...others]);
  return options.M === undefined ? undefined : checkNonNegative('M', options.M);
}

function concordanceOf({ task }: FrankWolfeState): number {
  const M = task.f.concordance();
  if (M < Infinity) return M;
  throw new InputError(
    'M',
    'must be given, as f has no known constant of self-concordance; fwScBacktracking needs none',
  );
}

/** Algorithm 1: α = 2/(k + offset) for k = 0, 1, ..., with an `offset` of 2 by default. It may leave the domain of f. */
export function fwStandard(options: { offset?: number } = {}): Method<'minimize'> {
  checkOptions(options, ['offset']);
  const offset = checkWithin('offset', options.offset ?? 2, '[2, ∞)');
  return frankWolfeMethod('fw-standard', (walk) => {
    const rate = walk.queue.sequence((k) => 2 / (k - 1 + offset));
    // Once outside the domain it stays there, for the check to see.
    const isOutside = walk.backend.scalar();
    const choose = walk.compute({ rate, isOutside }, 'alpha = isOutside || !(terms < huge) ? 0 : rate');
    return walk.iteration(towardsMinimiser(walk), () => ({ choose, isOutside }));
  });
}

/** α is the least point of f on the way to the minimiser. */
export function fwLineSearch(options: Record<string, never> = {}): Method<'minimize'> {
  checkOptions(options, []);
  return frankWolfeMethod('fw-line-search', (walk) =>
    walk.iteration(towardsMinimiser(walk), (restriction) => lineSearch(walk, restriction)),
  );
}

/** Algorithm 2, Variant 1. f never rises, and none of its values is needed. */
export function fwScAnalytic(options: ConcordanceOptions = {}): Method<'minimize'> {
  const M = checkConcordance(options);
  return frankWolfeMethod('fw-sc-analytic', (walk) =>
    walk.iteration(towardsMinimiser(walk), (restriction) =>
      analytic(walk, restriction, M ?? concordanceOf(walk)),
    ),
  );
}

export interface BacktrackingOptions {
  /** γ_d: the estimate of the curvature may fall by this factor at each step. Default 0.9. */
  shrink?: number;
  /** γ_u: it grows by this one after a failed trial. Default 2. */
  grow?: number;
}

/** Algorithm 2, Variant 2. It needs neither a constant nor a Hessian. */
export function fwScBacktracking(options: BacktrackingOptions = {}): Method<'minimize'> {
  checkOptions(options, ['shrink', 'grow']);
  const shrink = checkWithin('shrink', options.shrink ?? 0.9, '(0, 1]');
  const grow = checkWithin('grow', options.grow ?? 2, '(1, ∞)');
  return frankWolfeMethod('fw-sc-backtracking', (walk) =>
    walk.iteration(towardsMinimiser(walk), (restriction) =>
      backtracking(walk, restriction, { shrink, grow }),
    ),
  );
}

/** Variant 1's step, from the worst vertex in use to the best. Not in the paper. With no known M, it searches the line. */
export function fwScPairwise(options: ConcordanceOptions = {}): Method<'minimize'> {
  const given = checkConcordance(options);
  return frankWolfeMethod('fw-sc-pairwise', (walk) => {
    const M = given ?? walk.task.f.concordance();
    return walk.iteration(betweenVertices(walk), (restriction) =>
      M < Infinity ? analytic(walk, restriction, M) : lineSearch(walk, restriction),
    );
  });
}

export interface LlooOptions extends ConcordanceOptions {
  /** A lower bound on the Hessian's eigenvalues, wherever f is below its first value. Default: found by trial. */
  sigma?: number;
  /** `'proved'`, the default, is r₀√c. `'printed'` is r₀c, which is often faster, but may shrink past the solution. */
  radius?: 'proved' | 'printed';
}

/** The method promises that f - f* <= c gap₀. */
const LLOO_STEP = `
  ${ANALYTIC_STEP}
  let promise = c * gap0
  alpha = (promise < curvature ? promise / curvature : 1) / (1 + e)
  c = c * exp(-alpha / 2)`;

/** The first σ is the curvature along the first direction. It was too large if a safe step gains more than the promise allows. */
const REVISE_SIGMA = `
  let isBroken = safe * gain / 2 > promise
  sigma = sigma == 0 ? (vv > 0 ? curvature / vv : 0) : isBroken ? sigma / 4 : sigma
  alpha = isBroken ? safe : alpha
  c = isBroken ? min(64 * c, 1) : c`;

/** Algorithm 4 on a simplex. Its rate is linear. */
export function fwScLloo(options: LlooOptions = {}): Method<'minimize'> {
  const M = checkConcordance(options, ['sigma', 'radius']);
  const given = options.sigma === undefined ? 0 : checkPositive('sigma', options.sigma);
  const isPrinted = checkChoice('radius', options.radius ?? 'proved', ['proved', 'printed']) === 'printed';
  const radius = `r = sigma > 0 ? sqrt(6 * gap0 / sigma) * ${isPrinted ? 'c' : 'sqrt(c)'} : sqrt(huge)`;
  return frankWolfeMethod('fw-sc-lloo', (walk) => {
    const own = scalars(walk.backend, 'r', 'c', 'gap0', 'sigma');
    const direction = withinRadius(walk, own.r);
    const operands = { ...own, given, M: M ?? concordanceOf(walk) };
    const run = (...lines: string[]) => walk.compute(operands, lines.join('\n'));
    return walk.iteration(direction, (restriction) => ({
      begin: run('let gap = sum(g * (x - s))', 'gap0 = max(gap, 0)', 'c = 1', 'sigma = given', radius),
      choose: [
        restriction.addCurvature(walk.numbers.curvature),
        run(LLOO_STEP, given ? '' : REVISE_SIGMA, radius),
      ],
    }));
  });
}
