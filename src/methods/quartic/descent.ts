/**
 * Dragomir and Nesterov, "Convex Quartic Problems: Homogenized Gradient Method and Preconditioning". Projected gradient
 * steps on g = √ρ over {y in K: c·y = 1}, whose minimiser is a multiple of that of ρ(x) - c·x. One pass is one trial.
 */

import type { Backend } from '../../backend/backend.js';
import { type Step, when } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { dot, norm, scaledBy } from '../../common/vectors.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute, store } from '../../kernels/compute.js';
import { limitsOf } from '../../kernels/limits.js';
import {
  type Accuracy,
  type AccuracyState,
  repeatWhile,
  writeAccuracy,
} from '../../numerics/iterative/inner-loop.js';
import { squaredNormBound } from '../../numerics/iterative/norm.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import type { Cone } from '../../problems/quartic/cone.js';
import type { QuarticForm } from '../../problems/quartic/forms.js';
import type { Preconditioning } from './preconditioning.js';
import { loadSlice } from './slice.js';

/** Whether an accepted step ends a run of momentum, and whether that run is then undone. */
const RESTARTS: Record<Acceleration, string> = {
  none: 'ends = 1 \n reverts = 0',
  nesterov: 'ends = 0 \n reverts = 0',
  doubling: `
    ends = k + 1 >= period
    reverts = ends && rhoNew > (1 + max(1e-14, noise)) * rhoKept`,
  adaptive: `
    k = accepted && turn > 0 ? 0 : k
    ends = 0
    reverts = 0`,
};

export type Acceleration = 'none' | 'nesterov' | 'doubling' | 'adaptive';

export interface Setting {
  readonly acceleration: Acceleration;
  /** Without it, L = 6β. */
  readonly lineSearch: boolean;
  readonly form: QuarticForm;
  readonly cone: Cone;
  readonly frame: Preconditioning;
}

const START = `
  rhoKept = sum(q * q)
  L = clamp(L, least, most)
  k = 0
  period = 1
  accepted = 1
  passes = 0
  first = -1
  running = 1`;

/** R is the gradient of ρ - c·x at the best multiple of z. It is ∇g / 2g, less a multiple of c that the projection ignores. */
const RESIDUAL = 'R = rho > 1 / huge ? slope / rho - c : 0';

const MEASURE = `
  d = next - z
  dd = sum(d * d)
  zz = sum(z * z)
  turn = sum(d * (y - next))`;

/** g(z + d) <= g(z) + ∇g·d + L ‖d‖² / 2, in a form that does not cancel. q(z + d) = q + 2b + e. */
const JUDGE = (restart: string): string => `
  let change = 2 * b + e
  let curvature = sum(2 * q * e + change * change)
  let rise = sum(change * (2 * q + change))
  let rhoNew = sum((q + change) * (q + change))
  let climb = g > 0 ? rise / (g + sqrt(rhoNew)) : 0
  accepted = found && (curvature - climb * climb <= L * dd * g || L >= most)
  error = g > 0 ? L * sqrt(dd) / (2 * g) : 0
  isTiny = dd <= noise * noise * zz
  L = !found ? L : !accepted ? min(2 * L, most) : isTiny ? L : max(L / 2, least)
  ${restart}
  momentum = ends ? 0 : k / (k + 3)
  rhoKept = accepted && ends && !reverts ? rhoNew : rhoKept
  period = accepted && ends ? min(2 * period, huge) : period
  k = !accepted ? k : ends ? 0 : k + 1`;

/** For `solve`. It follows the move, which clearing `running` would skip. */
const STOP = `
  first = accepted && first < 0 ? error : first
  passes = passes + 1
  running = !(accepted && (isTiny || error <= max(absolute, relative * first))) && passes < mostPasses`;

/** For the points, and for their images under A. */
const MOVE = (next: string): string => `
  let target = reverts ? kept : ${next}
  z = target + momentum * (target - y)
  y = target
  kept = ends ? target : kept`;

export class Descent {
  readonly y: Vector;
  readonly accepted: Scalar;
  /** Starts from y. */
  readonly begin: Step;
  /** Makes `begin` start the search for L afresh. */
  readonly forget: Step;
  readonly pass: Step;
  /** The images follow by sums, and gather rounding until this runs. */
  readonly refresh: Step;
  private readonly state: AccuracyState & Record<'running' | 'mostPasses', Scalar> & { c: Vector };
  private readonly stop: Step;
  private bound: { begin(): void; pass(): void } | undefined;

  static async load(backend: Backend, setting: Setting, pause: Pause): Promise<Descent> {
    const { form, frame } = setting;
    const A = frame.load(backend, form.A);
    const beta = frame.beta ?? (await squaredNormBound(backend, A, form.A.rows, form.A.cols, pause));
    return new Descent(backend, setting, A, beta || 1);
  }

