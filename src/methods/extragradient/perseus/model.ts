/**
 * Perseus's subproblem: the variational inequality of G(x) = F(v) + J d + ½ D²F[d,d] + c ‖d‖^(p-1) d, with d = x - v.
 * An x is good enough if G(x) + ∂g(x) has an element no longer than κ L ‖d‖^p / p!.
 */

import { type Step, when } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import type { Pause } from '../../../backend/platform.js';
import { scalars } from '../../../kernels/allocate.js';
import { compute } from '../../../kernels/compute.js';
import { limitsOf } from '../../../kernels/limits.js';
import { repeatWhile } from '../../../numerics/iterative/inner-loop.js';
import type { LoadedPair } from '../loaded-pair.js';

export interface Model extends Record<'v' | 'Fv' | 'x', Vector> {
  readonly space: LoadedPair;
  readonly order: number;
  /** p! */
  readonly factorial: number;
  readonly kappa: number;
  readonly L: Scalar;
}

/** Fills x. It gives false if it could not. */
export type Subsolver = (L: number, pause: Pause) => Promise<boolean>;

/** ‖d‖^power as a formula, from its square. */
export function powerOf(squared: string, power: number): string {
  return ['1', `sqrt(${squared})`, squared, `${squared} * sqrt(${squared})`][power];
}

/** Gives the step that sets `out` to F's Taylor polynomial at a point, and `d` to that point less v. */
export function taylorOf({ space, order, v, Fv }: Model, d: Vector): (point: Vector, out: Vector) => Step {
  const { backend, oracle } = space;
  const curvature = order > 2 ? backend.vector(space.size) : undefined;
  return (point, out) => [
    compute(backend, { d, point, v }, 'd = point - v'),
    oracle.jacobianTimes(d, out),
    curvature ? oracle.second(d, curvature) : [],
    compute(backend, { out, Fv, curvature: curvature ?? 0 }, 'out = Fv + out + curvature / 2'),
  ];
}

const MOST_PASSES = 20_000;

const judge = (order: number): string => `
  let e = (z - x) / t + Gx - Gz
  let ee = sum(e * e)
  let gg = sum((Gx - Gz) * (Gx - Gz))
  let mm = sum((x - z) * (x - z))
  let xx = sum(x * x)
  passes = passes + 1
  let fits = t * t * gg <= 0.49 * mm
  let isGood = (fits && sqrt(ee) <= kappa * L * ${powerOf('dd', order)} / factorial) || mm <= noise * noise * xx
  running = !isGood && passes < mostPasses && t > 1 / huge
  moves = fits && running
  t = fits ? t : t / 2`;

/** Tseng's forward-backward-forward steps on G. They need only products, and stay on the back end. */
export function forwardBackwardForward(model: Model): Subsolver {
  const { space, order, factorial, kappa, L, v, x } = model;
  const { backend, prox } = space;
  const limits = limitsOf(backend);
  const state = {
    ...{ ...limits, factorial, kappa, L, v, x, c: (5 * order) / factorial, mostPasses: MOST_PASSES },
    ...space.vectors('z', 'w', 'd', 'Gz', 'Gx'),
    ...scalars(backend, 't', 'dd', 'passes', 'running', 'moves'),
  };
  const { z, w, t, Gz, Gx, running } = state;
  const run = (formula: string, more = {}): Step => compute(backend, { ...state, ...more }, formula);
  const taylor = taylorOf(model, state.d);
  const G = (point: Vector, out: Vector): Step => [
    [taylor(point, out), run('dd = sum(d * d)')],
    run(`out = out + c * L * ${powerOf('dd', order - 1)} * d`, { out }),
  ];
  // As its step vanishes, a prox becomes the projection onto the domain.
  const vanishing = backend.scalar(limits.noise ** 2);
  const begin = backend.bind([
    run('z = v\npasses = 0\nrunning = 1\nt = t > 1 / huge && t < huge ? t : 1'),
    G(z, Gz),
  ]);
  const pass = backend.bind(
    when(running, [
      [run('w = z - t * Gz'), prox(w, t, x), G(x, Gx), run(judge(order))],
      when(state.moves, [run('w = x - t * (Gx - Gz)\nt = 1.1 * t'), prox(w, vanishing, z), G(z, Gz)]),
    ]),
  );
  return async (_, pause) => {
    begin();
    const [step] = await repeatWhile(backend, running, pass, pause, [t]);
    return step > 1 / limits.huge;
  };
}
