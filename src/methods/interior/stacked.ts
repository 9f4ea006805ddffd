/** The scaled problem as Newton methods see it: bounds on w = (x, Ax), the variables first and then the rows. */

import { type Bounds, clampInto } from '../../common/bounds.js';
import { hadamard, joined, quotient } from '../../common/vectors.js';
import type { ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Reduction } from '../../solver/contracts.js';

/** The reduction to that form. Its multipliers have an entry for each bound, of which the rows' are handed back. */
export function toStacked(task: LinearTask, A: ScaledMatrix): Reduction<Stacked> {
  const { rows, cols } = A.scales;
  const ofRows = (stacked: Float64Array): Float64Array => hadamard(stacked.subarray(A.cols), rows);
  return {
    task: new Stacked(task, A),
    into: ({ x }) => ({ x: quotient(x, cols) }),
    back: ({ x, y, certificates, rays }) => ({
      x: clampInto(hadamard(x, cols), task.constraints.box),
      y: y && ofRows(y),
      certificates: certificates?.map(ofRows),
      rays: rays?.map((ray) => hadamard(ray, cols)),
    }),
  };
}

/** What is to be solved, in the scaled units of a `Stacked`. */
export interface Goal {
  readonly bounds: Bounds;
  readonly cost: Float64Array;
  /** The factor on Q. */
  readonly curvature: number;
  /** ε, which is 0 but for soft rows. */
  readonly softness: Float64Array;
  /**
   * Free variables and equations have nothing on the diagonal. A proximal term gives every unknown this share of the
   * curvature that a barrier would have at its own distance from 0. It fades with μ, so it moves no solution.
   */
  readonly proximal: number;
}

export class Stacked {
  readonly bounds: Bounds;
  readonly cols: number = this.A.cols;
  readonly size: number = this.A.cols + this.A.rows;
  /** The diagonal of the scaled Q. */
  readonly curvatures: Float64Array;

  constructor(
    readonly task: LinearTask,
    readonly A: ScaledMatrix,
  ) {
    const { rowBounds, box } = task.constraints;
    const stack = (side: keyof Bounds): Float64Array =>
      joined([quotient(box[side], A.scales.cols), hadamard(rowBounds[side], A.scales.rows)]);
    this.bounds = { lower: stack('lower'), upper: stack('upper') };
    const diagonal = task.term?.diagonal() ?? new Float64Array(A.cols);
    this.curvatures = hadamard(hadamard(diagonal, A.scales.cols), A.scales.cols);
  }

  /** (x, Ax) */
  lift(x: Float64Array): Float64Array {
    return joined([x, this.A.times(x)]);
  }

  /** Qx, for the scaled Q. */
  curve(x: Float64Array): Float64Array {
    const { cols } = this.A.scales;
    return hadamard(this.task.term?.Q.times(hadamard(x, cols)) ?? new Float64Array(x.length), cols);
  }
}