  private constructor(
    private readonly backend: Backend,
    private readonly setting: Setting,
    A: DeviceMap,
    beta: number,
  ) {
    const { form, cone, acceleration, lineSearch } = setting;
    const limits = limitsOf(backend);
    const state = {
      ...{ ...limits, most: 6 * beta, least: 6 * beta * (lineSearch ? limits.noise ** 2 : 1) },
      ...vectors(backend, form.A.cols, 'c', 'y', 'z', 'kept', 'R', 'v', 'next', 'd'),
      ...vectors(backend, form.terms, 'q', 'b', 'e'),
      ...scalars(backend, 'L', 'rho', 'g', 'dd', 'zz', 'turn', 'accepted', 'error', 'isTiny'),
      ...scalars(backend, 'k', 'momentum', 'period', 'ends', 'reverts', 'rhoKept'),
      ...scalars(backend, 'absolute', 'relative', 'slope', 'first', 'passes', 'mostPasses', 'running'),
    };
    const images = vectors(backend, form.A.rows, 'y', 'z', 'kept', 'd', 'w');
    const { pair, spread } = form.load(backend);
    const slice = loadSlice(backend, cone, { c: state.c, v: state.v, out: state.next });
    const run = (formula: string, more = {}): Step =>
      compute(backend, { ...state, found: slice.found, ...more }, formula);
    const { q, b, e, accepted } = state;

    this.y = state.y;
    this.accepted = accepted;
    this.state = state;
    this.stop = run(STOP);
    this.forget = run('L = most / 2');
    this.begin = [
      [store(A.times(state.y), images.y), run('z = y \n kept = y'), run('z = y \n kept = y', images)],
      [pair(images.y, images.y, q), run(START), slice.begin],
    ];
    this.refresh = [store(A.times(state.y), images.y), store(A.times(state.z), images.z)];
    this.pass = [
      when(accepted, [
        [pair(images.z, images.z, q), run('rho = sum(q * q) \n g = sqrt(rho)')],
        [spread(q, images.z, images.w), run(RESIDUAL, { slope: A.transposeTimes(images.w) })],
      ]),
      [run('v = z - 2 * g / L * R'), slice.project, run(MEASURE), store(A.times(state.d), images.d)],
      [pair(images.z, images.d, b), pair(images.d, images.d, e), run(JUDGE(RESTARTS[acceleration]))],
      when(accepted, [run(MOVE('next')), run(MOVE('z + d'), images)]),
    ];
  }

  /** Multiplications in a step, with its usual two trials. */
  get work(): number {
    const { form, frame, cone } = this.setting;
    return 3 * (form.work + frame.work + (cone.set?.work() ?? 0));
  }

  /** Loads c, and gives the first y: a multiple of x if that will do. There is none if the answer is 0. */
  aim(c: Float64Array, x: Float64Array): Float64Array | undefined {
    const { frame, cone } = this.setting;
    const slope = frame.slopeOf(c);
    const pull = cone.nearest(slope);
    const size = norm(pull);
    if (size === 0) return undefined;
    const unit = scaledBy(slope, 1 / size);
    const warm = frame.enter(x);
    this.backend.write(this.state.c, unit);
    const along = dot(unit, warm);
    const isWarm = along > limitsOf(this.backend).noise * norm(warm);
    return isWarm ? scaledBy(warm, 1 / along) : scaledBy(pull, 1 / size);
  }

  /** The direction that y stands for, and its multiple with the least ρ(x) - c·x. That is not finite where ρ is 0. */
  pointOf(y: Float64Array, c: Float64Array): Record<'direction' | 'x', Float64Array> {
    const { frame, form, cone } = this.setting;
    const direction = cone.nearest(frame.leave(y));
    const t = Math.cbrt(Math.max(dot(c, direction), 0)) / Math.cbrt(4 * form.value(direction));
    return { direction, x: scaledBy(direction, t) };
  }

  /** The x with the least ρ(x) - c·x, sought from `near`, with the last L. The accuracy is that of the gradient over c. */
  async solve(
    c: Float64Array,
    near: Float64Array,
    accuracy: Accuracy,
    mostPasses: number,
    pause: Pause,
  ): Promise<Float64Array> {
    const { backend, state } = this;
    const start = this.aim(c, near);
    if (!start) return new Float64Array(c.length);
    this.bound ??= {
      begin: backend.bind(this.begin),
      pass: backend.bind(when(state.running, [this.pass, this.stop])),
    };
    backend.write(this.y, start);
    writeAccuracy(backend, state, accuracy);
    backend.write(state.mostPasses, [mostPasses]);
    this.bound.begin();
    await repeatWhile(backend, state.running, this.bound.pass, pause, []);
    return this.pointOf((await backend.read([this.y]))[0], c).x;
  }
}
