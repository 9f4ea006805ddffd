/**
 * Suparatulatorn, Cholamjiak, Gibali and Mouktonglang, "A Parallel Tseng's Splitting Method for Solving Common
 * Variational Inclusion Applied to Signal Recovery Problems". Each pair takes Tseng's step from r, with a step length
 * of its own, and the one that goes farthest counts: u⁺ = a φ(u) + (1 - a - b) u + b t.
 */

import { type Step, when } from '../../backend/kernel.js';
import { toEntries } from '../../common/entries.js';
import {
  checkChoice,
  checkOptions,
  checkPositive,
  checkWithin,
  isArray,
  type Numbers,
  toFinite,
} from '../../common/validate.js';
import { affineMap } from '../../functions/maps/affine-map.js';
import { type MapInput, toMap } from '../../functions/maps/own-map.js';
import type { VectorMap } from '../../functions/maps/vector-map.js';
import { checkDimensions } from '../../functions/proximable/terms.js';
import { scalars, upload } from '../../kernels/allocate.js';
import { limitsOf } from '../../kernels/limits.js';
import type { InclusionTask } from '../../problems/variational/task.js';
import type { Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import type { Sequence } from '../../solver/sequence.js';
import { toSequence } from '../../solver/sequence.js';
import { Workspace } from '../../solver/workspace.js';
import { LoadedPair } from './loaded-pair.js';

export interface TsengOptions {
  /** The first step of each pair. Without it, that comes from F's slope, and a step that overshoots is taken again. */
  firstStep?: number;
  /** λ, between 0 and 1: a step is cut to this over the slope of F that it met. Default 0.95. */
  safety?: number;
  /** The factor by which a step may grow again. Default 1, as in the paper. */
  grow?: number;
  /** a. Default 1/(k + 1), which picks out one solution, but leaves an error of about 1/k. */
  anchorWeight?: Sequence;
  /** `'resolvent'` gives the last resolvent in place of u. It lies in that G's domain, and has its zeros. */
  output?: 'last' | 'resolvent';
}

export interface ContractionOptions {
  /** φ: a point, whose projection onto the solutions is then the limit, or a contraction. Default 0. */
  anchor?: number | Numbers | MapInput;
}

export interface BlendOptions {
  /** b, as a share of 1 - a. Default 0.99. */
  relaxation?: Sequence;
}

export interface InertiaOptions {
  /** The longest that the inertial term may be. Default 1/(k + 1)^1.1. */
  inertia?: Sequence;
  /** The point before the start. Default: the start. */
  previous?: Numbers;
}

type InertialTsengOptions = TsengOptions & ContractionOptions & BlendOptions & InertiaOptions;

const OPTIONS = ['firstStep', 'safety', 'grow', 'anchorWeight', 'output'];

/** Algorithm 3. With no `anchor`, a is 0 by default, which finds some solution fast. */
export function parallelInertialTseng(options: InertialTsengOptions = {}): Method<'monotone'> {
  checkOptions(options, [...OPTIONS, 'anchor', 'relaxation', 'inertia', 'previous']);
  const anchorWeight = options.anchorWeight ?? (options.anchor === undefined ? 0 : undefined);
  return tseng('parallel-inertial-tseng', { ...options, anchorWeight });
}

/** Algorithm 1, due to Gibali and Thong. Its limit is the solution of least norm. */
export function mannTseng(options: TsengOptions & BlendOptions = {}): Method<'monotone'> {
  checkOptions(options, [...OPTIONS, 'relaxation']);
  return tseng('mann-tseng', { ...options, inertia: 0 });
}

/** Algorithm 2, due to Gibali and Thong. */
export function viscosityTseng(options: TsengOptions & ContractionOptions = {}): Method<'monotone'> {
  checkOptions(options, [...OPTIONS, 'anchor']);
  return tseng('viscosity-tseng', { ...options, inertia: 0, relaxation: 1 });
}

const INERTIA = `
  let dd = sum((u - uOld) * (u - uOld))
  xi = dd > 0 ? min(longest / sqrt(dd), 0.25) : 0
  farthest = -1
  accepted = 1`;

/** A difference within rounding would cut the step for good. Where F(r) is not finite, no step would do. */
const CORRECT = `
  let D = Fs - Fr
  t = s - step * D
  let DD = sum(D * D)
  let ee = sum((r - s) * (r - s))
  let rr = sum(r * r)
  let FF = sum(Fr * Fr)
  let far = sum((t - r) * (t - r))
  isFarthest = !(far <= farthest)
  farthest = isFarthest ? far : farthest
  let allowed = DD > 0 ? safety * sqrt(ee / DD) : huge
  let isClear = !(ee <= 625 * noise * noise * rr)
  let isTooLong = sIsOutside || (isClear && !(step * step * DD <= ee))
  let isHopeless = rIsOutside || !(FF < huge)
  let overshoots = firstStep == 0 && isTooLong && !isHopeless && step > 1 / huge
  let isInside = !rIsOutside && !sIsOutside
  accepted = accepted && !overshoots && isInside
  step = overshoots ? step / 2 : isClear && isInside ? min(grow * step, allowed) : step`;

const BLEND = `
  uOld = u
  u = a * phi + (1 - a) * (u + share * (best - u))`;

function tseng(id: string, settings: InertialTsengOptions): Method<'monotone'> {
  const { previous, relaxation = 0.99 } = settings;
  const { anchorWeight = (k) => 1 / (k + 1), inertia = (k) => (k + 1) ** -1.1 } = settings;
  const aAt = toSequence('anchorWeight', anchorWeight, '[0, 1)');
  const shareAt = toSequence('relaxation', relaxation, '(0, 1]');
  const longestAt = toSequence('inertia', inertia, '[0, ∞)');
  const constants = {
    firstStep: settings.firstStep === undefined ? 0 : checkPositive('firstStep', settings.firstStep),
    safety: checkWithin('safety', settings.safety ?? 0.95, '(0, 1)'),
    grow: checkWithin('grow', settings.grow ?? 1, '[1, 2]'),
  };
  const givesResolvent = checkChoice('output', settings.output ?? 'last', ['last', 'resolvent']) !== 'last';
  const anchor = toAnchor(settings.anchor ?? 0);
  return {
    id,
    problems: ['inclusion', 'variationalInequality', 'saddlePoint'],
    cpuOnlyFor: () => anchor.cpuOnly,
    start(task: InclusionTask, backend) {
      const { size } = task;
      checkDimensions({ anchor }, size);
      const space = new Workspace(task, backend);
      const points = space.vectors('u', 'uOld', 'r', 'Fr', 's', 'Fs', 't', 'best', 'resolvent', 'phi');
      const { u, r, Fr, s, Fs, t, resolvent, phi } = points;
      const reported = givesResolvent ? resolvent : u;
      const queue = new DeviceLoop(backend, reported, 2 * task.work);
      const [a, share, longest] = [aAt, shareAt, longestAt].map((at) => queue.sequence(at));
      const state = {
        ...{ ...points, ...constants, ...limitsOf(backend), a, share, longest, reported },
        ...scalars(
          backend,
          'xi',
          'farthest',
          'isFarthest',
          'slope',
          'isAnew',
          'accepted',
          'rIsOutside',
          'sIsOutside',
        ),
        before: previous === undefined ? reported : upload(backend, toFinite('previous', previous, size)),
      };
      const run = (formula: string, more = {}): Step => space.compute({ ...state, ...more }, formula);
      const branches = task.pairs.map((pair) => {
        const loaded = new LoadedPair(backend, size, pair);
        const step = backend.scalar();
        const probe = loaded.probe({ x: u, Fx: Fr, near: s, Fnear: Fs }, state.slope);
        return {
          begin: [probe, run('step = isAnew && firstStep > 0 ? firstStep : safety / slope', { step })],
          step: [
            [
              loaded.apply(r, Fr, state.rIsOutside),
              run('t = r - step * Fr', { step }),
              loaded.prox(t, step, s),
            ],
            [loaded.apply(s, Fs, state.sIsOutside), run(CORRECT, { step })],
            when(state.isFarthest, run('best = t\nresolvent = s')),
          ],
        };
      });
      return queue.iteration({
        accepted: constants.firstStep ? undefined : state.accepted,
        beginAnew: run('isAnew = 1'),
        begin: [
          run('uOld = isAnew ? before : reported\nu = reported'),
          branches.map(({ begin }) => begin),
          run('isAnew = 0'),
        ],
        step: [
          [run(INERTIA), run('r = u + xi * (u - uOld)'), branches.map(({ step }) => step)],
          when(state.accepted, [anchor.load(backend, size).apply(u, phi), run(BLEND)]),
        ],
      });
    },
  };
}

function toAnchor(given: number | Numbers | MapInput): VectorMap {
  const isPoint = typeof given === 'number' || isArray(given);
  return isPoint ? affineMap({ b: toEntries('anchor', given) }) : toMap('anchor', given);
}
