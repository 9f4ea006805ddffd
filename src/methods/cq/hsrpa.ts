/** Taddele, Kumam, Gebrie and Sitthithakerngkiet, "Half-Space Relaxation Projection Method for Solving Multiple-Set Split Feasibility Problem". */

import { when } from '../../backend/kernel.js';
import { entryOf } from '../../backend/memory.js';
import { checkOptions, checkWithin, type Numbers } from '../../common/validate.js';
import type { Method } from '../../solver/contracts.js';
import type { Sequence } from '../../solver/sequence.js';
import { toSequence } from '../../solver/sequence.js';
import { type AnchorOptions, anchorOf } from './anchor.js';
import { SPLIT, setMethod } from './set-method.js';

export interface HsrpaOptions extends AnchorOptions {
  /** λ₁, the share of the sets on x. Default 0.5. */
  lambda?: number;
  /** β, between 0 and 1. Default 0.9. */
  beta?: Sequence;
  /** ρ. Default 3, or 1.9 with the max step, in proportion to its range. */
  rho?: Sequence;
  /** δ, one for each set of the outputs. Default: equal. */
  outputWeights?: Numbers;
}

/** Ties go to the first set. */
const FARTHEST = [
  'rr = largest(squares)\nrr = max(rr, 0)',
  'first = smallest(squares == rr ? index : count)',
  'chosen = index == first',
];

/** A set of the outputs that holds has τ = ρ/2, and needs no product. */
const HOLDING = `
  let violated = sum(squares > 0 ? delta : 0)
  total = rr > 0 ? (1 - violated) * rho / 2 : 0`;

function hsrpaWith(id: string, options: HsrpaOptions, isMaxStep: boolean): Method<'sets'> {
  checkOptions(options, ['anchor', 'anchorWeight', 'lambda', 'beta', 'rho', 'outputWeights']);
  const lambda = checkWithin('lambda', options.lambda ?? 0.5, '(0, 1)');
  const least = Math.min(lambda, 1 - lambda);
  const usualRho = isMaxStep ? 3.8 * least : (3 * least) / (1 - least);
  const rhoAt = toSequence('rho', options.rho ?? usualRho, '(0, 4)');
  const betaAt = toSequence('beta', options.beta ?? 0.9, '(0, 1)');
  const anchor = anchorOf(options);
  const tau = `
    h = pulled
    let hh = sum(h * h)
    let d = ${isMaxStep ? 'max(rr, hh)' : 'rr + hh'}
    tau = d > 0 ? weight * rho * (ss + rr) / 2 / d : 0
    total = total + tau`;

  return setMethod({ id, problems: SPLIT }, (loop) => {
    const C = loop.terms([loop.task.own]);
    const Q = loop.terms(loop.task.outputs);
    const delta = loop.weights('outputWeights', options.outputWeights, Q.count);
    const state = {
      ...loop.vectors('z', 'r', 'h', 'sumOfH'),
      ...loop.scalars('rr', 'first', 'tau', 'total'),
      ...anchor(loop),
      rho: loop.sequence(rhoAt),
      beta: loop.sequence(betaAt),
      lambda,
    };
    const choice = {
      ...state,
      squares: C.squares,
      index: C.index(),
      count: C.count,
      chosen: loop.backend.vector(C.count),
    };
    // Each τ_j needs the length of its own h_j = Aᵀs_j, so the products cannot be merged.
    const eachSet = Q.eachPull().map((pulled, j) => {
      const ss = entryOf(Q.squares, j);
      const weight = typeof delta === 'number' ? delta : entryOf(delta, j);
      return when(ss, [
        loop.compute({ ...state, pulled, ss, weight }, tau),
        loop.compute(state, 'sumOfH = sumOfH + tau * h'),
      ]);
    });
    const step = [
      loop.compute(state, 'z = x + v * (u - x)\nsumOfH = 0'),
      [
        C.evaluate(state.z),
        C.measureSquares(),
        FARTHEST.map((formula) => loop.compute(choice, formula)),
        C.pull(choice.chosen, state.r),
      ],
      [
        Q.evaluate(state.z),
        Q.measureSquares(),
        loop.compute({ ...state, delta, squares: Q.squares }, HOLDING),
        eachSet,
      ],
      loop.compute(state, 'x = z - beta * (lambda * total * r + (1 - lambda) * sumOfH)'),
    ];
    return { step };
  });
}

/** Algorithms 1 and 2. With an anchor it tends to the nearest point, and ten times the steps gain one digit. */
export function hsrpa(options: HsrpaOptions = {}): Method<'sets'> {
  return hsrpaWith('hsrpa', options, false);
}

/** Equation 38. It is safe only for ρ below 4 min(λ₁, λ₂), which is less than the paper suggests. */
export function hsrpaMaxStep(options: HsrpaOptions = {}): Method<'sets'> {
  return hsrpaWith('hsrpa-max-step', options, true);
}
