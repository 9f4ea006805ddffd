/**
 * Anchored CQ steps on outer balls: Taddele, Sriwongsa and Kaewkhao, "A Self-adaptive Super Set-relaxed Projection Method
 * for Multiple-sets Split Feasibility Problem with Multiple Output Sets". Without inertia, and with the anchor 0, it is
 * Taddele, Kumam, Gibali and Kumam, "An Outer Quadratic Approximation Method for Solving Split Feasibility Problems".
 */

import { checkNonNegative, checkOptions, checkWithin, type Numbers } from '../../common/validate.js';
import { upload } from '../../kernels/allocate.js';
import { toPoint } from '../../problems/feasibility/geometry.js';
import type { Treatment } from '../../sets/batches.js';
import type { Method } from '../../solver/contracts.js';
import type { Sequence } from '../../solver/sequence.js';
import { toSequence } from '../../solver/sequence.js';
import { type AnchorOptions, anchorOf } from './anchor.js';
import { SPLIT, setMethod } from './set-method.js';

export interface OuterBallOptions extends AnchorOptions {
  /** ρ, between 0 and 2. Default 1. */
  rho?: Sequence;
  /** A floor on ‖G‖² in the step. Default 0. The papers' 1 makes the step cubic in the residual, and very slow. */
  floor?: number;
  /** One for each set on x. Default: equal. */
  weights?: Numbers;
  /** The same, for the sets of the outputs. */
  outputWeights?: Numbers;
}

export interface InertialBallOptions extends OuterBallOptions {
  /** β, from 0 and below 1. Default 0.3. */
  inertia?: number;
  /** ε, which limits the inertial move. Default 1/(k + 1)². */
  inertiaLimit?: Sequence;
  /** The point before the start. Default: the start itself. */
  previous?: Numbers;
}

const NAMES = ['anchor', 'anchorWeight', 'rho', 'floor', 'weights', 'outputWeights'];

const INERTIA = `
  let dd = sum((x - previous) * (x - previous))
  b = dd > 0 ? min(beta, epsilon / max(sqrt(dd), dd)) : beta`;

const LENGTH = `
  let GG = sum(G * G)
  tau = max(floor, GG) > 0 ? rho * F / max(floor, GG) : 0`;

function ballCq(
  id: string,
  treatment: Treatment,
  options: InertialBallOptions,
  usualAnchor?: number,
): Method<'sets'> {
  const { inertia = 0, inertiaLimit = (k: number) => 1 / (k + 1) ** 2 } = options;
  const beta = checkWithin('inertia', inertia, '[0, 1)');
  const epsilonAt = toSequence('inertiaLimit', inertiaLimit, '[0, ∞]');
  const rhoAt = toSequence('rho', options.rho ?? 1, '(0, 2)');
  const floor = checkNonNegative('floor', options.floor ?? 0);
  const anchor = anchorOf(options, usualAnchor);

  return setMethod({ id, problems: SPLIT }, (loop) => {
    const { backend, task, x } = loop;
    const C = loop.terms([task.own], treatment);
    const Q = loop.terms(task.outputs, treatment);
    const alpha = loop.weights('weights', options.weights, C.count);
    const delta = loop.weights('outputWeights', options.outputWeights, Q.count);
    const state = {
      ...loop.vectors('previous', 'y', 'G', 'w'),
      ...loop.scalars('b', 'F', 'tau'),
      ...anchor(loop),
      rho: loop.sequence(rhoAt),
      epsilon: loop.sequence(epsilonAt),
      beta,
      floor,
    };
    const step = [
      beta > 0 ? loop.compute(state, INERTIA) : [],
      loop.compute(state, 'y = x + b * (x - previous)\nprevious = x'),
      [C.linearise(state.y), Q.evaluate(state.y), Q.measureSquares(), Q.pull(delta, state.G)],
      loop.compute({ ...state, delta, squares: Q.squares }, 'F = sum(delta * squares)'),
      loop.compute(state, LENGTH),
      loop.compute(state, 'let moved = y - tau * G\nw = moved + v * (u - moved)'),
      loop.project(C, alpha, state.w, x),
    ];
    const before = options.previous ? upload(backend, toPoint('previous', options.previous, x.length)) : x;
    return { step, begin: loop.compute({ ...state, before }, 'previous = before') };
  });
}

/** Algorithms 1 and 2. With an anchor it tends to the nearest point, and ten times the steps gain one digit. */
export function inertialBallCq(options: InertialBallOptions = {}): Method<'sets'> {
  checkOptions(options, [...NAMES, 'inertia', 'inertiaLimit', 'previous']);
  return ballCq('inertial-ball-cq', 'balls', { ...options, inertia: options.inertia ?? 0.3 });
}

/** It tends to the solution of least norm, as slowly. With `anchorWeight: 0` it finds some solution fast. */
export function outerBallCq(options: OuterBallOptions = {}): Method<'sets'> {
  checkOptions(options, NAMES);
  return ballCq('outer-ball-cq', 'balls', options, 0);
}

/** The same with all moduli taken as 0. */
export function outerHalfspaceCq(options: OuterBallOptions = {}): Method<'sets'> {
  checkOptions(options, NAMES);
  return ballCq('outer-halfspace-cq', 'half-spaces', options, 0);
}
