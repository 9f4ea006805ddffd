/** The way from a step on `LoadedSets` to a `Method` whose whole loop stays on the back end. */

import type { Scalar, Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import type { FeasibilityTask } from '../../problems/feasibility/task.js';
import type { Method, Perturbation } from '../../solver/contracts.js';
import type { Recipe } from '../../solver/device-loop.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { LoadedSets } from './loaded-sets.js';
import type { Terms } from './terms.js';

export const SPLIT = ['splitFeasibility', 'splitEquality'];
export const ANY = ['feasibility', ...SPLIT];

export interface SetMethodTraits extends Pick<Method, 'id' | 'problems'> {
  cpuOnlyFor?(task: FeasibilityTask): string | undefined;
  /** The method to use in place of this one, if this one needs projections and there is a level set. */
  readonly forLevelSets?: string;
}

export function setMethod(
  { forLevelSets, ...traits }: SetMethodTraits,
  build: (space: SetLoop) => Recipe | Promise<Recipe>,
): Method<'sets'> {
  return {
    ...traits,
    perturbable: true,
    async start(task: FeasibilityTask, backend, { pause }, perturbation) {
      if (forLevelSets) needProjections(task, traits.id, forLevelSets);
      const loop = new SetLoop(task, backend, pause);
      const recipe = await build(loop);
      return loop.device.iteration(perturbation ? perturbed(traits.id, loop, recipe, perturbation) : recipe);
    },
  };
}

/** Only a method whose whole state is x can be perturbed. Any other would lose what it knows of x. */
function perturbed(id: string, loop: SetLoop, recipe: Recipe, perturbation: Perturbation): Recipe {
  const { step: own, screen, ...state } = recipe;
  if (loop.task.nearestTo || Object.values(state).some(Boolean)) {
    throw new InputError(
      'method',
      `${id} cannot be perturbed here, as its steps depend on more than the last point`,
    );
  }
  const { begin, step, shift } = perturbation(loop.x);
  return { begin, screen, step: [step, loop.compute({ shift }, 'x = x + shift'), own] };
}

export function needProjections(task: FeasibilityTask, id: string, other: string): void {
  if (!task.isExact)
    throw new InputError(
      'method',
      `${id} needs the projection of every set, which a level set lacks; use ${other}`,
    );
}

export class SetLoop extends LoadedSets {
  readonly device: DeviceLoop = new DeviceLoop(this.backend, this.x, 2 * this.task.work);

  /** A scalar that holds at(k) during step k = 1, 2, ... */
  sequence(at: (k: number) => number): Scalar {
    return this.device.sequence(at);
  }

  /** Weights that are 1 for `size` sets in turn, and 0 for the others. */
  inTurn(terms: Terms, size = 1): Vector {
    const first = this.sequence((k) => size * ((k - 1) % Math.max(Math.ceil(terms.count / size), 1)));
    const chosen = this.backend.vector(terms.count);
    const operands = { chosen, first, size, index: terms.index() };
    this.device.beforeEachPass(this.compute(operands, 'chosen = index >= first && index < first + size'));
    return chosen;
  }
}
