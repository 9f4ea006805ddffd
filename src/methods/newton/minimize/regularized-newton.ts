/**
 * Newton steps with the shift H g^α, where g is the size of the gradient. Doikov, Mishchenko and Nesterov,
 * "Super-Universal Regularized Newton Method", and Doikov, "Minimizing Quasi-Self-Concordant Functions by Gradient
 * Regularization of Newton Method".
 */

import { checkOptions, checkPositive, checkWithin } from '../../../common/validate.js';
import type { Constants } from '../../../functions/smooth/smooth.js';
import type { MinimizeTask } from '../../../problems/minimize/task.js';
import type { Method, Turn } from '../../../solver/contracts.js';
import { toConstant } from '../../proximal/constants.js';
import { hessianOf } from './curvature.js';
import { MIXED_FROM, mixedPrecisionSteps } from './mixed-precision.js';
import { METRIC_OPTIONS, type MetricOptions, newtonMethod } from './newton-state.js';
import { QuadraticModel } from './quadratic-model.js';
import { regularisedSteps } from './search.js';

interface Preset {
  readonly id: string;
  readonly options: readonly string[];
  readonly alpha: number;
  readonly factor?: number;
  firstH(task: MinimizeTask, turn: () => Turn<MinimizeTask>): (g: number) => number;
}

/** θ, in the inner stop rule ‖e‖ <= θ · shift · ‖d‖. */
const THETA = 0.25;

function regularizedNewton(
  { id, alpha, factor, firstH, ...preset }: Preset,
  options: MetricOptions,
): Method<'minimize'> {
  return newtonMethod(id, options, [...METRIC_OPTIONS, ...preset.options], (space) => {
    const model = new QuadraticModel(space, hessianOf(space));
    const shift = (H: number, g: number): number => H * g ** alpha;
    const step = (H: number, g: number): Promise<boolean> => {
      const accuracy = space.accuracy(THETA, (theta) => ({
        slope: theta * shift(H, g),
        absolute: theta * space.goal(g),
      }));
      return factor ? model.solve(shift(H, g), accuracy) : model.solveSurely(shift(H, g), accuracy, g);
    };
    const rule = { first: firstH(space.task, () => space.turn), factor, step, shift };
    // A small problem is as soon finished on the CPU.
    const refines = space.screens && !space.task.g && options.metric === 'diagonal';
    if (refines) space.leastStep = MIXED_FROM;
    return {
      steps() {
        model.isMeasured = true;
        return regularisedSteps(space, rule);
      },
      refine: refines ? () => mixedPrecisionSteps(space, model) : undefined,
    };
  });
}

export interface SuperUniversalOptions extends MetricOptions {
  /** From 0 to 1. The theory covers 2/3 to 1. Default 1. */
  alpha?: number;
  /** The first H. Default 1. */
  H?: number;
}

/** Algorithm 2. It needs no constant. */
export function superUniversalNewton(options: SuperUniversalOptions = {}): Method<'minimize'> {
  const alpha = checkWithin('alpha', options?.alpha ?? 1, '[0, 1]');
  const H = checkPositive('H', options?.H ?? 1);
  return regularizedNewton(
    { id: 'super-universal-newton', options: ['alpha', 'H'], alpha, factor: 4, firstH: () => constantly(H) },
    options,
  );
}

export interface GradientRegularizedOptions extends MetricOptions {
  /** The degree of smoothness, from 2 to 4. Default 3. */
  q?: number;
  /** M_q. Default: from f's bounds, for q = 3 or 4. */
  M?: number;
}

/** Algorithm 1: the shift is (6 M g^(q-2))^(1/(q-1)). */
export function gradientRegularizedNewton(options: GradientRegularizedOptions = {}): Method<'minimize'> {
  const q = checkWithin('q', options?.q ?? 3, '[2, 4]');
  // M_3 is the variation of the third derivative.
  const bound = ({ L2, L3 }: Constants): number => (q === 3 ? 2 * L2 : q === 4 ? L3 : Infinity);
  const M = toConstant(['M', options?.M], bound, 'superUniversalNewton', options?.metric);
  const firstH = (task: MinimizeTask) => constantly((6 * M(task)) ** (1 / (q - 1)));
  return regularizedNewton(
    { id: 'gradient-regularized-newton', options: ['q', 'M'], alpha: (q - 2) / (q - 1), firstH },
    options,
  );
}

export interface QscOptions extends MetricOptions {
  /** The constant of quasi-self-concordance, in the metric. Default: f's own bound. */
  M?: number;
}

/** Equation 37: the shift is M g. */
export function qscNewton(options: QscOptions = {}): Method<'minimize'> {
  const M = toConstant(['M', options?.M], (own) => own.M, 'qscNewtonAdaptive', options?.metric);
  return regularizedNewton(
    { id: 'qsc-newton', options: ['M'], alpha: 1, firstH: (task) => constantly(M(task)) },
    options,
  );
}

/** The same with a search for σ in place of M. `sigma`, the first, defaults to 1. */
export function qscNewtonAdaptive(options: MetricOptions & { sigma?: number } = {}): Method<'minimize'> {
  const sigma = checkPositive('sigma', options?.sigma ?? 1);
  const preset = { id: 'qsc-newton-adaptive', options: ['sigma'], alpha: 1, factor: 2 };
  return regularizedNewton({ ...preset, firstH: () => constantly(sigma) }, options);
}

/** Newton's method itself. It converges only from nearby. */
export function pureNewton(options: MetricOptions = {}): Method<'minimize'> {
  return regularizedNewton(
    { id: 'pure-newton', options: [], alpha: 1, firstH: () => constantly(0) },
    options,
  );
}

/** In the diagonal metric the Hessian is about I, so this is the first shift whatever the units are. */
const FIRST_SHIFT = 0.01;

function scaledNewton(id: string, hessian: MetricOptions['hessian'], options: object): Method<'minimize'> {
  checkOptions(options, []);
  const firstH: Preset['firstH'] = (_, turn) => (g) =>
    (FIRST_SHIFT * turn().task.usualCurvature(turn().from.candidate.x)) / g;
  const preset = { id, options: [], alpha: 1, factor: 4, firstH };
  return regularizedNewton(preset, { hessian, metric: 'diagonal' });
}

/** The super-universal method, freed of the units of x and f, with a dense Hessian. The automatic choice uses it. */
export function newtonDense(options: Record<string, never> = {}): Method<'minimize'> {
  return scaledNewton('newton-dense', 'dense', options);
}

/** The same with products alone: by conjugate gradients, or by FISTA beside a proximable term. */
export function newtonCg(options: Record<string, never> = {}): Method<'minimize'> {
  return scaledNewton('newton-cg', 'products', options);
}

function constantly(H: number): () => number {
  return () => H;
}
