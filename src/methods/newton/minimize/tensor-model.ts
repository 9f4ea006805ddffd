/**
 * The step of a tensor method: y = x + d, with the least m(d) + g(x + d), where m is the Taylor model of order p with
 * the gradient r and the Hessian A + shift I, plus c ‖d‖^(p+1)/(p+1).
 */
import type { Step } from '../../../backend/kernel.js';
import { type Scalar, slice, type Vector } from '../../../backend/memory.js';
import { cached } from '../../../common/cache.js';
import { norm } from '../../../common/vectors.js';
import { store } from '../../../kernels/compute.js';
import { solveShifted } from '../../../numerics/dense/tridiagonal.js';
import { type Accuracy, passesPerRead } from '../../../numerics/iterative/inner-loop.js';
import { Lanczos } from '../../../numerics/iterative/lanczos.js';
import { searchShift } from '../../../numerics/iterative/shift-search.js';
import { ResidentMatrix } from '../../../operators/resident.js';
import { type Curvature, hessianOf } from './curvature.js';
import type { NewtonState } from './newton-state.js';
import { byFista } from './quadratic-model.js';

export type Order = 2 | 3;
export type TensorStep = (c: number, shift: number, goal: number) => Promise<boolean>;

/** κ, in the inner stop rule ‖∇m + s‖ <= κ c ‖d‖^p. */
const KAPPA = 0.1;

export function tensorModel(space: NewtonState, p: Order, r = space.state.g): TensorStep {
  const A = hessianOf(space);
  const own = { ...space.scalars('c', 'shift', 'dd'), ...space.vectors('T'), r };
  const multiply = (d: Vector, out: Vector): Step => [
    A.times(d, out),
    space.compute({ ...own, d, out }, 'out = out + shift * d'),
  ];
  const expand = (d: Vector, Ad: Vector): Step => [
    multiply(d, Ad),
    p === 3 ? space.oracle.third(d, own.T) : [],
    space.compute({ ...own, d }, 'dd = sum(d * d)'),
  ];
  const higher = p === 3 ? 'out = out + T / 2 + c * dd * d' : 'out = out + c * sqrt(dd) * d';
  const curved = (d: Vector, out: Vector): Step => [
    expand(d, out),
    space.compute({ ...own, d, out }, higher),
  ];

  let solve: (c: number, accuracy: Accuracy) => Promise<boolean>;
  if (space.task.g) {
    const fista = byFista(space, A, { r, curved, isQuadratic: false, power: p });
    solve = (_, accuracy) => fista(accuracy);
  } else {
    const krylov = new RegularisedKrylov(space, A, multiply, p);
    solve = p === 2 ? cubicStep(space, krylov, r) : bregmanFixedPoint(space, krylov, own, expand);
  }
  return (c, shift, goal) => {
    space.set(own, { c, shift });
    const accuracy = space.accuracy(KAPPA, (kappa) => ({ slope: kappa * c, absolute: kappa * goal }));
    return solve(c, accuracy);
  };
}

/** Where only products are affordable, the basis holds at most so many vectors, and so many numbers. */
const [MOST_VECTORS, MOST_ENTRIES, LEAST_VECTORS] = [300, 2 ** 24, 16];

/** Finds the d with the least ⟨b,d⟩ + ½⟨Ad,d⟩ + c ‖d‖^(p+1)/(p+1). One Krylov space serves every trial shift. */
class RegularisedKrylov {
  readonly b: Vector;
  readonly d: Vector;
  private readonly lanczos: Lanczos;
  private readonly u: Vector;
  private readonly combinations = new Map<number, () => void>();

  constructor(
    private readonly space: NewtonState,
    private readonly A: Curvature,
    multiply: (d: Vector, out: Vector) => Step,
    private readonly p: Order,
  ) {
    const { backend, task } = space;
    const fitting = Math.max(Math.min(MOST_VECTORS, Math.floor(MOST_ENTRIES / task.size)), LEAST_VECTORS);
    const most = Math.max(1, Math.min(task.size, A.refresh ? Infinity : fitting));
    this.lanczos = new Lanczos(
      backend,
      task.size,
      most,
      multiply,
      new ResidentMatrix(backend, most, task.size),
    );
    this.b = this.lanczos.b;
    this.d = backend.vector(task.size);
    this.u = backend.vector(most);
  }

