import { when } from '../../backend/kernel.js';
import { checkChoice, checkOptions } from '../../common/validate.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import type { Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { LoadedObjective } from './loaded-objective.js';
import { checkScl, SCL_OPTIONS, type SclOptions, sclStep } from './scl-step.js';

export interface SclGradientOptions extends SclOptions {
  /** Where α exceeds 1: `'clip'`, the default, takes 1, and the paper's `'shrink'` halves L and tries again. */
  overshoot?: 'clip' | 'shrink';
}

const DIRECTION = `
  d = y - x
  let squares = sum(d * d)
  b2 = L * squares`;

/** A step within the rounding error of x says nothing about L. */
const DECIDE = `
  let xx = sum(x * x)
  accepted = !shrinks || alpha <= 1 || dd <= noise * xx || halvings >= 60
  halvings = accepted ? 0 : halvings + 1
  L = accepted ? L : L / 2
  alpha = min(alpha, 1)`;

/** Barzilai and Borwein's rule. */
const RESCALE = `
  let change = gy - g
  g = gy
  let yy = sum(change * change)
  let ys = sum(change * alpha * d)
  L = ys > 0 ? yy / ys : L`;

/** Algorithm 1 of Tran-Dinh, Li and Cevher. A step takes one product with A and one with Aᵀ, and no read-back. */
export function sclProxGradient(options: SclGradientOptions = {}): Method<'minimize'> {
  checkOptions(options, [...SCL_OPTIONS, 'overshoot']);
  const settings = checkScl(options);
  const shrinks = checkChoice('overshoot', options.overshoot ?? 'clip', ['clip', 'shrink']) === 'shrink';
  return {
    id: 'scl-prox-gradient',
    problems: ['minimize'],
    start(task: MinimizeTask, backend) {
      const space = new LoadedObjective(task, backend);
      const { oracle, prox } = space;
      const { x, g, y, gy } = space.state;
      const own = { ...space.vectors('z', 'd'), ...space.scalars('L', 't', 'b2', 'accepted', 'halvings') };
      const { step: findLength, alpha, dd } = sclStep(space, settings, own.d, own.b2);
      const noise = (16 * backend.capabilities.epsilon) ** 2;
      const run = (formula: string) =>
        space.compute({ ...own, alpha, dd, noise, shrinks: Number(shrinks) }, formula);
      const move = [run('x = x + alpha * d'), oracle.gradient(x, gy, alpha), oracle.expand(x), run(RESCALE)];
      return new DeviceLoop(backend, x, 2 * task.work).iteration({
        begin: run('L = 1\nhalvings = 0'),
        // Ax is updated step by step, and would drift.
        eachWindow: [oracle.gradient(x, g), oracle.expand(x)],
        step: [
          [run('z = x - g / L\nt = 1 / L'), prox(own.z, own.t, y), run(DIRECTION), findLength, run(DECIDE)],
          when(own.accepted, move),
        ],
        accepted: shrinks ? own.accepted : undefined,
      });
    },
  };
}
