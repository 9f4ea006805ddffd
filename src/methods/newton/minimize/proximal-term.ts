/** The term (weight/2) ‖z - centre‖² that a proximal point method adds to the objective. */
import type { Vector } from '../../../backend/memory.js';
import type { NewtonState } from './newton-state.js';

export class ProximalTerm {
  /** The gradient at x of f and this term together. */
  readonly r: Vector;
  /** Makes x the centre. */
  readonly recentre: (weight: number) => void;
  /** Follows each move of x. Gives the size of the subgradient of the whole inner objective there. */
  readonly update: () => Promise<number>;

  constructor(space: NewtonState) {
    const own = { ...space.vectors('centre', 'offset', 'r', 'whole'), ...space.scalars('weight', 'squares') };
    const { offset, whole, squares } = own;
    const reset = space.backend.bind(space.compute(own, 'centre = x\nr = g'));
    const update = space.routine(
      [
        space.compute(own, 'offset = x - centre'),
        space.compute({ ...own, pull: space.norm.times(offset) }, 'r = g + weight * pull\nwhole = r + s'),
        space.compute({ ...own, dual: space.norm.solve?.(whole) ?? whole }, 'squares = sum(whole * dual)'),
      ],
      { squares },
    );
    this.r = own.r;
    this.recentre = (weight) => {
      space.set(own, { weight });
      reset();
    };
    this.update = async () => Math.sqrt((await update()).squares);
  }
}
