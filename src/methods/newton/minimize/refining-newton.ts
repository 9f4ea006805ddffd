import { improve } from '../../../problems/minimize/refinement.js';
import type { MinimizeTask } from '../../../problems/minimize/task.js';
import type { Method } from '../../../solver/contracts.js';
import { hostLoop } from '../../../solver/host-loop.js';

const MOST_STEPS = 30;

/** Newton-CG with no shift, on the host. The automatic choice ends with it where a Hessian is too ill-conditioned to factorise. */
export function refiningNewton(): Method<'minimize'> {
  return {
    id: 'newton-cg',
    problems: ['minimize'],
    cpuOnly: true,
    start: (task: MinimizeTask) =>
      hostLoop(2 * task.size * task.work, async function* (turn) {
        for (let step = 0; step < MOST_STEPS; step++) {
          const next = improve(task, task.ownUnits(), turn().from.candidate.x);
          if (!next) return;
          yield { x: next.x };
        }
      }),
  };
}
