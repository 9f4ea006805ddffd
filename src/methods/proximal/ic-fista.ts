/** The two forms of FISTA that Valkonen derives in section 3 of "Inertial, Corrected, Primal-Dual Proximal Splitting". */

import type { Step } from '../../backend/kernel.js';
import { lazy } from '../../common/cache.js';
import { checkNonNegative, checkOptions, checkPositive, checkWithin } from '../../common/validate.js';
import { nextWeight } from '../../numerics/iterative/momentum.js';
import { topEigenvalue } from '../../numerics/iterative/norm.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import type { Method, Turn } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { LoadedObjective } from './loaded-objective.js';

export interface FistaOptions {
  /** L, the Lipschitz constant of ∇f. Default: the Hessian's norm at the start, raised to any steeper slope met. */
  lipschitz?: number;
}

/** Example 3.6. ε is from 0 and below 1. With 0, the default, it is FISTA itself. */
export function fistaEps(options: FistaOptions & { epsilon?: number } = {}): Method<'minimize'> {
  checkOptions(options, ['lipschitz', 'epsilon']);
  const eps = checkWithin('epsilon', options.epsilon ?? 0, '[0, 1)');
  return fista('fista-eps', options, eps, () => 0);
}

/**
 * Example 3.7, which converges linearly for a strongly convex g. `gamma` is that modulus, by default g's own. With 0
 * it is FISTA itself.
 */
export function fistaStrong(options: FistaOptions & { gamma?: number } = {}): Method<'minimize'> {
  checkOptions(options, ['lipschitz', 'gamma']);
  const gamma = options.gamma === undefined ? undefined : checkNonNegative('gamma', options.gamma);
  return fista('fista-strong', options, 0, ({ g }) => gamma ?? g?.moduli.own ?? 0);
}

/** Each rule sets the step t, the share of x in the point that the step starts from, and the momentum. */
const FALLING = `
  let m = 1 / ${nextWeight('1 / (l * l) - eps / l')}
  t = 1 / L
  share = 0
  momentum = m * (1 / l - 1)
  l = m`;

const CONSTANT = `
  l = 2 / (1 + sqrt(1 + 2 * L / gamma))
  t = 1 / (L * (1 + l / 2))
  share = l / (2 + l)
  momentum = 1 - l`;

const RAISE = `
  let dd = sum((y - yOld) * (y - yOld))
  let qq = sum((gy - g) * (gy - g))
  let yy = sum(y * y)
  L = dd > noise * yy ? max(L, sqrt(qq / dd)) : L`;

function fista(
  id: string,
  { lipschitz }: FistaOptions,
  eps: number,
  modulusOf: (task: MinimizeTask) => number,
): Method<'minimize'> {
  if (lipschitz !== undefined) checkPositive('lipschitz', lipschitz);
  return {
    id,
    problems: ['minimize'],
    start(task: MinimizeTask, backend) {
      const space = new LoadedObjective(task, backend);
      const { oracle, prox } = space;
      const { x, g, y, gy } = space.state;
      const gamma = modulusOf(task);
      const own = {
        ...space.vectors('z', 'p', 'yOld'),
        ...space.scalars('L', 'l', 't', 'share', 'momentum'),
      };
      const run = (formula: string): Step =>
        space.compute({ ...own, gamma, eps, noise: backend.capabilities.epsilon }, formula);
      const raise = lipschitz || task.f.isQuadratic ? [] : [run(RAISE), run('yOld = y\ng = gy')];
      const expand = backend.bind([oracle.gradient(x, g), oracle.expand(x)]);
      const steepest = lazy(() => topEigenvalue(backend, task.size, oracle.hessianTimes.bind(oracle)));
      const start = async ({ from, clock }: Turn): Promise<void> => {
        backend.write(x, from.candidate.x);
        expand();
        const L = lipschitz ?? (await steepest()(clock.pause)).bound;
        backend.write(own.L, [L > 0 ? L : 1]);
      };
      return new DeviceLoop(backend, x, 2 * task.work).iteration({
        prepare: (turn: Turn) => (turn.first ? start(turn) : undefined),
        begin: run('y = x\nyOld = x\nl = 1'),
        step: [
          [oracle.gradient(y, gy), raise, run(gamma > 0 ? CONSTANT : FALLING)],
          [run('z = y + share * (x - y) - t * gy'), prox(own.z, own.t, own.p)],
          run('y = p + momentum * (p - x)\nx = p'),
        ],
      });
    },
  };
}
