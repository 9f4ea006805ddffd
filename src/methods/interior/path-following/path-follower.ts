/** An interior point z: where it starts, and the Newton steps that move it. */

import type { Pause } from '../../../backend/platform.js';
import { InputError } from '../../../common/errors.js';
import { axpy, dot, joined, norm, scaledBy } from '../../../common/vectors.js';
import type { Iterate } from '../../../solver/host-loop.js';
import type { Local } from './barrier.js';
import type { ComposedLocal } from './composed-barrier.js';
import { ComposedBarrier } from './composed-barrier.js';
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
    const multiplier = 'multiplier' in local ? scaledBy(local.multiplier(d), t) : y;
    this.position = { z: next, local: there, y: multiplier };
    return lambda;
  }

  private smoothPart(t: number): Float64Array {
    const { z, local } = this.position;
    return axpy(this.form.F.evaluate(z).value, t, local.gradient);
  }
}

/** The user's own start must be inside. Any other is replaced if it is not. */
export function startOf(form: Form, current: Float64Array, x0?: Float64Array): Position | undefined {
  const { barrier } = form;
  const z = current.slice(0, barrier.size);
  if (!x0) return inside(form, z, current) ?? inside(form, centreOf(form, z), current);
  const given = barrier instanceof ComposedBarrier ? z : centreOf(form, z).map((entry, j) => x0[j] ?? entry);
  const start = inside(form, given, current);
  if (start) return start;
  throw new InputError(
    'x0',
    "must lie strictly inside the set, where the method's barrier is finite, and meet any total or trace",
  );
}

function inside({ barrier }: Form, z: Float64Array, current: Float64Array): Position | undefined {
  const meetsEquations = barrier.equations.every(
    ({ row, value }) => Math.abs(dot(row, z) - value) <= 1e-9 * norm(row) * norm(z),
  );
  const local = meetsEquations && barrier.at(z);
  return local ? { z, local, y: current.slice(z.length) } : undefined;
}

/** Well inside, wherever the run has got to. */
export function startAtCentre(form: Form, current: Float64Array): Position | undefined {
  return inside(form, centreOf(form), current);
}

export function centreOf(
  { g, barrier }: Form,
  near: Float64Array = new Float64Array(barrier.size),
): Float64Array {
  return g.enter(barrier.centre(near));
}
