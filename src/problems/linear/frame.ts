/**
 * A linear system as projection methods see it: with unit rows, and centred on the last checked point.
 *
 * The user's point is base + scale · x, where scale is about the residual at base. Each window therefore
 * starts from x = 0 with violations near 1, and solves for a correction. The methods are indifferent to
 * shifts and scales, so their iterates are unchanged, yet f32 suffices to reach f64 accuracy.
 */
import type { Backend } from '../../backend/backend.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { type Bounds, clampInto } from '../../common/bounds.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import type { Context, Verdict } from '../../solver/contracts.js';
import type { LinearTask } from './task.js';

/** Violations within this many roundings of the largest are noise. */
const NOISE = 8;

export class Frame {
  readonly backend: Backend;
  readonly rows: number;
  readonly cols: number;
  /** 1/‖A_i‖ */
  readonly rowScale: Float64Array;
  readonly x: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly xLower: Vector;
  readonly xUpper: Vector;
  /** A row counts as violated beyond this distance. */
  readonly epsilon: Scalar;
  private base: Float64Array = new Float64Array(0);
  private scale = 1;

  constructor(
    readonly task: LinearTask,
    readonly context: Context,
  ) {
    const { backend } = context;
    const { rows, cols } = task.constraints.A;
    this.backend = backend;
    this.rows = rows;
    this.cols = cols;
    this.rowScale = reciprocals(task.rowNorms);
    this.lower = backend.vector(rows);
    this.upper = backend.vector(rows);
    this.x = backend.vector(cols);
    this.xLower = backend.vector(cols);
    this.xUpper = backend.vector(cols);
    this.epsilon = backend.scalar();
  }

  /** Rows [first, end) of A on the back end, at unit length. */
  load(first = 0, end = this.rows): DeviceMap {
    const block = this.task.constraints.A.rowBlock(first, end);
    return block.load(this.backend, { rows: this.rowScale.subarray(first, end) });
  }

  centre({ candidate, residual }: Verdict): void {
    const { backend, task } = this;
    this.base = candidate.x;
    // A power of two adds no rounding of its own.
    this.scale = 2 ** Math.floor(Math.log2(residual));
    this.shift(task.constraints.rowBounds, task.product(this.base), this.lower, this.upper, this.rowScale);
    this.shift(task.constraints.box, this.base, this.xLower, this.xUpper);
    backend.write(this.x, new Float64Array(this.cols));
    // Just inside the tolerance, so that a row which fails the check is sure to count as violated.
    const noise = NOISE * backend.capabilities.epsilon;
    backend.write(this.epsilon, [Math.max((this.context.tolerance / this.scale) * (1 - noise), noise)]);
  }

  /** The user's point for a value of `x`. */
  point(x: Float64Array): Float64Array {
    const point = new Float64Array(x.length);
    for (let j = 0; j < x.length; j++) point[j] = this.base[j] + this.scale * x[j];
    return clampInto(point, this.task.constraints.box);
  }

  private shift(
    bounds: Bounds,
    centre: Float64Array,
    lower: Vector,
    upper: Vector,
    units?: Float64Array,
  ): void {
    const shifted = new Float64Array(centre.length);
    for (const [side, target] of [
      [bounds.lower, lower],
      [bounds.upper, upper],
    ] as const) {
      for (let i = 0; i < side.length; i++)
        shifted[i] = ((side[i] - centre[i]) * (units ? units[i] : 1)) / this.scale;
      this.backend.write(target, shifted);
    }
  }
}

/** An empty row keeps the scale 1. */
function reciprocals(norms: Float64Array): Float64Array {
  const scales = new Float64Array(norms.length);
  for (let i = 0; i < norms.length; i++)
    scales[i] = norms[i] > 0 ? Math.min(1 / norms[i], Number.MAX_VALUE) : 1;
  return scales;
}
