/**
 * A linear system as projection methods see it: with unit rows, and centred on the last checked point.
 *
 * The user's point is base + scale · x, where scale is about the residual at base. Each window therefore
 * starts from x = 0 with violations near 1, and solves for a correction. The methods are indifferent to
 * shifts and scales, so their iterates are unchanged, yet f32 suffices to reach f64 accuracy.
 */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { type Bounds, clampInto } from '../../common/bounds.js';
import { axpy } from '../../common/vectors.js';
import { vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Evaluation, Perturbation, Turn } from '../../solver/contracts.js';
import { Workspace } from '../../solver/workspace.js';
import { ShiftedBounds } from '../shifted-bounds.js';

/** Violations within this many roundings of the largest are noise. */
const NOISE = 8;
const LEAST_SHARE = 1e-2;

/** A power of two, which adds no rounding of its own. */
export function scaleFor(residual: number): number {
  return 2 ** Math.floor(Math.log2(residual));
}

/** Just inside the tolerance, so that a row which fails the check is sure to count as violated. */
export function thresholdFor(backend: Backend, tolerance: number, scale: number, unit = 1): number {
  const noise = NOISE * backend.capabilities.epsilon;
  return Math.max(((tolerance * Math.min(unit, 1)) / scale) * (1 - noise), noise);
}

export function isBoxed({ lower, upper }: Bounds): boolean {
  for (let j = 0; j < lower.length; j++) if (lower[j] > -Infinity || upper[j] < Infinity) return true;
  return false;
}

export class RefinementState extends Workspace<LinearTask> {
  /** That of the window in hand. */
  declare task: LinearTask;
  readonly rows = this.task.constraints.A.rows;
  readonly cols = this.task.constraints.A.cols;
  /** 1/‖A_i‖ */
  readonly rowScale = this.task.matrix.rowScale;
  readonly lower = this.backend.vector(this.rows);
  readonly upper = this.backend.vector(this.rows);
  readonly x = this.state.x;
  readonly xLower = this.backend.vector(this.cols);
  readonly xUpper = this.backend.vector(this.cols);
  /** 0 if no variable has a bound. */
  readonly boxed = this.backend.scalar();
  /** A row counts as violated beyond this distance. */
  readonly epsilon = this.backend.scalar();
  /** A step sets this to 0 when it has nothing more to do. All later calls of its window are then skipped. */
  readonly running = this.backend.scalar();
  /** A step that does not always count as an iteration adds 1 where it does. */
  readonly steps = this.backend.scalar();
  /** `scale`, for state that must outlast a window. */
  readonly unit = this.backend.scalar();
  private readonly bounds = new ShiftedBounds(this.backend);
  private readonly clear = this.backend.bind(this.compute({}, 'x = 0'));
  private loadedBase: Vector | undefined;
  private base: Float64Array = new Float64Array(0);
  private scale = 1;

  constructor(task: LinearTask, backend: Backend) {
    super(task, backend, 'x');
  }

  /** Rows [first, end) of A on the back end, at unit length. */
  load(first = 0, end = this.rows): DeviceMap {
    if (end - first === this.rows) return this.task.matrix.load(this.backend);
    const block = this.task.constraints.A.rowBlock(first, end);
    return block.load(this.backend, { rows: this.rowScale.subarray(first, end) });
  }

  /** Prepares a window that goes on from a checked point. */
  centre({ task, from, tolerance }: Turn<LinearTask>): void {
    const { backend } = this;
    const { candidate, residual, absolute = residual, unit } = from;
    this.task = task;
    this.base = candidate.x;
    this.scale = scaleFor(absolute);
    const { bounds, scale } = this;
    const { rowBounds, box } = task.constraints;
    const Ax = task.matrix.product(this.base);
    bounds.write(this.lower, { bound: rowBounds.lower, centre: Ax, units: this.rowScale }, scale);
    bounds.write(this.upper, { bound: rowBounds.upper, centre: Ax, units: this.rowScale }, scale);
    bounds.write(this.xLower, { bound: box.lower, centre: this.base }, scale);
    bounds.write(this.xUpper, { bound: box.upper, centre: this.base }, scale);
    backend.write(this.boxed, [Number(isBoxed(box))]);

    backend.write(this.epsilon, [thresholdFor(backend, tolerance, this.scale, unit)]);
    backend.write(this.unit, [this.scale]);
    if (this.loadedBase) backend.write(this.loadedBase, this.base);
    this.clear();
  }

  /** Whether violations of this size still have digits to spare, with no new centre. */
  resolves({ residual, absolute = residual }: Evaluation): boolean {
    return absolute > this.scale * LEAST_SHARE;
  }

  /** Applies a perturbation of the user's point to `x`. */
  perturb(perturbation: Perturbation): { begin: Step; step: Step } {
    const { backend, x, xLower, xUpper, unit } = this;
    const { base, point } = vectors(backend, this.cols, 'base', 'point');
    this.loadedBase = base;
    const { begin, step, shift } = perturbation(point);
    return {
      begin,
      step: [
        compute(backend, { point, base, unit, x }, 'point = base + unit * x'),
        step,
        compute(backend, { x, shift, unit, xLower, xUpper }, 'x = clamp(x + shift / unit, xLower, xUpper)'),
      ],
    };
  }

  /** The user's point for a value of `x`. */
  point(x: Float64Array): Float64Array {
    return clampInto(axpy(this.base, this.scale, x), this.task.constraints.box);
  }
}
