/**
 * Two practical relatives of the Newton projection method. They replace its step onto a hyperplane by a test of
 * descent, and damp by μ = 0.01 L times the share of the first residual that is left.
 */

import type { Step } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import { checkBoolean, checkOptions } from '../../../common/validate.js';
import { ConjugateGradients } from '../../../numerics/iterative/conjugate-gradients.js';
import type { Method } from '../../../solver/contracts.js';
import type { LoadedSets } from '../../cq/loaded-sets.js';
import { type NormalizeOptions, type Proximity, proximityOf } from '../../cq/proximity.js';
import { SPLIT } from '../../cq/set-method.js';
import { backtrack, nextDamping } from '../damping.js';
import { type InnerOptions, MOST_CG_STEPS, setNewtonMethod } from './newton.js';
import { NewtonQp } from './qp.js';

export type NewtonDescentOptions = InnerOptions & NormalizeOptions;

export interface ProximityNewtonOptions extends NewtonDescentOptions {
  /** Quarters the damping after each full step, and restores it after short ones. That suits sets at a narrow angle. */
  adaptive?: boolean;
}

function normalizes(options: NewtonDescentOptions, ...otherNames: string[]): boolean {
  checkOptions(options, ['innerTolerance', 'normalize', ...otherNames]);
  return checkBoolean('normalize', options.normalize ?? false);
}

/** f = Σ w_i distance_i²/2 at a point. */
function valueAt(space: LoadedSets, { sets, weights }: Omit<Proximity, 'L'>, at: Vector, f: Scalar): Step {
  return [
    sets.evaluate(at),
    sets.measureSquares(),
    space.compute({ f, weights, squares: sets.squares }, 'f = sum(weights * squares / 2)'),
  ];
}

/** One pass of the constrained Newton step, and a search on f. The iterates stay in the set on x. */
export function newtonProjectionDescent(options: NewtonDescentOptions = {}): Method<'sets'> {
  const normalize = normalizes(options);
  const id = 'newton-projection-descent';
  return setNewtonMethod(id, SPLIT, options, async (space) => {
    const { backend, x } = space;
    const C = space.constraint(id);
    const Q = await proximityOf(space, space.task.outputs, normalize);
    const own = { ...space.vectors('g', 'd', 'v', 'p'), ...space.scalars('f', 'slope', 't'), L: Q.L };
    const qp = new NewtonQp(space, C, own.g, (d, out) => Q.sets.curvature(x, d, Q.weights, out), Q.L);
    const run = (formula: string): Step => space.compute({ ...own, y: qp.state.y }, formula);

    const start = space.routine([run('v = x'), space.project(C, 1, own.v, x), valueAt(space, Q, x, own.f)], {
      f: own.f,
    });
    const gradient = backend.bind(Q.sets.pull(Q.weights, own.g));
    const newton = space.routine(run('d = y - x\nv = x\nslope = sum(g * d)'), { slope: own.slope });
    const steepest = space.routine(
      [run('d = x - g / L'), space.project(C, 1, own.d, own.p), run('d = p - x\nslope = sum(g * d)')],
      { slope: own.slope },
    );
    const trial = space.trial([run('x = v + t * d'), valueAt(space, Q, x, own.f)], own.t, own.f);
    let first = 0;
    let f = 0;
    const remembered = async (t: number): Promise<number> => {
      f = await trial(t);
      return f;
    };
    return {
      async begin() {
        ({ f } = await start());
        first = f;
      },
      async step(pause) {
        if (f === 0) return false;
        gradient();
        await qp.start(0.01 * Q.L * Math.sqrt(f / first));
        await qp.pass(pause);
        let { slope } = await newton();
        if (!(slope < 0)) ({ slope } = await steepest());
        return slope < 0 && (await backtrack(backend, { value: f, slope }, remembered)) > 0;
      },
    };
  });
}

/**
 * Newton-CG with no constraint, on f plus 0.1 L times the same for the sets on x. A single such set is projected onto
 * at the end. Where the sets do not meet, that is not the point of least distance.
 */
export function newtonCgProximity(options: ProximityNewtonOptions = {}): Method<'sets'> {
  const normalize = normalizes(options, 'adaptive');
  const isAdaptive = checkBoolean('adaptive', options.adaptive ?? false);
  return setNewtonMethod('newton-cg-proximity', [...SPLIT, 'feasibility'], options, async (space) => {
    const { backend, task, x } = space;
    const Q = await proximityOf(space, task.outputs, normalize);
    const C = { sets: space.terms([task.own]), weights: task.outputs.length > 0 ? 0.1 * Q.L : 1 };
    const own = {
      ...space.vectors('g', 'ofC', 'from', 'answer'),
      ...space.scalars('f', 'fOfC', 'F', 'mu', 'slope', 't'),
    };
    const { g, ofC, answer } = own;
    const cg = new ConjugateGradients(backend, x.length, (p, out) => [
      [Q.sets.curvature(x, p, Q.weights, out), C.sets.curvature(x, p, C.weights, ofC)],
      space.compute({ ...own, p, out }, 'out = out + ofC + mu * p'),
    ]);
    const run = (formula: string): Step => space.compute({ ...own, b: cg.b, d: cg.d }, formula);
    const evaluate = [valueAt(space, Q, x, own.f), valueAt(space, C, x, own.fOfC), run('F = f + fOfC')];

    const start = space.routine(evaluate, { whole: own.F, ofOutputs: own.f });
    const gradient = backend.bind([
      Q.sets.pull(Q.weights, g),
      C.sets.pull(C.weights, ofC),
      run('b = -g - ofC'),
    ]);
    const direction = space.routine(run('from = x\nslope = sum(-b * d)'), { slope: own.slope });
    const trial = space.trial([run('x = from + t * d'), evaluate], own.t, own.F);
    const finish = backend.bind([C.sets.pull(task.hard ? 1 : 0, ofC), run('answer = x - ofC')]);
    let first = 0;
    let F = 0;
    let share = 1;
    const damping = { down: 4, up: 4, least: backend.capabilities.epsilon, most: 1 };
    const remembered = async (t: number): Promise<number> => {
      F = await trial(t);
      return F;
    };
    return {
      answer,
      async begin() {
        const { whole, ofOutputs } = await start();
        F = whole;
        first = ofOutputs || whole;
        share = 1;
      },
      async step(pause) {
        gradient();
        backend.write(own.mu, [F && 0.01 * share * Q.L * Math.sqrt(F / first)]);
        space.products += (await cg.solve({ relative: space.innerTolerance }, MOST_CG_STEPS, pause)).steps;
        const { slope } = await direction();
        const t = slope < 0 ? await backtrack(backend, { value: F, slope }, remembered) : 0;
        if (isAdaptive) share = nextDamping(share, t === 1, damping);
        finish();
        return t > 0;
      },
    };
  });
}
