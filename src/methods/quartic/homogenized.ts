/** The homogenised gradient methods of Dragomir and Nesterov, with each of their preconditioners. */

import type { Backend } from '../../backend/backend.js';
import {
  checkBoolean,
  checkChoice,
  checkOptions,
  checkPositive,
  checkWithin,
} from '../../common/validate.js';
import { axpy, infinityNorm } from '../../common/vectors.js';
import { limitsOf } from '../../kernels/limits.js';
import type { LewisRule } from '../../numerics/dense/lewis-weights.js';
import type { ConvexQuarticTask } from '../../problems/quartic/convex-task.js';
import type { Iteration, Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { type Acceleration, Descent } from './descent.js';
import {
  DAMPED,
  frameOf,
  type Preconditioner,
  type PreconditionerName,
  type Preconditioning,
  toPreconditioner,
} from './preconditioning.js';

export interface HomogenizedOptions {
  /** Default true. Without it the step is the paper's 1 / 6β, which is very cautious. */
  lineSearch?: boolean;
  /** Default `'none'`. The last two are dense, and need a problem with `A` and no `over`. */
  preconditioner?: PreconditionerName;
}

export interface LewisOptions {
  /** Of the weights' logarithms. Default 0.01. */
  accuracy?: number;
  /** Default true. */
  lineSearch?: boolean;
  /** No momentum, momentum with no restarts, or with restarts of either kind. Default `'adaptive'`. */
  acceleration?: Acceleration;
}

/** Algorithm 1. */
export function homogenizedGd(options: HomogenizedOptions = {}): Method<'quartic'> {
  return preconditioned('homogenized-gd', 'none', options);
}

/** With Nesterov's momentum, and no restarts. */
export function homogenizedAgd(options: HomogenizedOptions = {}): Method<'quartic'> {
  return preconditioned('homogenized-agd', 'nesterov', options);
}

/** Algorithm 2, which restarts after 1, 2, 4, ... steps. `'adaptive'` restarts where a step turns back, with no proof. */
export function homogenizedAgdRestart(
  options: HomogenizedOptions & { restart?: 'doubling' | 'adaptive' } = {},
): Method<'quartic'> {
  checkOptions(options, ['lineSearch', 'preconditioner', 'restart']);
  const { restart = 'doubling', ...rest } = options;
  checkChoice('restart', restart, ['doubling', 'adaptive']);
  return preconditioned('homogenized-agd-restart', restart, rest);
}

/** In the norm of Algorithm 3's weights, for a `power` between 1 and 2. Default 1.5. */
export function lewisWeights(options: LewisOptions & { power?: number } = {}): Method<'quartic'> {
  checkOptions(options, [...LEWIS_OPTIONS, 'power']);
  const power = checkWithin('power', options.power ?? 1.5, '(1, 2)');
  return weighted('lewis-weights', options, () => ({ power, isDamped: false }));
}

/** With the power of Corollary 5.10, whose condition number is within `omega` of √n. Default 1.1. */
export function lewisWeightsQuartic(options: LewisOptions & { omega?: number } = {}): Method<'quartic'> {
  checkOptions(options, [...LEWIS_OPTIONS, 'omega']);
  const omega = checkWithin('omega', options.omega ?? 1.1, `(1, ${Infinity})`);
  return weighted('lewis-weights-quartic', options, ({ form, size }) => {
    const spread = Math.log(form.terms / size);
    // With so few terms, uniform weights are within omega already.
    if (!(spread > 2 * Math.log(omega))) return { mostPasses: 0 };
    return { power: (2 * spread) / (spread + 2 * Math.log(omega)), isDamped: false };
  });
}

/** With an update that also converges at the best `power`, which is 2 and the default. It is not in the paper. */
export function lewisWeightsDamped(options: LewisOptions & { power?: number } = {}): Method<'quartic'> {
  checkOptions(options, [...LEWIS_OPTIONS, 'power']);
  const power = checkWithin('power', options.power ?? 2, '(1, 2]');
  return weighted('lewis-weights-damped', options, () => ({ power }));
}

const LEWIS_OPTIONS = ['accuracy', 'lineSearch', 'acceleration'];

function weighted(
  id: string,
  options: LewisOptions,
  rule: (task: ConvexQuarticTask) => Partial<LewisRule>,
): Method<'quartic'> {
  const { accuracy = DAMPED.accuracy, lineSearch, acceleration = 'adaptive' } = options;
  checkPositive('accuracy', accuracy);
  checkChoice('acceleration', acceleration, ['none', 'nesterov', 'doubling', 'adaptive']);
  return homogenized(id, acceleration, lineSearch, (task) => ({ ...DAMPED, accuracy, ...rule(task) }));
}

function preconditioned(
  id: string,
  acceleration: Acceleration,
  options: HomogenizedOptions,
): Method<'quartic'> {
  checkOptions(options, ['lineSearch', 'preconditioner']);
  const preconditioner = toPreconditioner(options.preconditioner ?? 'none');
  return homogenized(id, acceleration, options.lineSearch, () => preconditioner);
}

function homogenized(
  id: string,
  acceleration: Acceleration,
  search: boolean | undefined,
  preconditionerOf: (task: ConvexQuarticTask) => Preconditioner,
): Method<'quartic'> {
  const lineSearch = checkBoolean('lineSearch', search ?? true);
  /** One serves both back ends. */
  const frames = new WeakMap<ConvexQuarticTask, Preconditioning>();
  return {
    id,
    problems: ['convexQuartic'],
    async start(task: ConvexQuarticTask, backend, { pause }) {
      const { form, cone } = task;
      const frame = frames.get(task) ?? (await frameOf(form, cone, preconditionerOf(task), pause));
      frames.set(task, frame);
      const descent = await Descent.load(backend, { form, cone, frame, acceleration, lineSearch }, pause);
      const { y, work, forget, begin, pass, accepted, refresh } = descent;
      const recipe = { begin: [forget, begin], step: pass, accepted, eachWindow: refresh };
      return inUsersTerms(backend, descent, new DeviceLoop(backend, y, work).iteration(recipe));
    },
  };
}

/** The driver sees x, and the loop sees y. */
function inUsersTerms(backend: Backend, descent: Descent, queued: Iteration): Iteration<ConvexQuarticTask> {
  let y: Float64Array;
  return {
    work: queued.work,
    async advance(turn) {
      const { task } = turn;
      const { x: last } = turn.from.candidate;
      if (turn.first) {
        const start = descent.aim(task.c, last);
        if (!start) return { candidate: { x: new Float64Array(task.size) }, steps: 0, stop: 'exhausted' };
        y = start;
      }
      const outcome = await queued.advance({ ...turn, from: { ...turn.from, candidate: { x: y } } });
      const move = infinityNorm(axpy(outcome.candidate.x, -1, y));
      y = outcome.candidate.x;
      // So small a move in a whole window is the rounding of f32.
      const isStill = outcome.steps > 0 && move <= 16 * limitsOf(backend).noise * infinityNorm(y);
      const { direction, x } = descent.pointOf(y, task.c);
      const isFlat = direction.every(Number.isFinite) && !x.every(Number.isFinite);
      return {
        ...outcome,
        candidate: isFlat ? { x: last, rays: [direction] } : { x },
        stop: isStill && backend.capabilities.isSinglePrecision ? 'exhausted' : outcome.stop,
      };
    },
  };
}
