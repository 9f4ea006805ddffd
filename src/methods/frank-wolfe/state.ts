/** The loop that all Frank-Wolfe methods share: find a direction v within the set, choose α, and move x by α v. */

import type { Backend } from '../../backend/backend.js';
import { type Step, when } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import type { Course, LineRestriction } from '../../functions/smooth/line-restriction.js';
import { MOST_GPU_PLACES, placesOf } from '../../kernels/argmin.js';
import type { Operands } from '../../kernels/compute.js';
import { watchingDomain } from '../../kernels/domain-flag.js';
import { limitsOf } from '../../kernels/limits.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import type { Lmo } from '../../sets/lmo.js';
import type { Iteration, Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { Workspace } from '../../solver/workspace.js';

export interface Direction {
  /** From x, g and the minimiser s, it fills v, and sets `cap` to the largest α that stays in the set. */
  readonly step: Step;
  readonly sparse?: Course['sparse'];
}

export interface StepRule {
  /** For a rule that may leave the domain of f: the flag of `watchingDomain`, at x. */
  readonly isOutside?: Scalar;
  /** Sets up its state, given the first direction. */
  readonly begin?: Step;
  /** Sets α, once for each direction. */
  readonly choose: Step;
  /** For a search: tries α, and either sets `accepted`, or clears it and changes α. */
  readonly trial?: Step;
}

/** A gain that is all rounding counts as none, so that x rests and more precision can take over. */
const MEASURE = `
  let slope = sum(g * v)
  terms = sum(abs(g * v))
  vv = sum(v * v)
  gain = slope > -noise * terms ? 0 : -slope
  curvature = 0`;

/** g = ∇f(x), and s is the point of the set with the least g·s. */
export class FrankWolfeState extends Workspace<MinimizeTask, 'x' | 'g' | 's' | 'v'> {
  /** `gain` is -g·v, and so the gap if v = s - x. */
  readonly numbers = this.scalars('gain', 'terms', 'vv', 'curvature', 'cap', 'alpha', 'accepted');
  readonly over: ConvexSet;
  readonly lmo: Lmo;
  readonly queue: DeviceLoop;

  constructor(
    readonly id: string,
    task: MinimizeTask,
    backend: Backend,
  ) {
    super(task, backend, 'x', 'g', 's', 'v');
    const lmo = task.over?.loadLmo(backend, this.state.g, this.state.s);
    if (!task.over || !lmo)
      this.refuse(
        'a set with a linear minimiser, such as a simplex, a ball or a bounded box, with no g beside it',
      );
    this.over = task.over;
    this.lmo = lmo;
    this.queue = new DeviceLoop(backend, this.state.x, task.work);
  }

  refuse(wanted: string): never {
    throw new InputError('over', `must be ${wanted}, for the method ${this.id}`);
  }

  /** A formula, which may also use the names of `state` and `numbers`, `places`, `noise` and `huge`. */
  override compute(operands: Operands, formula: string): Step {
    const { backend, numbers, task } = this;
    const places = placesOf(backend, task.size);
    return super.compute({ ...numbers, ...limitsOf(backend), places, ...operands }, formula);
  }

  iteration(direction: Direction, ruleOn: (restriction: LineRestriction) => StepRule): Iteration {
    const { x, g, v } = this.state;
    const { alpha, accepted } = this.numbers;
    const restriction = this.task.f.loadRestriction(this.backend, { x, d: v, sparse: direction.sparse }, 1);
    const { begin, choose, trial, isOutside } = ruleOn(restriction);
    const gradient = (moved?: Scalar): Step =>
      isOutside
        ? watchingDomain(this.backend, isOutside, () => restriction.gradient(g, moved))
        : restriction.gradient(g, moved);
    const aim = [this.lmo.step, direction.step, this.compute({}, MEASURE), restriction.aim];
    const move = [this.compute({}, 'x = x + alpha * v'), gradient(alpha)];
    return this.queue.iteration({
      begin: [this.compute({}, 'accepted = 1'), begin ? [gradient(), aim, begin] : []],
      // Ax is kept up step by step, and so must be cleared of its rounding now and then.
      eachWindow: gradient(),
      step: trial ? [when(accepted, [aim, choose]), trial, when(accepted, move)] : [aim, choose, move],
      accepted: trial && accepted,
      // In f32, x drifts off the set. A search that was cut short then begins again.
      conclude: ({ candidate }) => {
        if (!this.backend.capabilities.isSinglePrecision) return {};
        const settled = this.over.settle(candidate.x);
        this.backend.write(x, settled);
        this.backend.write(accepted, [1]);
        return { candidate: { x: settled } };
      },
    });
  }
}

export function frankWolfeMethod(
  id: string,
  build: (walk: FrankWolfeState) => Iteration,
): Method<'minimize'> {
  return {
    id,
    problems: ['minimize'],
    cpuOnlyFor: ({ size }: MinimizeTask) =>
      size > MOST_GPU_PLACES ? `With over ${MOST_GPU_PLACES} unknowns, the method ${id}` : undefined,
    start: (task: MinimizeTask, backend) => build(new FrankWolfeState(id, task, backend)),
  };
}
