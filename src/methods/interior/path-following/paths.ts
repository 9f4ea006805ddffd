/**
 * The schemes of Tran-Dinh, Sun and Lu, "Self-Concordant Inclusions: A Unified Framework for Path-Following
 * Generalized Newton-Type Algorithms". Each yields after a step, and returns when it can do no more.
 */

import { scaledBy } from '../../../common/vectors.js';
import type { Iterate } from '../../../solver/host-loop.js';
import type { PathFollower } from './path-follower.js';

/** A decrement below this leaves nothing to do at one t. */
const CENTRED = 1e-8;
/** With no accuracy given, t falls until the problem's check passes, or to this share of t₀. */
export const LEAST_SHARE = 1e-18;

/** FGN and DGN, until the decrement is at most `enough`. It gives whether it was. */
export async function* atFixedT(
  walker: PathFollower,
  t: number,
  isDamped: boolean,
  enough = CENTRED,
  mostSteps = 1000,
): AsyncGenerator<Iterate, boolean> {
  for (let steps = 0, lambda = 1; steps < mostSteps; steps++) {
    // The next decrement is about the square of the last.
    const delta = Math.max(Math.min(lambda ** 4, 0.05) / 4, CENTRED ** 2);
    lambda = await walker.step(t, { delta, fullUpTo: isDamped ? 0 : Infinity });
    if (Number.isNaN(lambda)) break;
    yield walker.point();
    if (lambda <= enough) return true;
  }
  return false;
}

export interface ShortSteps extends Record<'t0' | 'c' | 'beta' | 'eta', number> {
  readonly adaptive: boolean;
  readonly phase1: 'path' | 'damped';
  readonly polish: boolean;
  /** The last t, from the bound M₀ t on the error. */
  lastT(M0: number): number;
}

/** Algorithm 1. Phase 1 reaches the central path at t₀, and Phase 2 follows it with one full step for each t. */
export async function* shortSteps(walker: PathFollower, settings: ShortSteps): AsyncGenerator<Iterate> {
  const { t0, c, beta, eta } = settings;
  const reach = (b: number): number => c * Math.sqrt(b);
  const theta = (b: number): number => reach(b) / (1 + reach(b));
  const deltaOf = (b: number, cube = (1 + reach(b)) ** 3): number =>
    ((1 - c * c) * b) / (cube * (3 * reach(b) + c * c * b + cube));

  if (settings.phase1 === 'damped') {
    if (!(yield* atFixedT(walker, t0, true, beta))) return;
  } else {
    const zeta = walker.element(t0);
    for (let tau = 1; tau * walker.dualNorm(zeta) > t0 * (beta - eta); ) {
      tau = Math.max(0, tau - (t0 * (theta(eta) - eta)) / walker.dualNorm(zeta));
      const stride = { delta: deltaOf(eta), fullUpTo: 1, shift: scaledBy(zeta, -tau) };
      if (Number.isNaN(await walker.step(t0, stride))) return;
      yield walker.point();
    }
  }

  const a = reach(beta);
  const delta = deltaOf(beta);
  const root = Math.sqrt(walker.nu);
  const lastT = settings.lastT((root + theta(beta) + 2 * delta) / (1 - theta(beta) - delta));
  let t = t0;
  while (t > lastT) {
    const size = settings.adaptive ? walker.dualNorm(walker.position.local.gradient) : root;
    t *= 1 - (a - beta * (1 + a)) / ((1 + a) * size + a);
    if (Number.isNaN(await walker.step(t, { delta, fullUpTo: 1 }))) return;
    yield walker.point();
  }
  if (settings.polish) yield* atFixedT(walker, t, false, CENTRED, 15);
}

const NEAR_PATH = 0.25;
const [FIRST_CENTRING, LATER_CENTRING, MOST_FAILURES] = [1000, 50, 3];

/** Cuts t by `factor`, and centres again. A centring that fails is tried again from the last, with a milder cut. */
export async function* longSteps(
  walker: PathFollower,
  t0: number,
  lastT: number,
  factor: number,
  fullUpTo = NEAR_PATH,
): AsyncGenerator<Iterate> {
  async function* centre(t: number, mostSteps: number): AsyncGenerator<Iterate, boolean> {
    for (let steps = 0; steps < mostSteps; steps++) {
      const lambda = await walker.step(t, { delta: 0.05, fullUpTo });
      if (Number.isNaN(lambda)) break;
      yield walker.point(lambda > NEAR_PATH);
      if (lambda <= NEAR_PATH) return true;
    }
    return false;
  }

  if (!(yield* centre(t0, FIRST_CENTRING))) return;
  for (let t = t0, cut = factor, failures = 0; t > lastT && failures < MOST_FAILURES; ) {
    const centred = walker.position;
    const next = Math.max(cut * t, lastT);
    if (yield* centre(next, LATER_CENTRING)) t = next;
    else {
      walker.position = centred;
      cut = Math.sqrt(cut);
      failures++;
      yield walker.point();
    }
  }
}
