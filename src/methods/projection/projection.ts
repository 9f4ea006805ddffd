/** What the projection methods share: their options, and the way from a step on a `RefinementState` to a `Method`. */

import type { Step } from '../../backend/kernel.js';
import { callsOf } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkChoice, checkCount, checkWithin } from '../../common/validate.js';
import { hadamard } from '../../common/vectors.js';
import { equalBlocks } from '../../operators/blocks.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { RefinementState } from './refinement-state.js';

export interface RelaxationOptions {
  /** λ, between 0 and 2. Above 1, a step overshoots into the interior. Default 1.7. */
  relaxation?: number;
}

export interface SurrogateOptions extends RelaxationOptions {
  /** How violated rows are weighted: alike, by their violation, or (the default) by a mixture. */
  weights?: 'equal' | 'error' | 'mixed';
  /** θ, the share of error weights in the mixture, from 0 to 1. Default 0.2. */
  theta?: number;
}

export interface BlockOptions extends SurrogateOptions {
  /** How many equal blocks of consecutive rows. Default: one for every 2500 rows, up to 16. */
  blocks?: number;
}

export const SURROGATE_OPTIONS = ['relaxation', 'weights', 'theta'];
export const BLOCK_OPTIONS = [...SURROGATE_OPTIONS, 'blocks'];

export function lambdaOf({ relaxation = 1.7 }: RelaxationOptions): number {
  return checkWithin('relaxation', relaxation, '(0, 2)');
}

export function thetaOf({ weights = 'mixed', theta }: SurrogateOptions): number {
  const usual = { equal: 0, error: 1, mixed: 0.2 }[
    checkChoice('weights', weights, ['equal', 'error', 'mixed'])
  ];
  if (theta === undefined) return usual;
  if (weights !== 'mixed' && theta !== usual) {
    throw new InputError('theta', `is ${theta}, but '${weights}' weights mean ${usual}`);
  }
  return checkWithin('theta', theta, '[0, 1]');
}

/** Gives the first row of each block, and then the count of rows. */
export function partitionOf({ blocks }: BlockOptions): (rows: number) => Int32Array {
  if (blocks !== undefined) checkCount('blocks', blocks, 1);
  return (rows) => equalBlocks(rows, Math.min(blocks ?? Math.min(Math.ceil(rows / 2500), 16), rows));
}

/** A step whose violated rows may cancel, which proves that they cannot all be met. */
export interface Projection {
  step: Step;
  /** Sets up what the step keeps beside x, at the start of a run. */
  begin?: Step;
  /** Runs before each window, once x is set. */
  eachWindow?: Step;
  /** How many plain steps one step is worth. Default 1. */
  worth?: number;
  /** Positive once that has happened. */
  conflict?: Scalar;
  /** Positive while they nearly cancel, and are worth a try as a certificate. */
  suspicion?: Scalar;
  /** Fetches the weights of the unit rows, given the value of `conflict`. */
  multipliers?(conflict: number): Promise<Float64Array>;
  screen?: Screening;
}

/** An estimate of the residual, from scalars that `measure` sets after a window. */
export interface Screening {
  readonly measure: Step;
  readonly reads: readonly Scalar[];
  estimate(values: number[]): number;
}

export function projectionMethod(
  id: string,
  build: (system: RefinementState) => Projection,
): Method<'linear'> {
  return {
    id,
    problems: ['linearSystem'],
    perturbable: true,
    start(task: LinearTask, backend, _clock, perturbation) {
      const system = new RefinementState(task, backend);
      const { step, begin = [], eachWindow, worth = 1, multipliers, screen, ...flags } = build(system);
      const { conflict = backend.scalar(), suspicion = conflict } = flags;
      const perturbed = perturbation && system.perturb(perturbation);
      const { running, x } = system;
      const countsItself = callsOf(step).some(({ args }) => Object.values(args).includes(system.steps));
      return new DeviceLoop(backend, x, 2 * task.work).iteration<LinearTask>({
        step: [perturbed?.step ?? [], step],
        begin: [begin, perturbed?.begin ?? []],
        eachWindow,
        halting: { running, steps: countsItself ? system.steps : undefined },
        window: { shortest: task.shortestWindow?.(backend.capabilities, worth) },
        prepare(turn) {
          if (!turn.isAhead) system.centre(turn);
          backend.write(conflict, [0]);
        },
        measure: screen?.measure,
        reads: [conflict, suspicion, ...(screen?.reads ?? [])],
        async conclude({ candidate, stop }, [[flag], [isSuspect], ...measured], { from }) {
          const weights = flag || isSuspect ? await multipliers?.(flag) : undefined;
          return {
            candidate: {
              x: system.point(candidate.x),
              certificates: weights && [hadamard(weights, system.rowScale)],
            },
            estimate: screen?.estimate(measured.map(([value]) => value)),
            stop: flag ? 'precision' : stop === 'length' && !system.resolves(from) ? 'check' : stop,
          };
        },
      });
    },
  };
}
