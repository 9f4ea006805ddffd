/**
 * The outer loops of Dragomir and Nesterov's section 2. A step minimises ρ_I(x) - c·x, for c = ∇ρ_I - λ ∇F at the last
 * point and a part ρ_I of the form. With the whole form and λ = 1, c = ∇φ, which is the DC algorithm.
 */

import type { Backend } from '../../backend/backend.js';
import { InputError } from '../../common/errors.js';
import {
  checkBoolean,
  checkOptions,
  checkPositive,
  LARGEST_SIZE,
  type Numbers,
  toIndices,
} from '../../common/validate.js';
import { axpy, dot, isRoundingOf } from '../../common/vectors.js';
import type { QuarticForm } from '../../problems/quartic/forms.js';
import type { InverseTask } from '../../problems/quartic/inverse-task.js';
import type { Fit } from '../../problems/quartic/measurements.js';
import type { Method, Turn } from '../../solver/contracts.js';
import { isResting } from '../../solver/device-loop.js';
import type { Iterate } from '../../solver/host-loop.js';
import { hostLoop } from '../../solver/host-loop.js';
import { Descent } from './descent.js';
import {
  frameOf,
  type PreconditionerName,
  type Preconditioning,
  toPreconditioner,
} from './preconditioning.js';
import { sampleOf } from './sample.js';

export interface OuterOptions {
  /** Of the subproblems, found once. Default: `'diagonal'` where the cone allows it. */
  preconditioner?: PreconditionerName;
  /** The residual to which each subproblem is solved. Default: a share of its first. */
  innerTolerance?: number;
}

export interface DcOptions extends OuterOptions {
  /** Extrapolates the point at which φ is linearised, with restarts. It is not in the paper. Default false. */
  accelerated?: boolean;
}

export interface BregmanOptions extends OuterOptions {
  /** The indices of the terms in ρ_I. Default: about 8 for each unknown, or all. */
  sample?: Numbers;
  /** A fixed λ. Default: a search. */
  step?: number;
}

/** Minimises the majorant in which φ is linearised. Where d or M makes φ not convex, it shortens the steps that need it. */
export function quarticDc(options: DcOptions = {}): Method<'quartic'> {
  checkOptions(options, ['preconditioner', 'innerTolerance', 'accelerated']);
  checkBoolean('accelerated', options.accelerated ?? false);
  return outerLoop('quartic-dc', options, (form) => form);
}

/** Gradient steps on F, in the geometry of a sample of its terms. */
export function quarticBregman(options: BregmanOptions = {}): Method<'quartic'> {
  checkOptions(options, ['preconditioner', 'innerTolerance', 'sample', 'step']);
  if (options.step !== undefined) checkPositive('step', options.step);
  const sample =
    options.sample === undefined ? undefined : toIndices('sample', options.sample, LARGEST_SIZE).slice();
  if (sample?.length === 0) throw new InputError('sample', 'must not be empty');
  return outerLoop('quartic-bregman', options, (form) => sampleOf(form, sample));
}

type Options = DcOptions & BregmanOptions;

/** About how many inner steps an outer one takes. */
const USUAL_STEPS = 8;

function outerLoop(
  id: string,
  given: Options,
  partOf: (form: QuarticForm) => QuarticForm,
): Method<'quartic'> {
  const options = { ...given };
  const chosen = options.preconditioner === undefined ? undefined : toPreconditioner(options.preconditioner);
  if (options.innerTolerance !== undefined) checkPositive('innerTolerance', options.innerTolerance);
  /** One serves both back ends. */
  const frames = new WeakMap<InverseTask, Preconditioning>();
  return {
    id,
    problems: ['quadraticInverse'],
    async start(task: InverseTask, backend, { pause }) {
      const form = partOf(task.form);
      const { cone } = task;
      const preconditioner = chosen ?? (cone.isEntrywise ? 'diagonal' : 'none');
      const frame = frames.get(task) ?? (await frameOf(form, cone, preconditioner, pause));
      frames.set(task, frame);
      const setting = { form, cone, frame, acceleration: 'adaptive', lineSearch: true } as const;
      const descent = await Descent.load(backend, setting, pause);
      const work = USUAL_STEPS * descent.work + 3 * task.work;
      const forget = backend.bind(descent.forget);
      return hostLoop(work, (turn: () => Turn<InverseTask>) => {
        forget();
        return steps({ backend, part: form, descent }, options, turn);
      });
    },
  };
}

/** By default a subproblem is left at this share of its first residual. */
const FORCING = 0.3;
const MOST_PASSES = { loose: 400, exact: 10_000 };
const [GROWTH, MOST_FAILURES] = [1.25, 60];

async function* steps(
  { backend, part, descent }: { backend: Backend; part: QuarticForm; descent: Descent },
  { step, accelerated, innerTolerance }: Options,
  turn: () => Turn<InverseTask>,
): AsyncGenerator<Iterate> {
  const { task } = turn();
  const accuracy = innerTolerance ? { absolute: innerTolerance } : { relative: FORCING };
  const mostPasses =
    MOST_PASSES[innerTolerance && !backend.capabilities.isSinglePrecision ? 'exact' : 'loose'];
  // ρ_I is loaded without its factor m / |I|, so λ takes the inverse.
  const share = part.terms / task.form.terms;
  const visit = (x: Float64Array): Place => {
    const fit = task.fitAt(x);
    const mirror = part === task.form ? fit.push : part.gradient(x);
    return { ...fit, gradient: axpy(fit.push, -1, fit.pull), mirror };
  };

  let here = visit(turn().from.candidate.x);
  for (let before = here, lambda = step ?? 1, k = 0, failures = 0; failures < MOST_FAILURES; ) {
    // In this order ∇φ is not lost in the rounding of a far larger ∇ρ.
    const plain = axpy(axpy(here.mirror, -lambda * share, here.push), lambda * share, here.pull);
    const c = axpy(plain, k / (k + 3), axpy(here.pull, -1, before.pull));
    const x = await descent.solve(c, here.x, accuracy, mostPasses, turn().clock.pause);
    const there = visit(x);
    const atPrecisionLimit = isResting(backend, here.x, x) || isRoundingOf(here.x, x);
    if (step === undefined && !isSafe(here, there, lambda * share, task.data.size)) {
      if (atPrecisionLimit && k === 0) return;
      lambda = k > 0 ? lambda : lambda / 2;
      k = 0;
      failures++;
      continue;
    }
    const goesOn = accelerated && lambda === 1 && dot(there.gradient, axpy(x, -1, here.x)) <= 0;
    before = here;
    here = there;
    k = goesOn ? k + 1 : 0;
    failures = 0;
    lambda = step ?? Math.min(GROWTH * lambda, 1);
    yield { x, stop: atPrecisionLimit ? 'precision' : 'check' };
  }
}

interface Place extends Fit {
  /** ∇F and ∇ρ_I */
  readonly gradient: Float64Array;
  readonly mirror: Float64Array;
}

/** The share of ‖d‖² by which rounding may raise F. */
const ROUNDING = 1e-14;

/** F does not rise, and along the step λF bends not much more than ρ_I. That shows where F's own change is rounding. */
function isSafe(from: Place, to: Place, lambda: number, size: number): boolean {
  const move = axpy(to.x, -1, from.x);
  const curvature = (slope: 'gradient' | 'mirror'): number => dot(axpy(to[slope], -1, from[slope]), move);
  const highest = from.objective + ROUNDING * (size * size + from.objective);
  return to.objective <= highest && lambda * curvature('gradient') <= 1.5 * curvature('mirror');
}
