/**
 * Byrne's CQ step, x ← P_C(x - γ Aᵀ(Ax - P_Q Ax)), in the general form of Huong, "Iterative Methods for Solving the
 * Multiple-Sets Split Feasibility Problem", where each P is an average of strings of projections.
 */

import type { Step } from '../../backend/kernel.js';
import {
  checkChoice,
  checkOptions,
  checkPositive,
  checkWithin,
  type Numbers,
} from '../../common/validate.js';
import type { Treatment } from '../../sets/batches.js';
import type { Method } from '../../solver/contracts.js';
import type { Sequence } from '../../solver/sequence.js';
import { toSequence } from '../../solver/sequence.js';
import { toAnchorWeight } from './anchor.js';
import { type SetLoop, SPLIT, setMethod } from './set-method.js';
import { loadStrings, type Strings } from './strings.js';

export interface CqOptions {
  /**
   * γ: a number; `'fixed'`, which takes it from ‖A‖; `'polyak'`, ρq/‖g‖²; or the paper's `'damped'`, ρq/(‖g‖ + ε)², whose
   * error falls only like 1/√k.
   */
  step?: number | 'fixed' | 'polyak' | 'damped';
  /** ρ, below 4 if each string of the outputs has one set, and otherwise below 2. Default: half that. */
  rho?: Sequence;
  /** ε. Default 0.1. */
  damping?: Sequence;
  /** A cap on γ, which can grow without bound where the sets do not meet. */
  maxStep?: number;
  /** For the sets on x. Default `'simultaneous'`. */
  strings?: Strings;
  /** The same, for the sets of the outputs. */
  outputStrings?: Strings;
  /** One for each string. Default: equal. */
  weights?: Numbers;
  /** The same, for the strings of the outputs. */
  outputWeights?: Numbers;
}

const NAMES = ['step', 'rho', 'damping', 'maxStep', 'strings', 'outputStrings', 'weights', 'outputWeights'];

const ADAPTIVE = `
  let gg = sum(g * g)
  let divisor = (sqrt(gg) + damping) * (sqrt(gg) + damping)
  gamma = gg > 0 ? min(rho * twiceQ / 2 / divisor, longest) : 0`;

interface Preset {
  id: string;
  treatment: Treatment;
  step: 'fixed' | 'polyak';
  /** The fixed step, as a share of 1/L. */
  share?: number;
  /** A step that is given is for weights of 1, and not for ones that add up to 1. */
  unitWeights?: boolean;
  /** Wraps the step. */
  around?: (loop: SetLoop, step: Step) => Step;
}

function generalCq(
  { id, treatment, share = 1, unitWeights, around, ...preset }: Preset,
  options: CqOptions,
): Method<'sets'> {
  checkOptions(options, NAMES);
  const { step: rule = preset.step, maxStep = Infinity } = options;
  if (typeof rule === 'number') checkPositive('step', rule);
  else checkChoice('step', rule, ['fixed', 'polyak', 'damped']);
  const longest = checkWithin('maxStep', maxStep, '(0, ∞]');
  const rhoBelow = (most: number): ((k: number) => number) =>
    toSequence('rho', options.rho ?? most / 2, `(0, ${most})`);
  rhoBelow(4);
  const dampingAt = toSequence('damping', options.damping ?? 0.1, '(0, ∞]');

  const forLevelSets = treatment === 'exact' ? 'relaxedCq or stringAveragedRelaxedCq' : undefined;
  return setMethod({ id, problems: SPLIT, forLevelSets }, async (loop) => {
    const { task, x } = loop;
    const C = loadStrings(loop, [task.own], treatment, options);
    const Q = loadStrings(loop, task.outputs, treatment, options);
    const { g, z } = loop.vectors('g', 'z');
    const gamma = loop.backend.scalar();
    let length: Step = [];
    if (typeof rule === 'number') loop.backend.write(gamma, [unitWeights ? rule * Q.terms.count : rule]);
    else if (rule === 'fixed')
      loop.backend.write(gamma, [
        share / (Math.max(0, ...new Set(await loop.squaredNorms(task.outputs))) || 1),
      ]);
    else {
      const rho = loop.sequence(rhoBelow(Q.isSimultaneous ? 4 : 2));
      const damping = rule === 'damped' ? loop.sequence(dampingAt) : 0;
      const state = { ...loop.scalars('twiceQ'), g, gamma, rho, longest, damping };
      const squares = { eta: Q.weights, squares: Q.terms.squares };
      length = [
        Q.terms.measureSquares(),
        loop.compute({ ...state, ...squares }, 'twiceQ = sum(eta * squares)'),
        loop.compute(state, ADAPTIVE),
      ];
    }
    const step = [
      [C.terms.linearise(x), Q.terms.evaluate(x), Q.terms.pull(Q.weights, g), length],
      loop.compute({ z, gamma, g }, 'z = x - gamma * g'),
      loop.project(C.terms, C.weights, z, x),
    ];
    return { step: around?.(loop, step) ?? step, screen: Q.terms.screen };
  });
}