  async solve(c: number, { slope = 0, absolute = 0, relative = 0 }: Accuracy): Promise<boolean> {
    const { space, lanczos, A, p } = this;
    await A.refresh?.();
    lanczos.restart();
    for (;;) {
      const T = await lanczos.grow(passesPerRead(space.backend), space.pause);
      const { size, mostSteps } = lanczos;
      const u =
        T.normOfB === 0
          ? new Float64Array(size)
          : searchShift((w) => solveShifted(T, w, -T.normOfB), T.normOfB, c, p);
      if (!u) return false;
      const residual = T.beside[size - 1] * Math.abs(u[size - 1]);
      if (size < mostSteps && residual > Math.max(slope * norm(u) ** p, absolute, relative * T.normOfB))
        continue;
      space.work += size * (A.work + 2 * size * this.d.length);
      space.backend.write(this.u, u);
      this.combination(size)();
      return true;
    }
  }

  /** d = Q u */
  private combination(size: number): () => void {
    const basis = this.lanczos.basis?.firstRows(size);
    return cached(this.combinations, size, () =>
      this.space.backend.bind(basis ? store(basis.transposeTimes(slice(this.u, 0, size)), this.d) : []),
    );
  }
}

function cubicStep(space: NewtonState, krylov: RegularisedKrylov, r: Vector) {
  const [pose, move] = ['b = r', 'y = x + d'].map((formula) =>
    space.backend.bind(space.compute({ r, b: krylov.b, d: krylov.d }, formula)),
  );
  return async (c: number, accuracy: Accuracy): Promise<boolean> => {
    pose();
    if (!(await krylov.solve(c, accuracy))) return false;
    move();
    return true;
  };
}

const MOST_PASSES = 200;

/** ρ is the gradient of the part that the Krylov solve handles, and e that of the whole model. */
const JUDGE = `
  nextRho = Ad + c * dd * next
  nextE = r + T / 2 + nextRho
  m = sum((r + Ad / 2 + T / 6 + c * dd / 4 * next) * next)
  ee = sum(nextE * nextE)
  rr = sum(r * r)
  change = sum((next - d) * (next - d))`;

/** Gradient steps relative to ½⟨Ad,d⟩ + c ‖d‖⁴/4. A step of ½ always descends if the model is convex; 1 is a guess. */
function bregmanFixedPoint(
  space: NewtonState,
  krylov: RegularisedKrylov,
  given: Record<'r' | 'T', Vector> & Record<'c' | 'dd', Scalar>,
  expand: (d: Vector, Ad: Vector) => Step,
) {
  const { backend } = space;
  const results = { ...space.scalars('m', 'ee', 'rr', 'change'), dd: given.dd };
  const own = {
    ...given,
    ...results,
    ...space.scalars('step'),
    ...space.vectors('d', 'e', 'rho', 'Ad', 'nextE', 'nextRho'),
  };
  const run = (formula: string): Step => space.compute({ ...own, b: krylov.b, next: krylov.d }, formula);
  const [begin, pose, take] = [
    'd = 0\nrho = 0\ne = r',
    'b = step * e - rho',
    'd = next\nrho = nextRho\ne = nextE\ny = x + d',
  ].map((formula) => backend.bind(run(formula)));
  const judge = space.routine([expand(krylov.d, own.Ad), run(JUDGE)], results);
  return async (c: number, { slope = 0, absolute = 0, relative = 0 }: Accuracy): Promise<boolean> => {
    begin();
    for (let pass = 0, step = 1, least = 0; pass < MOST_PASSES; pass++) {
      space.set(own, { step });
      pose();
      if (!(await krylov.solve(c, { slope: slope / 2, absolute: absolute / 2, relative }))) return false;
      const { m, ee, rr, change, dd } = await judge();
      if (step === 1 && !(m <= least + 16 * relative * Math.abs(least))) {
        step = 0.5;
        continue;
      }
      take();
      least = m;
      const isDone = Math.sqrt(ee) <= Math.max(slope * dd ** 1.5, absolute, relative * Math.sqrt(rr));
      if (isDone || !(change > relative ** 2 * dd)) break;
    }
    return true;
  };
}
