/**
 * Beck and Teboulle's FISTA, with O'Donoghue and Candès's restart, for the least m(d) + g(x + d). It needs no value
 * and no constant, and stays on the back end. One pass is one trial of its search for L.
 */

import type { Backend } from '../../backend/backend.js';
import { type Step, when } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { watchingDomain } from '../../kernels/domain-flag.js';
import { limitsOf } from '../../kernels/limits.js';
import { type Accuracy, type AccuracyState, repeatWhile, writeAccuracy } from './inner-loop.js';
import { nextWeight } from './momentum.js';
import type { Errand } from './root-search.js';

/** out = the u with the least g(u) + Σ (u - z)² / 2t. `t` is one step, or one for each entry. */
export type Prox = (z: Vector, t: Scalar | Vector, out: Vector) => Step;

export interface CompositeModel {
  readonly x: Vector | 0;
  /** The part of ∇m that is constant. Without a `start`, it must be ∇m(0). */
  readonly r: Vector | 0;
  /** The first d. Default 0. */
  readonly start?: Vector;
  /** out = ∇m(d) - r */
  curved(d: Vector, out: Vector): Step;
  /** Then a pass takes one product in place of two. */
  readonly isQuadratic: boolean;
  readonly prox: Prox;
  /** The weights of the norm in which d is measured. Default 1. */
  readonly B?: Vector;
  /** Of the length in the stop rule, from 1 to 3. Default 1. */
  readonly power?: number;
  /** For a whole function, whose curvature varies widely: L keeps a margin of 2, and falls a little at each step. */
  readonly isUneven?: boolean;
  /** A guess at the curvature. Default 1. One that is far too large loses the first steps in the rounding of x. */
  readonly firstL?: number;
}

const START = `
  d = start
  y = start
  gd = 0
  gy = 0
  L = L > 0 && L < huge ? L / 2 : 0.5
  yIsOutside = 0
  theta = 1
  passes = 0
  steps = 0
  running = 1`;

/** s is a true subgradient of g at p, whatever the step was, and e one of the whole model. */
const JUDGE = `
  s = (v - p) / t
  let e = r + gn + s
  let w = n - y
  let ww = sum(B * w * w)
  let nn = sum(B * n * n)
  let pp = sum(B * p * p)
  let ee = sum(e * e / B)
  let en = sum(e * n)
  let curvature = sum((gn - gy) * w)
  let nGn = sum(n * gn)
  let turn = sum(B * w * (n - d))
  let isOutside = yIsOutside || nIsOutside
  let isTiny = ww <= noise * noise * pp && pp < huge && !isOutside
  let isLoose = steps == 0 && passes < 8 && abs(curvature) < L * ww / 64 && !isTiny && !isOutside
  accepted = (curvature <= margin * L * ww && !isLoose && !isOutside) || isTiny
  first = steps == 0 ? L * sqrt(ww) : first
  let allowed = max(max(absolute, relative * first), slope * (power > 2 ? nn * sqrt(nn) : power > 1 ? nn : sqrt(nn)))
  isAccurate = sqrt(ee) <= allowed && en <= nGn / 2
  passes = passes + 1
  steps = steps + accepted
  running = !(accepted && (isAccurate || isTiny)) && passes < mostPasses && L < huge
  isLost = !accepted && (isOutside || !(curvature < huge))
  yIsOutside = 0
  let isRestart = isLost || (accepted && turn < 0)
  let next = ${nextWeight('theta * theta')}
  momentum = isRestart ? 0 : (theta - 1) / next
  theta = isRestart ? 1 : accepted ? next : theta
  L = isLoose ? L / 32 : !accepted ? 2 * L : isRestart ? L / 2 : max(decay * L, 1 / huge)`;

/** A trial that was not finite may come from a y outside the domain, so y falls back to d. */
const MOVE = `
  y = accepted ? n + momentum * (n - d) : isLost ? d : y
  gy = accepted ? gn + momentum * (gn - gd) : isLost ? gd : gy
  d = accepted ? n : d
  gd = accepted ? gn : gd`;

const MOST_PASSES = 5000;

export class Fista {
  /** The last trial x + d, as the prox gave it, and a subgradient of g there. */
  readonly point: Vector;
  readonly subgradient: Vector;
  /** The last d that was accepted, and whether the last trial was. */
  readonly d: Vector;
  readonly accepted: Scalar;
  readonly begin: Step;
  readonly pass: Step;
  private readonly state: AccuracyState & Record<'running' | 'passes' | 'mostPasses' | 'isAccurate', Scalar>;
  private bound: { begin(): void; pass(): void } | undefined;

  constructor(
    private readonly backend: Backend,
    size: number,
    { x, r, start, curved, isQuadratic, prox, B, power = 1, isUneven, firstL }: CompositeModel,
  ) {
    const state = {
      ...{ x, r, start: start ?? 0, B: B ?? 1, power },
      ...{ margin: isUneven ? 0.5 : 1, decay: isUneven ? 0.95 : 1, ...limitsOf(backend) },
      ...vectors(backend, size, 'd', 'y', 'n', 'gd', 'gy', 'gn', 'v', 'p', 's'),
      ...scalars(backend, 'L', 'theta', 'momentum', 'first', 'accepted', 'isLost', 'passes', 'steps'),
      ...scalars(backend, 'absolute', 'relative', 'slope', 'mostPasses', 'isAccurate', 'running'),
      ...scalars(backend, 'yIsOutside', 'nIsOutside'),
      t: B ? backend.vector(size) : backend.scalar(),
    };
    const run = (formula: string): Step => compute(backend, state, formula);
    const watched = (d: Vector, out: Vector, isOutside: Scalar): Step =>
      watchingDomain(backend, isOutside, () => curved(d, out));
    this.point = state.p;
    this.subgradient = state.s;
    this.accepted = state.accepted;
    this.state = state;
    this.d = state.d;
    if (firstL) backend.write(state.L, [firstL]);
    this.begin = [run(START), start ? [curved(state.y, state.gy), run('gd = gy')] : []];
    this.pass = [
      [run('t = 1 / (L * B)'), run('v = x + (y - t * (r + gy))'), prox(state.v, state.t, state.p)],
      [run('n = p - x'), watched(state.n, state.gn, state.nIsOutside), run(JUDGE), run(MOVE)],
      isQuadratic ? [] : when(state.accepted, watched(state.y, state.gy, state.yIsOutside)),
    ];
  }

  /** A solve to the end of the precision, for a caller that stays on the back end too. */
  errand(): Errand {
    const { backend, state } = this;
    const hasEnded = backend.scalar();
    backend.write(state.mostPasses, [MOST_PASSES]);
    const notice = compute(backend, { ...state, hasEnded }, 'hasEnded = !running');
    return {
      start: this.begin,
      pursue: (after) => [when(state.running, this.pass), notice, when(hasEnded, after)],
    };
  }

  /** From the start, with half the last L. It also ends where rounding stops it. */
  async solve(
    accuracy: Accuracy,
    pause: Pause,
    mostPasses = MOST_PASSES,
  ): Promise<{ passes: number; isAccurate: boolean }> {
    const { backend, state } = this;
    this.bound ??= { begin: backend.bind(this.begin), pass: backend.bind(when(state.running, this.pass)) };
    writeAccuracy(backend, state, accuracy);
    backend.write(state.mostPasses, [mostPasses]);
    this.bound.begin();
    const [passes, isAccurate] = await repeatWhile(backend, state.running, this.bound.pass, pause, [
      state.passes,
      state.isAccurate,
    ]);
    return { passes, isAccurate: isAccurate !== 0 };
  }
}
