/** The step of every Newton method here: y = x + d, with the least ⟨r,d⟩ + ½⟨(A + shift B)d, d⟩ + g(x + d). */

import type { Step } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import { axpy, dot, scaledBy } from '../../../common/vectors.js';
import { Entrywise } from '../../../functions/proximable/elastic-net.js';
import type { Proximable } from '../../../functions/proximable/proximable.js';
import { solveDefinite } from '../../../numerics/dense/cholesky.js';
import { applied } from '../../../numerics/dense/square.js';
import { ConjugateGradients } from '../../../numerics/iterative/conjugate-gradients.js';
import { type CompositeModel, Fista } from '../../../numerics/iterative/fista.js';
import type { Accuracy } from '../../../numerics/iterative/inner-loop.js';
import type { Curvature } from './curvature.js';
import { descendFace } from './face.js';
import type { NewtonState } from './newton-state.js';

/** Fills y, and s if there is a g. False if the model turned out not to be convex, or not finite. */
export type Solve = (accuracy: Accuracy) => Promise<boolean>;

const MOST_RIDGES = 60;
const [LEAST_PASSES, MOST_ROUNDS] = [100, 30];

export class QuadraticModel {
  private readonly shift: Scalar = this.space.backend.scalar();
  private readonly solver: Solve;
  private shiftValue = 0;
  private ridge = 0;
  /** Whether each solve is followed by a measure of its y, as it stands. */
  isMeasured = false;

  constructor(
    private readonly space: NewtonState,
    private readonly A: Curvature,
    private readonly r: Vector = space.state.g,
  ) {
    const multiply = (d: Vector, out: Vector): Step => [
      A.times(d, out),
      space.compute({ out, shift: this.shift, Bd: space.norm.times(d) }, 'out = out + shift * Bd'),
    ];
    const { g } = space.task;
    const { refresh } = A;
    const model = { r, curved: multiply, isQuadratic: true };
    if (!g) this.solver = refresh ? this.byCholesky(refresh) : this.byConjugateGradients(multiply);
    else if (!refresh) this.solver = byFista(space, A, model);
    else
      this.solver =
        g instanceof Entrywise ? this.byFaces(refresh, g, model) : this.fromNewtonPoint(refresh, g, model);
  }

  solve(shift: number, accuracy: Accuracy): Promise<boolean> {
    this.shiftValue = shift;
    this.space.backend.write(this.shift, [shift]);
    return this.solver(accuracy);
  }

  /** For a method with no search: a singular matrix gets about the least ridge that serves. `size` is that of r. */
  async solveSurely(shift: number, accuracy: Accuracy, size: number): Promise<boolean> {
    this.ridge /= 16;
    for (let trial = 0; trial < MOST_RIDGES; trial++) {
      if (await this.solve(Math.max(shift, this.ridge), accuracy)) return true;
      this.ridge = Math.max(4 * this.ridge, 4 * shift, 1e-8 * size);
    }
    return false;
  }

  private shifted(A: Float64Array): Float64Array {
    const M = A.slice();
    this.space.norm.addTo(M, this.shiftValue);
    return M;
  }

  /** Short runs of FISTA, each but the first from the least point of the face that the last one found. */
  private byFaces(refresh: () => Promise<Float64Array>, g: Entrywise, model: Model): Solve {
    const { space } = this;
    const { backend, state, task } = space;
    const { start } = space.vectors('start');
    const run = fistaRuns(space, this.A, { ...model, start });
    const mostPasses = Math.max(LEAST_PASSES, task.size);
    return async (accuracy) => {
      const A = await refresh();
      backend.write(start, new Float64Array(task.size));
      for (let round = 1; ; round++) {
        const { passes, isAccurate } = await run(accuracy, mostPasses);
        if (isAccurate || (round > 1 && passes < mostPasses) || round === MOST_ROUNDS) return true;
        const [p, r, x] = await backend.read([state.y, this.r, state.x]);
        await descendFace({ M: this.shifted(A), r, x, g }, p, space.pause);
        space.work += task.size ** 3;
        backend.write(start, axpy(p, -1, x));
      }
    };
  }

  /** The step that treats g as linear is exact where a set is not in the way. Otherwise FISTA starts from it, if it helps. */
  private fromNewtonPoint(refresh: () => Promise<Float64Array>, g: Proximable, model: Model): Solve {
    const { space } = this;
    const { backend, state, task } = space;
    const { start } = space.vectors('start');
    const run = fistaRuns(space, this.A, { ...model, start });
    return async (accuracy) => {
      const M = this.shifted(await refresh());
      const [r, x] = await backend.read([this.r, state.x]);
      const s = g.subgradient(x);
      const step = await solveDefinite(M.slice(), axpy(r, 1, s), space.pause);
      space.work += task.size ** 3 / 6;
      const free = step ? axpy(x, -1, step) : x;
      if (step && g.prox(axpy(free, 1, s)).every((entry, j) => entry === free[j])) {
        backend.write(state.y, free);
        backend.write(state.s, s);
        return true;
      }
      const p = g.enter(free);
      const d = axpy(p, -1, x);
      const change = dot(axpy(r, 1 / 2, applied(M, d)), d) + g.valueAt(p) - g.valueAt(x);
      backend.write(start, change < 0 ? d : d.fill(0));
      await run(accuracy);
      return true;
    };
  }

  private byCholesky(refresh: () => Promise<Float64Array>): Solve {
    const { space, r } = this;
    const { backend, state, task } = space;
    const move = backend.bind(space.compute({}, 'y = x + y'));
    return async () => {
      const M = this.shifted(await refresh());
      const [b] = await backend.read([r]);
      const d = await solveDefinite(M, scaledBy(b, -1), space.pause);
      space.work += task.size ** 3 / 6;
      if (!d) return false;
      backend.write(state.y, d);
      move();
      return true;
    };
  }

  private byConjugateGradients(multiply: (d: Vector, out: Vector) => Step): Solve {
    const { space, A, r } = this;
    const { backend, task } = space;
    const cg = new ConjugateGradients(backend, task.size, multiply, space.norm.solve);
    const [pose, move] = ['b = -r', 'y = x + d'].map((formula) =>
      backend.bind(space.compute({ r, b: cg.b, d: cg.d }, formula)),
    );
    return async (accuracy) => {
      pose();
      const followUp = this.isMeasured ? space.measureAfter(move) : undefined;
      const { steps, isFlat } = await cg.solve(accuracy, Math.max(50, 2 * task.size), space.pause, followUp);
      space.work += steps * A.work;
      if (!followUp) move();
      return !(isFlat && steps === 1);
    };
  }
}

type Model = Omit<CompositeModel, 'x' | 'prox' | 'B'>;

function fistaRuns(space: NewtonState, A: Curvature, model: Model) {
  const { backend, task, state, prox, norm } = space;
  const firstL = space.options.metric === 'diagonal' ? task.usualCurvature() : undefined;
  const fista = new Fista(backend, task.size, { ...model, x: state.x, prox, B: norm.weights, firstL });
  const take = backend.bind(space.compute({ p: fista.point, own: fista.subgradient }, 'y = p\ns = own'));
  return async (accuracy: Accuracy, mostPasses?: number) => {
    const result = await fista.solve(accuracy, space.pause, mostPasses);
    space.work += result.passes * A.work;
    take();
    return result;
  };
}

/** For any model beside a proximable term. */
export function byFista(space: NewtonState, A: Curvature, model: Model): Solve {
  const run = fistaRuns(space, A, model);
  return async (accuracy) => {
    await A.refresh?.();
    await run(accuracy);
    return true;
  };
}
