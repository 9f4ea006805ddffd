/**
 * Several systems on one matrix, each centred on its last checked point as a `RefinementState` is. They lie in panels of `width`
 * systems, within which entry i of system b has the place i · width + b.
 */

import type { Backend } from '../../backend/backend.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { type Bounds, clampInto } from '../../common/bounds.js';
import { scalars } from '../../kernels/allocate.js';
import { isBoxed, scaleFor, thresholdFor } from '../../methods/projection/refinement-state.js';
import type { Side } from '../../methods/shifted-bounds.js';
import { isAbsent, shiftSide } from '../../methods/shifted-bounds.js';
import type { Constraints } from '../../problems/linear/constraints.js';
import type { PreparedMatrix } from '../../problems/linear/prepared-matrix.js';

/** A system at a checked point that fails. */
export interface Member {
  readonly constraints: Constraints;
  readonly x: Float64Array;
  readonly Ax: Float64Array;
  /** The largest distance to a constraint, and the evaluation's unit. */
  readonly distance: number;
  readonly unit?: number;
}

export class Panels {
  readonly capacity: number = this.width * this.count;
  readonly state: Record<'lower' | 'upper' | 'x' | 'xLower' | 'xUpper', Vector> &
    Record<'boxed' | 'running', Scalar> & {
      /** For each system: the least violation that counts, whether the last pass moved it, and how many did. */
      epsilon: Vector;
      moved: Vector;
      steps: Vector;
    };
  private members: readonly Member[] = [];
  private readonly staging: Float64Array;
  /** For how many systems a vector holds a side with no bounds. */
  private readonly infinite = new Map<Vector, number>();

  constructor(
    readonly backend: Backend,
    readonly matrix: PreparedMatrix,
    readonly width: number,
    readonly count: number,
  ) {
    const { rows, cols } = matrix.A;
    const make = (length: number): Vector => backend.vector(length * this.capacity);
    this.state = {
      ...{ lower: make(rows), upper: make(rows), x: make(cols), xLower: make(cols), xUpper: make(cols) },
      ...{ epsilon: make(1), moved: make(1), steps: make(1) },
      ...scalars(backend, 'boxed', 'running'),
    };
    this.staging = new Float64Array(Math.max(rows, cols) * this.capacity);
  }

  /** Prepares a window for at most `capacity` systems. In the places left over, no violation counts. */
  centre(members: readonly Member[], tolerance: number): void {
    const { backend, state, matrix, capacity } = this;
    this.members = members;
    for (const side of ['lower', 'upper'] as const) {
      const units = matrix.rowScale;
      const ofX = side === 'lower' ? state.xLower : state.xUpper;
      this.shift(state[side], ({ constraints, Ax }) => ({
        bound: constraints.rowBounds[side],
        centre: Ax,
        units,
      }));
      this.shift(ofX, ({ constraints, x }) => ({ bound: constraints.box[side], centre: x }));
    }
    const epsilon = new Float64Array(capacity).fill(Infinity);
    epsilon.set(
      members.map(({ distance, unit }) => thresholdFor(backend, tolerance, scaleFor(distance), unit)),
    );
    const boxes = new Set<Bounds>(members.map(({ constraints }) => constraints.box));
    backend.write(state.epsilon, epsilon);
    backend.write(state.boxed, [Number([...boxes].some(isBoxed))]);
    backend.write(state.x, this.staging.subarray(0, state.x.length).fill(0));
    backend.write(state.steps, new Float64Array(capacity));
  }

  /** The users' points for a value of `x`. */
  points(x: Float64Array): Float64Array[] {
    const { width } = this;
    return this.members.map(({ constraints, x: base, distance }, b) => {
      const own = new Float64Array(base.length);
      const first = this.firstOf(b, base.length);
      const scale = scaleFor(distance);
      for (let j = 0; j < own.length; j++) own[j] = base[j] + scale * x[first + j * width];
      return clampInto(own, constraints.box);
    });
  }

  private firstOf(b: number, length: number): number {
    return (b - (b % this.width)) * length + (b % this.width);
  }

  private shift(target: Vector, sideOf: (member: Member) => Side): void {
    const { width, staging, members, infinite } = this;
    // A side with no bounds is the same from any centre.
    const sides = [...new Set(members.map((member) => sideOf(member).bound))];
    const isInfinite = sides.every(isAbsent);
    if (isInfinite && members.length <= (infinite.get(target) ?? 0)) return;
    infinite.set(target, isInfinite ? members.length : 0);
    for (const [b, member] of members.entries()) {
      const side = sideOf(member);
      shiftSide(side, scaleFor(member.distance), staging.subarray(this.firstOf(b, side.bound.length)), width);
    }
    this.backend.write(target, staging.subarray(0, target.length));
  }
}