/** Byrne's method, with the step 1/‖A‖². */
export function cq(options: CqOptions = {}): Method<'sets'> {
  return generalCq({ id: 'cq', treatment: 'exact', step: 'fixed' }, options);
}

/** Yang's method: the same with an outer half-space for each set. `step: 'polyak'` gives that of López et al. */
export function relaxedCq(options: CqOptions = {}): Method<'sets'> {
  return generalCq({ id: 'relaxed-cq', treatment: 'half-spaces', step: 'fixed' }, options);
}

/** Scheme 1. It needs no ‖A‖. */
export function stringAveragedCq(options: CqOptions = {}): Method<'sets'> {
  return generalCq({ id: 'string-averaged-cq', treatment: 'exact', step: 'polyak' }, options);
}

/** Scheme 2, with half-spaces that are built once a step, at x and Ax. */
export function stringAveragedRelaxedCq(options: CqOptions = {}): Method<'sets'> {
  return generalCq({ id: 'string-averaged-relaxed-cq', treatment: 'half-spaces', step: 'polyak' }, options);
}

/** Buong's method. Strings halve the range of the step. */
export function stringAveragedCqFixed(options: CqOptions = {}): Method<'sets'> {
  return generalCq(
    { id: 'string-averaged-cq-fixed', treatment: 'exact', step: 'fixed', share: 0.5 },
    options,
  );
}

/** The method of Reich et al., which adds up the pulls of the outputs. */
export function multiOutputCq(options: CqOptions = {}): Method<'sets'> {
  return generalCq({ id: 'multi-output-cq', treatment: 'exact', step: 'fixed', unitWeights: true }, options);
}

export interface ViscosityOptions extends CqOptions {
  /** The factor of the contraction f(x) = c x, from 0 and below 1. Default 0.975. */
  contraction?: number;
  /** v. Default 1/(10k). */
  anchorWeight?: Sequence;
}

/** x ← v f(x) + (1 - v) times the step of `multiOutputCq`. */
export function multiOutputViscosity(options: ViscosityOptions = {}): Method<'sets'> {
  checkOptions(options, [...NAMES, 'contraction', 'anchorWeight']);
  const { contraction = 0.975, anchorWeight = (k: number) => 1 / (10 * k), ...rest } = options;
  const c = checkWithin('contraction', contraction, '[0, 1)');
  const vAt = toAnchorWeight(anchorWeight);
  const around = (loop: SetLoop, step: Step): Step => {
    const state = { ...loop.vectors('old'), v: loop.sequence(vAt), c };
    return [loop.compute(state, 'old = x'), step, loop.compute(state, 'x = x + v * (c * old - x)')];
  };
  return generalCq(
    { id: 'multi-output-viscosity', treatment: 'exact', step: 'fixed', unitWeights: true, around },
    rest,
  );
}
