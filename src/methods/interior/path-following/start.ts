/** Where a walk along the central path begins. */
import { InputError } from '../../../common/errors.js';
import { dot, norm } from '../../../common/vectors.js';
import { ComposedBarrier } from './composed-barrier.js';
import type { Form } from './form.js';
import type { Position } from './path-follower.js';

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
