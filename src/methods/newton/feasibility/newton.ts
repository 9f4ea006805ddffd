/** What the Newton methods for sets share. Their inner loops stay on the back end, and the host takes each decision. */

import type { Step } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import type { Pause } from '../../../backend/platform.js';
import { InputError } from '../../../common/errors.js';
import { checkBetween } from '../../../common/validate.js';
import { MOST_EXACT_UNKNOWNS } from '../../../numerics/iterative/inner-loop.js';
import type { FeasibilityTask } from '../../../problems/feasibility/task.js';
import type { Method } from '../../../solver/contracts.js';
import { isResting } from '../../../solver/queue.js';
import { needProjections } from '../../cq/queued.js';
import { SetSpace } from '../../cq/space.js';
import type { Terms } from '../../cq/terms.js';

export interface InnerOptions {
  /** The relative residual of conjugate gradients. Default 0.1, but problems of up to 16 unknowns are solved to rounding. */
  innerTolerance?: number;
}

export const MOST_CG_STEPS = 200;
const MOST_HALVINGS = 40;

export interface NewtonSteps {
  /** Follows the writing of the starting point into x. */
  begin(): Promise<void>;
  /** False if there is nothing more to do. */
  step(pause: Pause): Promise<boolean>;
  /** Where the answer is, if not in x. */
  readonly answer?: Vector;
}

export class SetNewtonSpace extends SetSpace {
  /** Products with the Hessian in this step. */
  products = 0;
  innerTolerance = 0.1;
  isExact = false;

  /** Binds a step. Calling the result runs it, and reads these scalars. */
  routine(step: Step, ...results: Scalar[]): () => Promise<number[]> {
    const run = this.backend.bind(step);
    return async () => {
      run();
      return results.length > 0 ? (await this.backend.read(results)).map(([value]) => value) : [];
    };
  }

  /** The one set that x must stay in, or none. */
  constraint(id: string): Terms {
    const { own } = this.task;
    if (own.sets.length > 1)
      throw new InputError(
        'method',
        `${id} takes one set on x, but there are ${own.sets.length}; use newtonCgProximity`,
      );
    return this.terms([own]);
  }

  /** Halves t from 1 until `valueAt` has fallen by a share of what the slope promises. Gives that t, or else 0. */
  async halve(t: Scalar, value: number, slope: number, valueAt: () => Promise<number[]>): Promise<number> {
    const rounding = 8 * this.backend.capabilities.epsilon * Math.abs(value);
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      this.backend.write(t, [2 ** -halvings]);
      if ((await valueAt())[0] <= value + 1e-4 * 2 ** -halvings * slope + rounding) return 2 ** -halvings;
    }
    return 0;
  }
}

export function setNewtonMethod(
  id: string,
  problems: readonly string[],
  { innerTolerance }: InnerOptions,
  build: (space: SetNewtonSpace) => Promise<NewtonSteps>,
): Method {
  if (innerTolerance !== undefined) checkBetween('innerTolerance', innerTolerance, 0, 1);
  return {
    id,
    problems,
    async start(task: FeasibilityTask, backend, { pause }) {
      needProjections(task, id, 'the automatic choice');
      const space = new SetNewtonSpace(task, backend, pause);
      const rounding = 64 * backend.capabilities.epsilon;
      space.innerTolerance = innerTolerance ?? (task.size <= MOST_EXACT_UNKNOWNS ? rounding : 0.1);
      space.isExact = space.innerTolerance < 1e-4;
      const { begin, step, answer = space.x } = await build(space);
      return {
        get work(): number {
          return 2 * task.work * (space.products || MOST_CG_STEPS / 4);
        },
        async advance({ from, first, clock }) {
          if (first) {
            backend.write(space.x, from.candidate.x);
            await begin();
          }
          space.products = 2;
          const hasMoved = await step(clock.pause);
          const [x] = await backend.read([answer]);
          const isOnGpu = backend.capabilities.isSinglePrecision;
          return {
            candidate: { x },
            steps: 1,
            atPrecisionLimit: isOnGpu && (!hasMoved || isResting(backend, from.candidate.x, x)),
            exhausted: !hasMoved && !isOnGpu,
          };
        },
      };
    },
  };
}
