/**
 * Ermoliev, Kryazhimskii and Ruszczyński, "Constraint Aggregation Principle in Convex Optimization". Each step swaps
 * all constraints for one. The violation falls like 1/√k, so these give rough answers and lower bounds.
 */

import type { Backend } from '../../backend/backend.js';
import { InputError } from '../../common/errors.js';
import { checkBoolean, checkChoice, checkOptions, checkPositive } from '../../common/validate.js';
import { compute } from '../../kernels/compute.js';
import { type ConstrainedTask, constrained } from '../../problems/constrained/task.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import type { Method } from '../../solver/contracts.js';
import type { Sequence } from '../../solver/sequence.js';
import { toSequence } from '../../solver/sequence.js';
import { aggregation, type Design, type Variant } from './iteration.js';
import { type Block, blockModel, exactModel, linearModel, proximalModel, toBlocks } from './models.js';

export interface ScalingOptions {
  /** Weighs each row as if it had unit length. Default false. */
  normalize?: boolean;
}

export interface DiminishingOptions extends ScalingOptions {
  /** τ, in (0, 1]. It must tend to 0, and sum to infinity. Default 1/k. */
  step?: Sequence;
}

export interface AggregationOptions extends ScalingOptions {
  /** As for the other variants, or the τ with the least squared violation. */
  step?: Sequence | 'line-search';
  /** How level sets enter: by their tangents, which is the default, or as they are. */
  aggregate?: 'linearized' | 'nonlinear';
}

const harmonic = (k: number): number => 1 / k;

function toLength(step: Sequence): (k: number) => number {
  return toSequence('step', step, '(0, 1]');
}

function toRule(step: AggregationOptions['step'] = harmonic): Variant['step'] {
  return typeof step === 'string' ? checkChoice('step', step, ['line-search'] as const) : toLength(step);
}

export function method(
  id: string,
  { aggregate = 'linearized', normalize = false }: AggregationOptions,
  design: (backend: Backend, task: MinimizeTask) => Design,
  keepsMultipliers = false,
): Method<'minimize'> {
  const isNonlinear = checkChoice('aggregate', aggregate, ['linearized', 'nonlinear']) === 'nonlinear';
  checkBoolean('normalize', normalize);
  return {
    id,
    problems: ['minimize'],
    takesConstraints: true,
    start(given: ConstrainedTask | MinimizeTask, backend) {
      const task = constrained(given);
      const settings = { isNonlinear, normalize, keepsMultipliers };
      return aggregation(backend, task, settings, design(backend, task.plain));
    },
  };
}

function basic(id: string, options: AggregationOptions, keepsMultipliers: boolean): Method<'minimize'> {
  checkOptions(options, ['step', 'aggregate', 'normalize']);
  const step = toRule(options.step);
  const design = (backend: Backend, task: MinimizeTask) => () => ({ model: exactModel(backend, task), step });
  return method(id, options, design, keepsMultipliers);
}

/** u minimises f under the aggregate. From the first step on, f(x) is at most the least objective. */
export function aggregationBasic(options: AggregationOptions = {}): Method<'minimize'> {
  return basic('aggregation-basic', options, false);
}

/** The basic method, whose `duals` are always the running mean of its multipliers. */
export function aggregationDual(options: AggregationOptions = {}): Method<'minimize'> {
  return basic('aggregation-dual', options, true);
}

/** The mean of the controls u, from the state 0. It is the basic method with x₀ = 0 and τ = 1/k. */
export function aggregationFeedback(options: Omit<AggregationOptions, 'step'> = {}): Method<'minimize'> {
  checkOptions(options, ['aggregate', 'normalize']);
  return method('aggregation-feedback', options, (backend, task) => () => ({
    model: exactModel(backend, task),
    step: harmonic,
    startsAtZero: true,
  }));
}

export interface DecompositionOptions extends Omit<AggregationOptions, 'aggregate'> {
  /** Your own solvers for consecutive parts of x, over which f and the set both split. They keep it on the CPU. */
  blocks?: readonly Block[];
}

/** The basic method, as a search for the one price at which independent blocks meet the aggregate. */
export function aggregationDecomposition(options: DecompositionOptions = {}): Method<'minimize'> {
  checkOptions(options, ['step', 'blocks', 'normalize']);
  const step = toRule(options.step);
  const blocks = options.blocks && toBlocks(options.blocks);
  const made = method('aggregation-decomposition', options, (backend, task) => () => ({
    model: blocks ? blockModel(backend, task, blocks) : exactModel(backend, task),
    step,
  }));
  return { ...made, cpuOnly: Boolean(blocks) };
}

export interface SubgradientOptions extends DiminishingOptions, Pick<AggregationOptions, 'aggregate'> {
  /** λ₀ of λ = λ₀ k^(-1/4): about the width of the set over the size of the gradient. Default 1. */
  gradientStep?: number;
}

/** u is the projection of x - λ ∇f(x) under the aggregate. Here τ is k^(-3/4) by default. */
export function aggregationSubgradient(options: SubgradientOptions = {}): Method<'minimize'> {
  checkOptions(options, ['step', 'gradientStep', 'aggregate', 'normalize']);
  const step = toLength(options.step ?? ((k) => k ** -0.75));
  const first = checkPositive('gradientStep', options.gradientStep ?? 1);
  return method('aggregation-subgradient', options, (backend, task) => (x, sequence) => {
    const center = backend.vector(task.size);
    const lambda = sequence((k) => first * k ** -0.25);
    const refit = [
      task.f.load(backend, task.size, 1).gradient(x, center),
      compute(backend, { x, center, lambda }, 'center = x - lambda * center'),
    ];
    return { model: { ...proximalModel(backend, task, center, lambda), refit }, step };
  });
}

/** u minimises ∇f(x)·u under the aggregate. */
export function aggregationFrankWolfe(options: DiminishingOptions = {}): Method<'minimize'> {
  checkOptions(options, ['step', 'normalize']);
  const step = toLength(options.step ?? harmonic);
  return method('aggregation-frank-wolfe', options, (backend, task) => (x) => {
    refuseTerm(task);
    const cost = backend.vector(task.size);
    const refit = task.f.load(backend, task.size, 1).gradient(x, cost);
    return { model: { ...linearModel(backend, task, cost), refit }, step };
  });
}

export function refuseTerm({ g, over }: MinimizeTask): void {
  if (g && !over)
    throw new InputError('g', 'is not taken by this method, which needs f alone; give a set as over');
}
