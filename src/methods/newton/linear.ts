/**
 * Newton's method on F(x) = ‖r‖²/2, where r = w - clamp(w) for w = (x, Ax). F is piecewise quadratic, so the
 * line search is exact. If its least value is not 0, the residual there is a certificate.
 */
import type { Pause } from '../../backend/platform.js';
import { type Bounds, excess } from '../../common/bounds.js';
import { checkChoice, checkOptions } from '../../common/validate.js';
import { axpy, dot, norm, tabulate, times } from '../../common/vectors.js';
import type { ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import { type KktSolver, PINNED } from '../../numerics/sparse/kkt.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Iteration, Method, Outcome, Turn } from '../../solver/contracts.js';
import { Stacked } from '../interior/stacked.js';

export interface NewtonOptions {
  /** By default a step uses a sparse factorisation where that is small enough, and otherwise conjugate gradients. */
  subproblem?: 'auto' | 'conjugate-gradients';
}

const LEAST_DAMPING = 1e-13;
/** The run is spent after this many steps in a row that lower neither F nor its gradient. */
const MOST_IDLE_STEPS = 30;

/** Finds a point or a certificate, in few steps that each solve a linear system. CPU only. */
export function newtonLinear(options: NewtonOptions = {}): Method {
  checkOptions(options, ['subproblem']);
  const choice = checkChoice('subproblem', options.subproblem ?? 'auto', ['auto', 'conjugate-gradients']);
  return {
    id: 'newton-linear',
    problems: ['linearSystem'],
    cpuOnly: true,
    async start(task: LinearTask, backend, { pause }) {
      const { matrix } = task;
      const plan = choice === 'auto' ? await task.factorPlan(pause) : undefined;
      const scaled = await task.scaled(pause);
      const saddle = plan ? matrix.directKkt(backend, plan) : await matrix.iterativeKkt(backend, pause);
      return new NewtonLinear(task, scaled, saddle);
    },
  };
}

interface State {
  readonly problem: Stacked;
  x: Float64Array;
  /** The damping is c ‖∇F‖/‖r‖. */
  c: number;
  least: { value: number; slope: number };
  idleSteps: number;
}

class NewtonLinear implements Iteration {
  private state: State | undefined;

  constructor(
    private readonly task: LinearTask,
    private readonly A: ScaledMatrix,
    private readonly saddle: KktSolver,
  ) {}

  get work(): number {
    return this.saddle.work + 40 * this.task.work;
  }

  async advance({ from, first, clock }: Turn): Promise<Outcome> {
    if (first || !this.state) {
      const problem = new Stacked(this.task, this.A);
      const least = { value: Infinity, slope: Infinity };
      this.state = { problem, x: problem.fromUser(from.candidate.x), c: 1, least, idleSteps: 0 };
    }
    const { state } = this;
    const multipliers = await this.step(state, clock.pause);
    const certificates = multipliers.map((stacked) => state.problem.userMultipliers(stacked));
    const candidate = { x: state.problem.userPoint(state.x), certificates };
    return { candidate, steps: 1, exhausted: state.idleSteps >= MOST_IDLE_STEPS };
  }

  /** Gives the residual as the linear model predicts it, and as it was. */
  private async step(state: State, pause: Pause): Promise<Float64Array[]> {
    const { bounds, cols, size } = state.problem;
    const w = state.problem.lift(state.x);
    const r = tabulate(size, (p) => excess(w[p], bounds, p));
    const gradient = axpy(r.subarray(0, cols), 1, this.A.transposeTimes(r.subarray(cols)));
    const value = dot(r, r);
    const slope = norm(gradient);
    const { least } = state;
    const isProgress = value < 0.999 * least.value || slope < 0.5 * least.slope;
    if (isProgress)
      state.least = { value: Math.min(value, least.value), slope: Math.min(slope, least.slope) };
    state.idleSteps = isProgress ? 0 : state.idleSteps + 1;
    if (slope === 0) return [r];

    // With J the violated rows and the equations: [μI, Jᵀ; J, -I] (d, y) = (0, -r), less the rows of the box.
    const mu = Math.max((state.c * slope) / Math.sqrt(value), LEAST_DAMPING);
    const isActive = (p: number): boolean => r[p] !== 0 || bounds.lower[p] === bounds.upper[p];
    const diagonal = tabulate(size, (p) => (p < cols ? mu + Number(isActive(p)) : isActive(p) ? 1 : PINNED));
    await this.saddle.prepare(diagonal, pause);
    const solution = await this.saddle.solve(times(r, -1), pause);
    const d = solution.subarray(0, cols);

    const t = exactStep(w, state.problem.lift(d), bounds);
    state.x = axpy(state.x, t, d);
    state.c = Math.max(1e-8, Math.min(t > 0.5 ? state.c / 4 : state.c * 2, 1));
    return [solution.map((y, p) => (isActive(p) ? y : 0)), r];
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
