/** All constraints as one, each weighted by its violation at a point. */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { joined } from '../../common/vectors.js';
import { scalars, upload, vectors } from '../../kernels/allocate.js';
import { compute, type Stored } from '../../kernels/compute.js';
import type { DeviceConstraint } from '../../problems/constrained/constraint.js';
import { Rows } from '../../problems/constrained/rows.js';
import type { ConstrainedTask } from '../../problems/constrained/task.js';

/** A constraint beside those of the problem, by its violation and its gradient. */
export interface Extra {
  readonly violation: Scalar;
  readonly gradient: Vector;
}

/** The weights have unit length, so that they neither vanish nor lose digits as the violations fall. */
const WEIGH = `
  let squares = sum(scale * w * w)
  height = sqrt(squares + violation * violation)
  extraWeight = height > 0 ? violation / height : 0`;

/** At x it is w·(c(u) - c(x)) + height <= 0, and its linearisation is normal·(u - x) + height <= 0. */
export class Aggregate {
  readonly constraints: DeviceConstraint;
  readonly state: Record<'values' | 'w' | 'normal', Vector> & Record<'height' | 'extraWeight', Scalar>;
  /** The square of the factor on each constraint. */
  readonly scale: Stored;

  constructor(
    private readonly backend: Backend,
    { plain, constraints }: ConstrainedTask,
    normalize: boolean,
  ) {
    this.constraints = constraints.load(backend);
    this.state = {
      ...vectors(backend, constraints.length, 'values', 'w'),
      ...vectors(backend, plain.size, 'normal'),
      ...scalars(backend, 'height', 'extraWeight'),
    };
    const scales = constraints.items.map((item) =>
      item instanceof Rows && normalize
        ? item.norms().map((size) => size ** -2)
        : new Float64Array(item.length).fill(1),
    );
    this.scale = normalize ? upload(backend, joined(scales)) : 1;
  }

  build(x: Vector, extra?: Extra): Step {
    const { backend, constraints, state, scale } = this;
    const all = { ...state, scale, violation: 0, gradient: 0, ...extra };
    return [
      [constraints.evaluate(x, state.values), constraints.excess(state.values, state.w)],
      [compute(backend, all, WEIGH), compute(backend, all, 'w = height > 0 ? scale * w / height : 0')],
      [compute(backend, all, 'normal = extraWeight * gradient'), constraints.addPull(state.w, state.normal)],
    ];
  }
}
