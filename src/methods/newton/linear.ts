/**
 * Newton's method on F(x) = ‖r‖²/2, where r = w - clamp(w) for w = (x, Ax). F is piecewise quadratic, so the
 * line search is exact. If its least value is not 0, the residual there is a certificate.
 */

import type { Backend } from '../../backend/backend.js';
import type { Pause } from '../../backend/platform.js';
import { type Bounds, excess } from '../../common/bounds.js';
import { checkChoice, checkOptions } from '../../common/validate.js';
import { axpy, dot, norm, scaledBy, tabulate } from '../../common/vectors.js';
import { IterativeKkt } from '../../numerics/iterative/iterative-kkt.js';
import { type KktSolver, PINNED } from '../../numerics/sparse/kkt.js';
import type { FactorPlan } from '../../numerics/sparse/kkt-ordering.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Method, Turn } from '../../solver/contracts.js';
import type { Iterate } from '../../solver/host-loop.js';
import { hostLoop } from '../../solver/host-loop.js';
import { through } from '../../solver/reduction.js';
import type { Stacked } from '../interior/stacked.js';
import { toStacked } from '../interior/stacked.js';
import { nextDamping } from './damping.js';

export interface NewtonOptions {
  /** By default a step uses a sparse factorisation where that is small enough, and otherwise conjugate gradients. */
  subproblem?: 'auto' | 'conjugate-gradients';
}

const LEAST_DAMPING = 1e-13;
const DAMPING = { down: 4, up: 2, least: 1e-8, most: 1 };
/** The run ends after this many steps in a row that lower neither F nor its gradient. */
const MOST_IDLE_STEPS = 30;

/** Finds a point or a certificate, in few steps that each solve a linear system. CPU only. */
export function newtonLinear(options: NewtonOptions = {}): Method<'linear'> {
  checkOptions(options, ['subproblem']);
  const choice = checkChoice('subproblem', options.subproblem ?? 'auto', ['auto', 'conjugate-gradients']);
  return newtonWith(async (task, backend, pause) => {
    const plan = choice === 'auto' ? await task.factorPlan(pause) : undefined;
    const { matrix } = task;
    return plan
      ? matrix.directKkt(backend, plan)
      : new IterativeKkt(backend, await task.scaled(pause), matrix.load(backend));
  });
}

/** For a task that has a plan for its factor. */
export function directNewton(): Method<'linear'> {
  return newtonWith(async (task, backend, pause) =>
    task.matrix.directKkt(backend, (await task.factorPlan(pause)) as FactorPlan),
  );
}

function newtonWith(
  openSaddle: (task: LinearTask, backend: Backend, pause: Pause) => Promise<KktSolver>,
): Method<'linear'> {
  return {
    id: 'newton-linear',
    problems: ['linearSystem'],
    cpuOnly: true,
    async start(task: LinearTask, backend, { pause }) {
      const scaled = await task.scaled(pause);
      const saddle = await openSaddle(task, backend, pause);
      const steps = hostLoop<Stacked>(
        () => saddle.work + 40 * task.work,
        (turn) => newtonSteps(turn(), saddle),
      );
      return through((current: LinearTask) => toStacked(current, scaled), steps);
    },
  };
}

/** Each step proposes as certificates the residual that the linear model predicts, and the one that it started from. */
async function* newtonSteps(
  { task: problem, from, clock }: Turn<Stacked>,
  kkt: KktSolver,
): AsyncGenerator<Iterate> {
  const { A, bounds, cols, size } = problem;
  let { x } = from.candidate;
  let least = { value: Infinity, slope: Infinity };
  // The damping is c ‖∇F‖/‖r‖.
  for (let c = 1, idle = 0; idle < MOST_IDLE_STEPS; ) {
    const w = problem.lift(x);
    const r = tabulate(size, (p) => excess(w[p], bounds, p));
    const value = dot(r, r);
    const slope = norm(axpy(r.subarray(0, cols), 1, A.transposeTimes(r.subarray(cols))));
    const isProgress = value < 0.999 * least.value || slope < 0.5 * least.slope;
    if (isProgress) least = { value: Math.min(value, least.value), slope: Math.min(slope, least.slope) };
    idle = isProgress ? 0 : idle + 1;
    if (slope === 0) {
      yield { x, certificates: [r] };
      continue;
    }

    // With J the violated rows and the equations: [μI, Jᵀ; J, -I] (d, y) = (0, -r), less the rows of the box.
    const mu = Math.max((c * slope) / Math.sqrt(value), LEAST_DAMPING);
    const isActive = (p: number): boolean => r[p] !== 0 || bounds.lower[p] === bounds.upper[p];
    const diagonal = tabulate(size, (p) => (p < cols ? mu + Number(isActive(p)) : isActive(p) ? 1 : PINNED));
    await kkt.prepare(diagonal, clock.pause);
    const solution = await kkt.solve(scaledBy(r, -1), clock.pause);
    const d = solution.subarray(0, cols);
    const t = exactStep(w, problem.lift(d), bounds);
    x = axpy(x, t, d);
    c = nextDamping(c, t > 0.5, DAMPING);
    yield { x, certificates: [solution.map((y, p) => (isActive(p) ? y : 0)), r] };
  }
}

/** The t >= 0 that minimises F along dw. Its derivative is piecewise linear, so Newton's method ends on the root. */
function exactStep(w: Float64Array, dw: Float64Array, bounds: Bounds): number {
  let low = 0;
  let high = Infinity;
  let t = 1;
  for (let trial = 0; trial < 60; trial++) {
    let slope = 0;
    let curvature = 0;
    for (let p = 0; p < w.length; p++) {
      const r = excess(w[p] + t * dw[p], bounds, p);
      slope += r * dw[p];
      if (r !== 0) curvature += dw[p] * dw[p];
    }
    const next = t - slope / curvature;
    if (slope === 0 || Math.abs(next - t) <= 1e-12 * t) return t;
    if (slope < 0) low = t;
    else high = t;
    t = next > low && next < high ? next : (low + high) / 2;
  }
  return low;
}
