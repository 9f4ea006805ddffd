import { checkOptions } from '../../common/validate.js';
import { Fista } from '../../numerics/iterative/fista.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import type { Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { LoadedObjective } from './loaded-objective.js';

/** FISTA on f itself, with restarts, a search for its step, and the diagonal metric. It needs only gradients. */
export function restartedFista(options: Record<string, never> = {}): Method<'minimize'> {
  checkOptions(options, []);
  return {
    id: 'restarted-fista',
    problems: ['minimize'],
    start(task: MinimizeTask, backend) {
      const space = new LoadedObjective(task, backend, 'diagonal');
      const { oracle, prox, norm, state } = space;
      const { isQuadratic } = task.f;
      const fista = new Fista(backend, task.size, {
        x: 0,
        r: 0,
        start: state.x,
        prox,
        B: norm.weights,
        isQuadratic,
        isUneven: !isQuadratic,
        firstL: task.usualCurvature(),
        curved: (d, out) => oracle.gradient(d, out),
      });
      const queue = new DeviceLoop(backend, fista.d, (isQuadratic ? 2 : 4) * task.work);
      const begin = [space.compute({ d: fista.d }, 'x = d'), fista.begin];
      return queue.iteration({ begin, step: fista.pass, accepted: fista.accepted });
    },
  };
}
