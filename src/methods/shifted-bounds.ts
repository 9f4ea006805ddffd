/** Bounds as a method sees them that solves for a correction to a point. */

import type { Backend } from '../backend/backend.js';
import type { Vector } from '../backend/memory.js';

/** One side of some bounds, as seen from a point at which the bounded values are `centre`. */
export interface Side {
  readonly bound: Float64Array;
  readonly centre: Float64Array;
  readonly units?: Float64Array;
}

/** Writes (bound - centre) · units / scale to every `stride`-th entry of `out`. The size of `scale` is a power of two. */
export function shiftSide(
  { bound, centre, units }: Side,
  scale: number,
  out: Float64Array,
  stride = 1,
): void {
  const factor = 1 / scale;
  for (let i = 0; i < bound.length; i++)
    out[i * stride] = (bound[i] - centre[i]) * (units ? units[i] : 1) * factor;
}

export class ShiftedBounds {
  /** For each vector: the side with no bounds that it holds. That is the same from any centre, and is uploaded once. */
  private readonly absent = new Map<Vector, Float64Array>();
  private staging = new Float64Array(0);

  constructor(private readonly backend: Backend) {}

  /** The sign of `scale` must be the same each time. */
  write(target: Vector, side: Side, scale: number): void {
    if (this.absent.get(target) === side.bound) return;
    if (isAbsent(side.bound)) this.absent.set(target, side.bound);
    else this.absent.delete(target);
    if (this.staging.length < target.length) this.staging = new Float64Array(target.length);
    const shifted = this.staging.subarray(0, target.length);
    shiftSide(side, scale, shifted);
    this.backend.write(target, shifted);
  }
}

export function isAbsent(bound: Float64Array): boolean {
  for (let i = 0; i < bound.length; i++) if (Math.abs(bound[i]) < Infinity) return false;
  return true;
}
