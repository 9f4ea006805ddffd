/** The proximal point methods of Doikov, "Minimizing Quasi-Self-Concordant Functions by Gradient Regularization of Newton Method". */
import type { Step } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import { InputError } from '../../../common/errors.js';
import { checkPositive } from '../../../common/validate.js';
import type { Oracle } from '../../../functions/smooth/oracle.js';
import type { MinimizeTask } from '../../../problems/minimize/task.js';
import type { Method } from '../../../solver/contracts.js';
import { LEAST_CONSTANT, toConstant } from '../../proximal/constants.js';
import { type Curvature, hessianOf } from './curvature.js';
import { METRIC_OPTIONS, type NewtonState, newtonMethod } from './newton-state.js';
import { ProximalTerm } from './proximal-term.js';
import { QuadraticModel } from './quadratic-model.js';
import type { QscOptions } from './regularized-newton.js';

const MOST_INNER_STEPS = 8;
const INNER_SHARE = 0.01;

function positiveM(options: QscOptions): (task: MinimizeTask) => number {
  if (options?.M !== undefined) checkPositive('M', options.M);
  const M = toConstant(['M', options?.M], (own) => own.M, 'qscNewtonAdaptive', options?.metric);
  return (task) => M(task) || LEAST_CONSTANT;
}

/** From an x whose subgradient has the size g. `goals` gives ν, for that size, and ξ, for distances. */
type Dual = (g: number, M: number, goals: (g: number) => [nu: number, xi: number]) => AsyncGenerator<number>;

/** Equation 56. Each subproblem starts where Newton's method converges quadratically. It yields each new g. */
function dualNewton(space: NewtonState, A: Curvature): Dual {
  const term = new ProximalTerm(space);
  const model = new QuadraticModel(space, A, term.r);
  return async function* (g, M, goals) {
    for (let k = 1; g > 0; k++) {
      const beta = 2 * M * g;
      const [nu, xi] = goals(g);
      term.recentre(beta);
      for (let step = 0, s = g; step < MOST_INNER_STEPS; step++) {
        const accuracy = space.accuracy(INNER_SHARE, (share) => ({ absolute: share * s }));
        const trial = (await model.solveSurely(beta, accuracy, s)) ? await space.measure() : undefined;
        if (!trial?.hasMoved && step === 0) return;
        if (!trial) break;
        space.accept();
        const before = s;
        [g, s] = [trial.size, await term.update()];
        if (s <= (beta * xi) / k ** 2 || g <= nu || !(s <= before / 2)) break;
      }
      yield g;
    }
  };
}

/** The dual Newton method. It has no search, so M must be a true bound. */
export function qscDualNewton(options: QscOptions = {}): Method<'minimize'> {
  const constant = positiveM(options);
  return newtonMethod('qsc-dual-newton', options, [...METRIC_OPTIONS, 'M'], (space) => {
    const M = constant(space.task);
    const dual = dualNewton(space, hessianOf(space));
    return {
      async *steps() {
        for await (const _ of dual(await space.begin(), M, (g) => [space.goal(g), space.turn.tolerance]))
          yield;
      },
    };
  });
}

export interface QscAcceleratedOptions extends QscOptions {
  /** A bound on the distance to a minimiser, of at least 2^(3/2)/M. Default: that least value, which also converges. */
  R?: number;
  /** Default R/2g, from the first gradient's size g. */
  A0?: number;
}

/** Equation 72. Its x is a convex combination, and so is not exactly sparse until it is solved. */
export function qscAcceleratedNewton(options: QscAcceleratedOptions = {}): Method<'minimize'> {
  const constant = positiveM(options);
  for (const name of ['R', 'A0'] as const)
    if (options?.[name] !== undefined) checkPositive(name, options[name]);
  const { R: givenR, A0 } = options ?? {};
  return newtonMethod('qsc-accelerated-newton', options, [...METRIC_OPTIONS, 'M', 'R', 'A0'], (space) => {
    const M = constant(space.task);
    const least = 2 ** 1.5 / M;
    const R = givenR ?? least;
    if (R < least) throw new InputError('R', `must be at least 2^(3/2)/M = ${least}, but is ${R}`);
    const gamma = (M * R) ** (-2 / 3);
    // The space's x is the paper's v, and `mean` is its x.
    const own = { ...space.vectors('mean', 'centre'), ...space.scalars('weight'), gamma };
    space.oracle = contracted(space, own);
    const dual = dualNewton(space, hessianOf(space, false));
    const [freeze, blend] = ['centre = x\ny = x', 'mean = mean + gamma * (x - mean)'].map((formula) =>
      space.backend.bind(space.compute(own, formula)),
    );
    return {
      answer: own.mean,
      async *steps() {
        for (const vector of [own.mean, own.centre]) space.backend.write(vector, space.turn.from.candidate.x);
        const first = await space.begin();
        for (let k = 1, S = A0 ?? R / (2 * first); ; k++) {
          S /= 1 - gamma;
          const a = gamma * S;
          const nu = R / k ** 2;
          space.set(own, { weight: 1 / a });
          freeze();
          let last = await space.advance();
          for await (const g of dual(last, gamma * M, () => [nu / a, nu])) {
            // Once ν/a is below rounding, g stops falling.
            if (g <= nu / a || !(g < last)) break;
            last = g;
          }
          blend();
          yield;
        }
      },
    };
  });
}

type Contraction = Record<'mean' | 'centre', Vector> & { weight: Scalar; gamma: number };

/** u ↦ f(γu + (1 - γ) mean)/γ + (weight/2) ‖u - centre‖², which is the paper's inner function over a. */
function contracted(space: NewtonState, own: Contraction): Oracle {
  const { oracle, norm } = space;
  const state = { ...own, ...space.vectors('point', 'offset') };
  const run = (formula: string, more = {}): Step => space.compute({ ...state, ...more }, formula);
  return {
    ...oracle,
    addHessian: undefined,
    gradient: (u, out) => [
      run('point = mean + gamma * (u - mean)\noffset = u - centre', { u }),
      oracle.gradient(state.point, out),
      run('out = out + weight * pull', { out, pull: norm.times(state.offset) }),
    ],
    expand: () => oracle.expand(state.point),
    hessianTimes: (d, out) => [
      oracle.hessianTimes(d, out),
      run('out = gamma * out + weight * Bd', { out, Bd: norm.times(d) }),
    ],
  };
}
