/** Restarted, reflected Halpern PDHG (Lu and Yang, "Restarted Halpern PDHG for Linear Programming"). */

import { nearOne } from '../../common/units.js';
import { checkOptions } from '../../common/validate.js';
import { axpy, hadamard, norm, quotient, usualSize } from '../../common/vectors.js';
import { squaredNorm } from '../../numerics/iterative/norm.js';
import type { ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Iteration, Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { screens } from '../../solver/schedule.js';
import type { Epoch } from './halpern-steps.js';
import { HalpernSteps } from './halpern-steps.js';
import { Restarts } from './restarts.js';

const WINDOW = { shortest: 40, longest: 200 };
/** What a step's calls cost, however small the problem, in multiplications. */
const CALL_WORK = 2000;
/** Beyond this work in a step, certificates are looked at closely only each time that the steps have grown by this factor. */
const [LARGE_WORK, LOOK_GROWTH] = [2 ** 15, 1.5];
/** Restarts soon mend a first primal weight that is wrong by this factor. */
const SPAN = 30;

/** An error that has fallen to this share of the one at the base is near the rounding of f32. */
const LEAST_SHARE = 1e-3;

/** Primal-dual steps that need only products with A and Aᵀ. They find points, optima, certificates and rays. */
export function halpernPdhg(options: Record<string, never> = {}): Method<'linear'> {
  checkOptions(options, []);
  return {
    id: 'halpern-pdhg',
    problems: ['linearSystem', 'linearProgram', 'leastViolation'],
    async start(task: LinearTask, backend, { pause }) {
      const scaled = await task.scaled(pause, backend);
      const { value } = await squaredNorm(backend, task.matrix.load(backend), scaled.ofLoaded, pause);
      const steps = new HalpernSteps(task, scaled, backend, await task.term?.load(backend, pause));

      return restarted(steps, scaled, 0.99 / (Math.sqrt(value) || 1), primalDualWork(task));
    },
  };
}

/** Of one step. */
export function primalDualWork({ work, constraints: { A } }: LinearTask): number {
  return 2 * work + 4 * (A.rows + A.cols) + CALL_WORK;
}

/** With the primal weight w, τ = η/w and σ = η w. */
function restarted(
  steps: HalpernSteps,
  scaled: ScaledMatrix,
  eta: number,
  work: number,
): Iteration<LinearTask> {
  let restarts: Restarts;
  let epoch: Epoch;
  /** The error at the first step from the base. Rounding is a share of that. */
  let errorAtBase = 0;
  let closeLookAt = 0;
  const { capabilities } = steps.backend;
  // With few entries in a row, a check costs as much as dozens of steps on the CPU too.
  const keepsBase = screens(capabilities, work, true);
  return new DeviceLoop(steps.backend, [], work).iteration<LinearTask>({
    ...steps.recipe,
    window: WINDOW,
    screensOnCpu: true,
    prepare({ task, from, first, isAhead }) {
      if (first) {
        closeLookAt = 2 * WINDOW.shortest;
        const { x, y = new Float64Array(scaled.rows) } = from.candidate;
        // While no row binds, y rests and x only creeps down the cost.
        restarts = new Restarts(firstWeight(task, scaled), {
          givesWay: task.cost ? ['y'] : [],
          mostChange: Infinity,
          isControlled: task.cost !== undefined,
        });
        epoch = { anchor: { x, y }, z: { x, y }, image: { x, y } };
      }
      const { k, weight } = restarts;
      if (isAhead && keepsBase) return steps.goOn(k, eta / weight, eta * weight);
      errorAtBase = k > 0 ? restarts.last : 0;
      steps.centre(task, { ...epoch, k }, eta / weight, eta * weight);
    },
    conclude(outcome, values, { done }) {
      const { anchor } = epoch;
      const { z, image, r0, r } = steps.decode(values);
      const dx = axpy(image.x, -1, anchor.x);
      const dy = axpy(image.y, -1, anchor.y);
      if (restarts.k === 0) restarts.first = r0;
      errorAtBase ||= r0;
      restarts.k += outcome.steps;
      const isDue = restarts.isDue(r, done + outcome.steps);
      if (isDue)
        restarts.restart([norm(quotient(dx, scaled.scales.cols)), norm(quotient(dy, scaled.scales.rows))]);
      epoch = isDue ? { anchor: image, z: image, image } : { anchor, z, image };
      // With no solution, y runs off along a certificate; with no optimum, x runs off along a ray.
      const isRough = work > LARGE_WORK && done + outcome.steps < closeLookAt;
      if (!isRough) closeLookAt = LOOK_GROWTH * (done + outcome.steps);
      const candidate = { ...image, certificates: isRough ? [dy] : [dy, image.y], rays: [dx], isRough };
      const needsBase = keepsBase && capabilities.isSinglePrecision && r < LEAST_SHARE * errorAtBase;
      return { candidate, stop: r === 0 ? 'precision' : needsBase ? 'check' : 'length' };
    },
  });
}

/** (1 + ‖c‖) / (1 + ‖finite row bounds‖) in the scaled problem, where each 1 gives way to units that are far from it. */
function firstWeight(
  { cost, softness, constraints, yardstick }: LinearTask,
  { scales }: ScaledMatrix,
): number {
  const { rows, cols } = scales;
  // The multiplier of a soft row is its weight times its violation.
  if (!cost)
    return softness ? nearOne(usualSize(softness.map((soft, i) => 1 / (soft * rows[i] ** 2))), SPAN) : 1;
  const { lower, upper } = constraints.rowBounds;
  const size = (bound: number): number => (Number.isFinite(bound) ? Math.abs(bound) : 0);
  const b = rows.map((scale, i) => scale * Math.max(size(lower[i]), size(upper[i])));
  const length = usualSize(quotient(yardstick.units.cols, cols));
  const slope = yardstick.units.objective / length;
  return (nearOne(slope, SPAN) + norm(hadamard(cost, cols))) / (nearOne(length, SPAN) + norm(b));
}
