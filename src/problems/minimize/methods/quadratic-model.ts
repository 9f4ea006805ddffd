/** The step of every Newton method here: y = x + d, with the least ⟨r,d⟩ + ½⟨(A + shift B)d, d⟩ + g(x + d). */
import type { Step } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import { times } from '../../../common/vectors.js';
import { solveDefinite } from '../../../numerics/cholesky.js';
import { ConjugateGradients } from '../../../numerics/conjugate-gradients.js';
import { type CompositeModel, Fista } from '../../../numerics/fista.js';
import type { Accuracy } from '../../../numerics/inner-loop.js';
import type { Curvature } from './curvature.js';
import type { NewtonSpace } from './newton-space.js';

/** Fills y, and s if there is a g. False if the model turned out not to be convex, or not finite. */
export type Solve = (accuracy: Accuracy) => Promise<boolean>;

const MOST_RIDGES = 60;

export class QuadraticModel {
  private readonly shift: Scalar;
  private readonly solver: Solve;
  private shiftValue = 0;
  private ridge = 0;

  constructor(
    private readonly space: NewtonSpace,
    private readonly A: Curvature,
    private readonly r: Vector = space.state.g,
  ) {
    this.shift = space.backend.scalar();
    const multiply = (d: Vector, out: Vector): Step => [
      A.times(d, out),
      space.compute({ out, shift: this.shift, Bd: space.norm.times(d) }, 'out = out + shift * Bd'),
    ];
    if (space.task.g) this.solver = byFista(space, A, { r, curved: multiply, isQuadratic: true });
    else this.solver = A.refresh ? this.byCholesky(A.refresh) : this.byConjugateGradients(multiply);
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

  private byCholesky(refresh: () => Promise<Float64Array>): Solve {
    const { space, r } = this;
    const { backend, state, task } = space;
    const move = backend.bind(space.compute({}, 'y = x + y'));
    return async () => {
      const M = (await refresh()).slice();
      space.norm.addTo(M, this.shiftValue);
      const [b] = await backend.read([r]);
      const d = await solveDefinite(M, times(b, -1), space.pause);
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
      const { steps, isFlat } = await cg.solve(accuracy, Math.max(50, 2 * task.size), space.pause);
      space.work += steps * A.work;
      move();
      return !(isFlat && steps === 1);
    };
  }
}

/** For any model beside a proximable term. */
export function byFista(
  space: NewtonSpace,
  A: Curvature,
  model: Omit<CompositeModel, 'x' | 'prox' | 'B'>,
): Solve {
  const { backend, task, state, prox, norm } = space;
  const fista = new Fista(backend, task.size, { ...model, x: state.x, prox, B: norm.weights });
  const take = backend.bind(space.compute({ p: fista.point, own: fista.subgradient }, 'y = p\ns = own'));
  return async (accuracy) => {
    await A.refresh?.();
    const passes = await fista.solve(accuracy, space.pause);
    space.work += passes * A.work;
    take();
    return true;
  };
}
