/**
 * Newton's method in mixed precision, for a smooth f with no g. The host holds x and takes its gradient in f64. The device
 * solves for each correction in f32, with the Hessian at which its own steps came to rest.
 */
import { axpy, hadamard, norm, scaledBy } from '../../../common/vectors.js';
import type { Iterate } from '../../../solver/host-loop.js';
import type { NewtonState } from './newton-state.js';
import type { QuadraticModel } from './quadratic-model.js';

/** Conjugate gradients in f32 are not asked for more. */
const LEAST_SHARE = 1e-4;
/** Of the goal, so that one step usually reaches it. */
const MARGIN = 0.25;

/** Once steps are below this share of x, the Hessian hardly changes, and f32 gradients are mostly rounding. */
export const MIXED_FROM = 2 ** -12;

export async function* mixedPrecisionSteps(
  space: NewtonState,
  model: QuadraticModel,
): AsyncGenerator<Iterate> {
  const { backend, state, task } = space;
  const sizeOf = (gradient: Float64Array): number => norm(hadamard(gradient, task.units()));
  let x = space.point;
  let { gradient } = task.f.evaluate(x);
  model.isMeasured = false;
  // The model's y = x + d is then the correction itself.
  backend.write(state.x, new Float64Array(x.length));
  for (;;) {
    const size = sizeOf(gradient);
    const goal = space.goal(size);
    backend.write(state.g, scaledBy(gradient, 1 / size));
    const relative = Math.max((MARGIN * Math.min(goal, size)) / size, LEAST_SHARE);
    const [d] = size > 0 && (await model.solve(0, { relative })) ? await backend.read([state.y]) : [];
    const next = d && axpy(x, size, d);
    const found = next && task.f.evaluate(next);
    if (!found || !Number.isFinite(found.value) || !(sizeOf(found.gradient) < size / 2))
      return yield { x, stop: 'exhausted' };
    x = next;
    gradient = found.gradient;
    yield { x, stop: sizeOf(gradient) > goal ? 'none' : 'check' };
  }
}
