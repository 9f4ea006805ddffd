/** Qu, Wang and Xiu, "Analysis on Newton Projection Method for the Split Feasibility Problem". */

import type { Step } from '../../../backend/kernel.js';
import type { Vector } from '../../../backend/memory.js';
import type { Pause } from '../../../backend/platform.js';
import { checkOptions, checkWithin } from '../../../common/validate.js';
import type { Method } from '../../../solver/contracts.js';
import { proximityOf } from '../../cq/proximity.js';
import { SPLIT } from '../../cq/set-method.js';
import { type InnerOptions, setNewtonMethod } from './newton.js';
import { NewtonQp } from './qp.js';

/** The paper gives no values. η, α and β are 0.5 by default, and ρ, which must be below η, is 0.1. */
export interface NewtonProjectionOptions extends InnerOptions {
  eta?: number;
  alpha?: number;
  beta?: number;
  rho?: number;
}

const MOST_PASSES = 30;
const MOST_TRIALS = 60;

const NEWTON_BRANCH = `
  h = gy - phi + R / gamma
  depth = sum(h * (x - y))`;

const ONTO_THE_CUT = `
  depth = sum(h * (x - y))
  hh = sum(h * h)`;

function newtonProjectionWith(
  id: string,
  options: NewtonProjectionOptions,
  usesJacobian: boolean,
): Method<'sets'> {
  checkOptions(options, ['innerTolerance', 'eta', 'alpha', 'beta', 'rho']);
  const [eta, alpha, beta] = (['eta', 'alpha', 'beta'] as const).map((name) =>
    checkWithin(name, options[name] ?? 0.5, '(0, 1)'),
  );
  const rho = checkWithin('rho', options.rho ?? eta / 5, `(0, ${eta})`);

  return setNewtonMethod(id, SPLIT, options, async (space) => {
    const { backend, x } = space;
    const C = space.constraint(id);
    const { sets: Q, L } = await proximityOf(space, space.task.outputs);
    const own = {
      ...space.vectors('g', 'gy', 'h', 'v', 'p'),
      ...space.scalars('rr', 'depth', 'hh', 't', 'change'),
    };
    const { g, gy, v, p } = own;
    const curvature = (d: Vector, out: Vector): Step =>
      usesJacobian ? Q.curvature(x, d, 1, out) : Q.gram(d, out);
    const qp = new NewtonQp(space, C, g, curvature, L);
    const run = (formula: string): Step => space.compute({ ...qp.state, ...own }, formula);
    const gradientAtY = [Q.evaluate(qp.state.y), Q.pull(1, gy)];

    const begin = backend.bind([run('v = x'), space.project(C, 1, v, x)]);
    const descend = [Q.evaluate(x), Q.pull(1, g), run('v = x - g'), space.project(C, 1, v, p)];
    const linearise = space.routine([descend, run('rr = sum((x - p) * (x - p))')], { rr: own.rr });
    const newtonBranch = space.routine([gradientAtY, run(NEWTON_BRANCH), run('p = y')], { depth: own.depth });
    const trial = space.trial(
      [run('y = x + t * (p - x)'), gradientAtY, run('h = gy\nchange = sum((gy - g) * (gy - g))')],
      own.t,
      own.change,
    );
    const project = backend.bind([
      run(ONTO_THE_CUT),
      run('v = hh > 0 ? x - depth / hh * h : y'),
      space.project(C, 1, v, x),
    ]);

    /** The paper's own accuracy soon falls below rounding. */
    async function solveQp(mu: number, pause: Pause): Promise<number> {
      await qp.start(mu);
      for (let passes = 1; ; passes++) {
        const { error, distance, isRounding } = await qp.pass(pause);
        const isClose = !space.isExact && error <= 0.3 * mu * distance;
        if (isClose || isRounding || passes === MOST_PASSES) return distance;
      }
    }

    async function step(pause: Pause): Promise<boolean> {
      const mu = Math.sqrt((await linearise()).rr);
      const distance = mu > 0 ? await solveQp(mu, pause) : 0;
      if (!(distance > 0)) return false;
      // Test 3.3, in the form of Lemma 3.3, which allows for an inexact solve.
      const { depth } = await newtonBranch();
      if (!(depth >= (space.isExact ? eta : eta - rho) * mu * distance ** 2)) {
        for (let trials = 0; trials < MOST_TRIALS; trials++) {
          space.products++;
          if (Math.sqrt(await trial(beta ** trials)) <= alpha * (1 - rho) * mu * distance) break;
        }
      }
      project();
      return true;
    }
    return { begin: async () => begin(), step };
  });
}

/** Algorithm 3.1. It is superlinear at an isolated solution, but stalls where a step crosses a face of a box. */
export function newtonProjection(options: NewtonProjectionOptions = {}): Method<'sets'> {
  return newtonProjectionWith('newton-projection', options, true);
}

/** Algorithm 3.8, with AᵀA for the Hessian. It is the same where Q is a point. */
export function newtonProjectionGram(options: NewtonProjectionOptions = {}): Method<'sets'> {
  return newtonProjectionWith('newton-projection-gram', options, false);
}
