/** Chambolle and Pock's primal-dual steps, as Valkonen states them in "Inertial, Corrected, Primal-Dual Proximal Splitting". */

import type { Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkBoolean, checkOptions, checkWithin } from '../../common/validate.js';
import { copy } from '../../kernels/compute.js';
import type { SaddleTask } from '../../problems/variational/saddle-task.js';
import type { Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { loadOperators } from './operators.js';
import type { Row } from './parameter-schedule.js';
import { parameterSchedule } from './parameter-schedule.js';
import { checkSteps, firstSteps, STEP_OPTIONS, type StepOptions, scheduled } from './primal-dual.js';

export interface PdpsOptions extends StepOptions {
  /** Shrinks τ and grows σ, for a G that is strongly convex. Default false, unless `gamma` is given. */
  accelerated?: boolean;
  /** At most G's strong convexity. Default: half of it. */
  gamma?: number;
  /** Each step starts this share of the last one ahead. Below 1/3. Default 0. */
  inertia?: number;
  /** Each step is stretched by this factor, between 0 and 2. Default 1. */
  relaxation?: number;
}

const NAMES = ['tau', 'sigma', 'w'] as const;
type Name = (typeof NAMES)[number];

const STRETCH = `
  u = u + relaxation * (p - u) + inertia * (p - last)
  last = p`;

/** x⁺ = prox(x - τ Kᵀy), and y⁺ = prox(y + σ K(x⁺ + w (x⁺ - x))). */
export function pdps(options: PdpsOptions = {}): Method<'monotone'> {
  checkOptions(options, [...STEP_OPTIONS, 'accelerated', 'gamma', 'inertia', 'relaxation']);
  checkSteps(options);
  const isAccelerated = checkBoolean('accelerated', options.accelerated ?? options.gamma !== undefined);
  const inertia = checkWithin('inertia', options.inertia ?? 0, '[0, 1/3)');
  const relaxation = checkWithin('relaxation', options.relaxation ?? 1, '(0, 2)');
  const isPlain = inertia === 0 && relaxation === 1;
  if ([isAccelerated, inertia !== 0, relaxation !== 1].filter(Boolean).length > 1)
    throw new InputError('options', 'may ask for only one of acceleration, inertia and relaxation');
  return {
    id: 'pdps',
    problems: ['saddlePoint'],
    async start(task: SaddleTask, backend, { pause }) {
      const operators = await loadOperators(task, backend, pause, false);
      const { primal, dual } = operators;
      const gamma = isAccelerated ? (options.gamma ?? primal.modulus / 2) : 0;
      const x = primal.vectors('u', 'bar');
      const y = dual.vectors('u');
      const [xLast, yLast] = isPlain ? [x.u, y.u] : [primal, dual].map((half) => half.vectors('last').last);
      const after = isPlain ? 'u = p' : STRETCH;
      const constants = { inertia, relaxation };
      const step = ({ tau, sigma, w }: Record<Name, Scalar>): Step => [
        primal.update({
          t: tau,
          input: y.u,
          operands: { ...x, ...constants, last: xLast, w },
          from: 'u',
          after: `bar = p + w * (p - u)\n${after}`,
        }),
        dual.update({
          t: sigma,
          input: x.bar,
          operands: { ...y, ...constants, last: yLast },
          from: 'u',
          after,
        }),
      ];
      const begin = isPlain ? [] : [copy(backend, x.u, xLast), copy(backend, y.u, yLast)];

      function* rows(): Generator<Row<Name>, never> {
        let { tau, sigma } = firstSteps(operators, options, gamma, task.balance);
        for (let restarts = true; ; restarts = false) {
          const w = 1 / Math.sqrt(1 + 2 * gamma * tau);
          yield { tau, sigma: sigma / w, w, restarts };
          tau = tau * w;
          sigma = sigma / w;
        }
      }
      const loop = new DeviceLoop(backend, [xLast, yLast], task.work);
      return scheduled(loop, parameterSchedule(backend, NAMES, step, begin), rows);
    },
  };
}
