/** The two root searches of a step: for the multiplier of the aggregate, and for the step's length. */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { loadProx } from '../../functions/proximable/proximable.js';
import { vectors } from '../../kernels/allocate.js';
import { compute, copy } from '../../kernels/compute.js';
import { Fista } from '../../numerics/iterative/fista.js';
import { atOnce, type Errand, type RootSearch, rootSearch } from '../../numerics/iterative/root-search.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import type { Aggregate } from './aggregate.js';
import type { Model } from './models.js';

/** The point x, and the solution u of its subproblem with the multiplier μ. */
export type SearchState = Record<'x' | 'u', Vector> & Record<'mu', Scalar>;

const LINEARISED = `
  let along = sum(normal * (u - x))
  size = sum(abs(normal) * (abs(u) + abs(x)))
  phi = along + height`;

const NONLINEAR = `
  let along = sum(w * (atU - values))
  size = sum(abs(w) * (abs(atU) + abs(values)))
  phi = along + height`;

/** u = the least of the model over the set, under the aggregate. */
export function subproblem(
  backend: Backend,
  task: MinimizeTask,
  frame: SearchState,
  { constraints, state: aggregate }: Aggregate,
  model: Model,
  isNonlinear: boolean,
): RootSearch {
  const { u, mu } = frame;
  const state = {
    ...frame,
    ...aggregate,
    ...vectors(backend, task.size, 'price'),
    ...vectors(backend, aggregate.w.length, 'atU', 'pi'),
  };
  const run = (formula: string): Step => compute(backend, state, formula);
  const setPrice = run(isNonlinear ? 'pi = mu * w' : 'price = mu * normal');
  const measure = (phi: Scalar, size: Scalar): Step => [
    isNonlinear ? constraints.evaluate(u, state.atU) : [],
    compute(backend, { ...state, phi, size }, isNonlinear ? NONLINEAR : LINEARISED),
  ];
  if (model.respond && !isNonlinear) {
    const response = atOnce([setPrice, model.respond(state.price, u)]);
    return rootSearch(backend, mu, { response, measure, u, cost: model.cost });
  }

  const fista = new Fista(backend, task.size, {
    x: 0,
    r: isNonlinear ? 0 : state.price,
    start: u,
    prox: loadProx(backend, task.g, task.size),
    isQuadratic: model.isQuadratic && !isNonlinear,
    curved: (d, out) => [
      model.gradient(d, out),
      isNonlinear ? [constraints.evaluate(d, state.atU), constraints.addPull(state.pi, out)] : [],
    ],
  });
  const { start, pursue } = fista.errand();
  const response: Errand = {
    start: [setPrice, start],
    pursue: (after) => pursue([copy(backend, u, fista.point), after]),
  };
  return rootSearch(backend, mu, { response, measure, u });
}

const SLOPE = `
  phi = sum(pull * (x - u))
  size = sum(abs(pull * (x - u)))`;

/** The τ in [0, 1] with the least squared violation at x + τ (u - x). */
export function segmentSearch(
  backend: Backend,
  frame: SearchState,
  { constraints, state: aggregate, scale }: Aggregate,
  tau: Scalar,
): Errand {
  const state = {
    ...{ ...frame, tau, scale, height: aggregate.height },
    ...vectors(backend, frame.x.length, 'z', 'pull'),
    ...vectors(backend, aggregate.w.length, 'atZ', 's'),
  };
  const { z, atZ, s, pull } = state;
  const response = atOnce([
    compute(backend, state, 'z = x + tau * (u - x)\npull = 0'),
    [constraints.evaluate(z, atZ), constraints.excess(atZ, s)],
    [compute(backend, state, 's = height > 0 ? scale * s / height : s'), constraints.addPull(s, pull)],
  ]);
  const measure = (phi: Scalar, size: Scalar): Step => compute(backend, { ...state, phi, size }, SLOPE);
  return rootSearch(backend, tau, { response, measure, u: z, most: 1 });
}
