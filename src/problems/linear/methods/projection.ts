/** What the projection methods share: their options, and the way from a step on a `Frame` to a `Method`. */
import type { Step } from '../../../backend/kernel.js';
import type { Scalar } from '../../../backend/memory.js';
import { InputError } from '../../../common/errors.js';
import { checkChoice, checkCount, checkNumber } from '../../../common/validate.js';
import { equalBlocks } from '../../../operators/blocks.js';
import type { Method } from '../../../solver/contracts.js';
import { Frame } from '../frame.js';
import type { LinearTask } from '../task.js';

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
  return checkNumber('relaxation', relaxation, 'above 0 and below 2', (lambda) => lambda > 0 && lambda < 2);
}

export function thetaOf({ weights = 'mixed', theta }: SurrogateOptions): number {
  const usual = { equal: 0, error: 1, mixed: 0.2 }[
    checkChoice('weights', weights, ['equal', 'error', 'mixed'])
  ];
  if (theta === undefined) return usual;
  if (weights !== 'mixed' && theta !== usual) {
    throw new InputError('theta', `is ${theta}, but '${weights}' weights mean ${usual}`);
  }
  return checkNumber('theta', theta, 'from 0 to 1', (share) => share >= 0 && share <= 1);
}

/** Gives the first row of each block, and then the count of rows. */
export function partitionOf({ blocks }: BlockOptions): (rows: number) => Int32Array {
  if (blocks !== undefined) checkCount('blocks', blocks, 1);
  return (rows) => equalBlocks(rows, Math.min(blocks ?? Math.min(Math.ceil(rows / 2500), 16), rows));
}

/** A step whose violated rows may cancel, which proves that they cannot all be met. */
export interface Projection {
  step: Step;
  /** Positive once that has happened. */
  conflict?: Scalar;
  /** Fetches the weights of the unit rows, given the value of `conflict`. */
  multipliers?(conflict: number): Promise<Float64Array>;
}

export function projectionMethod(id: string, build: (frame: Frame) => Projection): Method {
  return {
    id,
    problems: ['linearSystem'],
    start(task: LinearTask, context) {
      const frame = new Frame(task, context);
      const { step, conflict, multipliers } = build(frame);
      return {
        step,
        work: 2 * task.work,
        watched: conflict ? [frame.x, conflict] : [frame.x],
        resume(verdict) {
          frame.centre(verdict);
          if (conflict) context.backend.write(conflict, [0]);
        },
        async propose([x, flag]) {
          if (!multipliers || !flag[0]) return { x: frame.point(x) };
          const y = (await multipliers(flag[0])).map((weight, i) => weight * frame.rowScale[i]);
          return { x: frame.point(x), certificates: [y] };
        },
      };
    },
  };
}
