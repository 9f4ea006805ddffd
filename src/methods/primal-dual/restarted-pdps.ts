/**
 * Primal-dual steps z → z⁺ inside Halpern's iteration, z ← (k + 1)/(k + 2) (z⁺ + ρ (z⁺ - z)) + z₀/(k + 2), after Lu and
 * Yang, "Restarted Halpern PDHG for Linear Programming". Each restart moves the anchor z₀, and balances τ against σ.
 */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { checkOptions } from '../../common/validate.js';
import { axpy, joined, norm, quotient, tabulate } from '../../common/vectors.js';
import { compute } from '../../kernels/compute.js';
import type { SaddleTask } from '../../problems/variational/saddle-task.js';
import type { Iteration, Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import type { ProxOperator } from './operators.js';
import { loadOperators, type Operators, stableSteps } from './operators.js';
import type { Row } from './parameter-schedule.js';
import { parameterSchedule } from './parameter-schedule.js';
import type { Sizes } from './restarts.js';
import { Restarts } from './restarts.js';

/** It needs no constant, and converges linearly on piecewise linear or quadratic problems such as games. */
export function restartedPdps(options: Record<string, never> = {}): Method<'monotone'> {
  checkOptions(options, []);
  return {
    id: 'restarted-pdps',
    problems: ['saddlePoint'],
    start: async (task: SaddleTask, backend, { pause }) =>
      restarted(task, backend, await loadOperators(task, backend, pause, true)),
  };
}

const NAMES = ['tau', 'sigma', 'pullBack'] as const;
type Name = (typeof NAMES)[number];

const HALPERN = `
  let reflected = p + rho * (p - u)
  u = reflected + pullBack * (anchor - reflected)
  image = p`;

const WINDOW = { shortest: 32, longest: 256 };

function restarted(task: SaddleTask, backend: Backend, operators: Operators): Iteration {
  const { primal, dual, curvature } = operators;
  const x = primal.vectors('u', 'anchor', 'image', 'bar');
  const y = dual.vectors('u', 'anchor', 'image');
  // A gradient step is only averaged, and so bears half the reflection.
  const rho = curvature > 0 ? 0.5 : 1;
  const step = ({ tau, sigma, pullBack }: Record<Name, Scalar>): Step => [
    primal.update({
      t: tau,
      input: y.u,
      operands: { ...x, rho, pullBack },
      from: 'u',
      after: `bar = 2 * p - u${HALPERN}`,
    }),
    dual.update({ t: sigma, input: x.bar, operands: { ...y, rho, pullBack }, from: 'u', after: HALPERN }),
  ];
  const moveAnchor = [x, y].map((part) => compute(backend, part, 'u = image\nanchor = image'));
  const schedule = parameterSchedule(backend, NAMES, step, moveAnchor);
  const loop = new DeviceLoop(backend, [x.image, y.image], task.work);
  const size = (part: Float64Array, { scale }: ProxOperator): number =>
    norm(scale ? quotient(part, scale) : part);
  const sizesOf = (d: Float64Array): Sizes => [
    size(d.subarray(0, x.u.length), primal),
    size(d.subarray(x.u.length), dual),
  ];
  let restarts: Restarts;
  let anchor: Float64Array;

  function* rows(): Generator<Row<Name>, never> {
    const lengths = stableSteps(operators, restarts.weight);
    for (let k = 0; ; k++) yield { ...lengths, pullBack: 1 / (k + 2), restarts: k === 0 };
  }
  const anchorAt = (z: Float64Array, error: Sizes): void => {
    anchor = z;
    restarts.first = weighed(error, restarts.weight);
    schedule.follow(rows());
  };
  return loop.iteration({
    step: schedule.step,
    window: WINDOW,
    prepare({ from, first }) {
      if (!first) return;
      loop.write(from.candidate.x);
      restarts = new Restarts(task.balance, { givesWay: ['x', 'y'], mostChange: 10 });
      anchorAt(from.candidate.x, [0, 0]);
    },
    reads: [x.u, y.u],
    conclude({ candidate: { x: image }, steps, stop }, values, { done }) {
      const z = joined(values);
      restarts.k += steps;
      // The last z⁺ - z, from undoing the pull towards the anchor.
      const error = sizesOf(
        tabulate(z.length, (j) => (z[j] + (z[j] - anchor[j]) / restarts.k - image[j]) / rho),
      );
      const now = weighed(error, restarts.weight);
      if (restarts.isDue(now, done + steps)) {
        restarts.restart(sizesOf(axpy(image, -1, anchor)));
        anchorAt(image, error);
      }
      return { stop: now === 0 ? 'precision' : stop };
    },
  });
}

function weighed([x, y]: Sizes, w: number): number {
  return Math.sqrt(w * x * x + (y * y) / w);
}
