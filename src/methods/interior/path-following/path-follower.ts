/** An interior point z, and the Newton steps that move it. */

import type { Pause } from '../../../backend/platform.js';
import { axpy, dot, joined, norm, scaledBy } from '../../../common/vectors.js';
import type { Iterate } from '../../../solver/host-loop.js';
import type { Local } from './barrier.js';
import type { ComposedLocal } from './composed-barrier.js';
import type { Form } from './form.js';
import type { Subproblem } from './subproblem.js';

export interface Position {
  readonly z: Float64Array;
  readonly local: Local | ComposedLocal;
  /** The multiplier of a composed barrier. */
  readonly y: Float64Array;
}

export interface Stride {
  /** The error that the subproblem may have. */
  readonly delta: number;
  /** A step with a larger decrement λ is cut to 1/(1 + λ) of its length, which keeps it inside. */
  readonly fullUpTo: number;
  /** Added to the operator. */
  readonly shift?: Float64Array;
}

export class PathFollower {
  constructor(
    private readonly form: Form,
    private readonly subproblem: Subproblem,
    public position: Position,
    /** ν */
    readonly nu: number,
    private readonly pause: () => Pause,
  ) {}

  get isInCone(): boolean {
    return this.form.barrier.isCone;
  }

  point(isInterim = false): Iterate {
    return { x: joined([this.position.z, this.position.y]), stop: isInterim ? 'none' : 'check' };
  }

  dualNorm(v: Float64Array): number {
    return norm(this.position.local.rootTransposed(v));
  }

  /** An element of t ∇B(z) + F(z) + ∂g(z). */
  element(t: number): Float64Array {
    return axpy(this.smoothPart(t), 1, this.form.g.subgradient(this.position.z));
  }

  /** Takes a step at t, and gives its decrement. If it would leave the domain, z stays, and it gives NaN. */
  async step(t: number, { delta, fullUpTo, shift }: Stride): Promise<number> {
    const { z, local, y } = this.position;
    const r = shift ? axpy(this.smoothPart(t), 1, shift) : this.smoothPart(t);
    const pause = this.pause();
    const d = await this.subproblem.solve({ z, local, t, r, delta, pause });
    await pause();
    const lambda = Math.sqrt(Math.max(dot(d, local.times(d)), 0));
    const next = axpy(z, lambda > fullUpTo ? 1 / (1 + lambda) : 1, d);
    const there = Number.isFinite(lambda) && this.form.barrier.at(next);
    if (!there) return Number.NaN;
    this.position = {
      z: next,
      local: there,
      y: 'multiplier' in local ? scaledBy(local.multiplier(d), t) : y,
    };
    return lambda;
  }

  private smoothPart(t: number): Float64Array {
    const { z, local } = this.position;
    return axpy(this.form.F.evaluate(z).value, t, local.gradient);
  }
}
