/** What the Newton methods for sets share. Their inner loops stay on the back end, and the host takes each decision. */

import type { Step } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import type { Pause } from '../../../backend/platform.js';
import { InputError } from '../../../common/errors.js';
import { checkWithin } from '../../../common/validate.js';
import { MOST_EXACT_UNKNOWNS } from '../../../numerics/iterative/inner-loop.js';
import type { FeasibilityTask } from '../../../problems/feasibility/task.js';
import type { Method } from '../../../solver/contracts.js';
import { isResting } from '../../../solver/device-loop.js';
import { hostLoop } from '../../../solver/host-loop.js';
import { LoadedSets } from '../../cq/loaded-sets.js';
import { needProjections } from '../../cq/set-method.js';
import type { Terms } from '../../cq/terms.js';

export interface InnerOptions {
  /** The relative residual of conjugate gradients. Default 0.1, but problems of up to 16 unknowns are solved to rounding. */
  innerTolerance?: number;
}

export const MOST_CG_STEPS = 200;

export interface NewtonSteps {
  /** Follows the writing of the starting point into x. */
  begin(): Promise<void>;
  /** False if there is nothing more to do. */
  step(pause: Pause): Promise<boolean>;
  /** Where the answer is, if not in x. */
  readonly answer?: Vector;
}

export class SetNewtonState extends LoadedSets {
  /** Products with the Hessian in this step. */
  products = 0;
  innerTolerance = 0.1;
  isExact = false;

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

  /** Binds a trial at the step length `t`, which gives the value there. */
  trial(step: Step, t: Scalar, value: Scalar): (length: number) => Promise<number> {
    const run = this.routine(step, { value });
    return async (length) => {
      this.backend.write(t, [length]);
      return (await run()).value;
    };
  }
}

export function setNewtonMethod(
  id: string,
  problems: readonly string[],
  { innerTolerance }: InnerOptions,
  build: (space: SetNewtonState) => Promise<NewtonSteps>,
): Method<'sets'> {
  if (innerTolerance !== undefined) checkWithin('innerTolerance', innerTolerance, '(0, 1)');
  return {
    id,
    problems,
    async start(task: FeasibilityTask, backend, { pause }) {
      needProjections(task, id, 'the automatic choice');
      const space = new SetNewtonState(task, backend, pause);
      const rounding = 64 * backend.capabilities.epsilon;
      space.innerTolerance = innerTolerance ?? (task.size <= MOST_EXACT_UNKNOWNS ? rounding : 0.1);
      space.isExact = space.innerTolerance < 1e-4;
      const { begin, step, answer = space.x } = await build(space);
      const work = (): number => 2 * task.work * (space.products || MOST_CG_STEPS / 4);
      return hostLoop(work, async function* (turn) {
        backend.write(space.x, turn().from.candidate.x);
        await begin();
        for (;;) {
          space.products = 2;
          const hasMoved = await step(turn().clock.pause);
          const [x] = await backend.read([answer]);
          const atRest = backend.capabilities.isSinglePrecision ? 'precision' : 'exhausted';
          yield { x, stop: hasMoved && !isResting(backend, turn().from.candidate.x, x) ? 'check' : atRest };
        }
      });
    },
  };
}
