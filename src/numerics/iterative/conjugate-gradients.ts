/** Conjugate gradients whose vectors and scalars stay on the back end. */

import type { Backend } from '../../backend/backend.js';
import { type Step, when } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute, type Product } from '../../kernels/compute.js';
import type { FollowUp } from './inner-loop.js';
import { type Accuracy, type AccuracyState, repeatWhile, writeAccuracy } from './inner-loop.js';

const START = `
  d = 0
  r = b
  p = z
  rz = sum(b * z)
  enough = max(relative * relative * rz, absolute * absolute)
  running = rz > 0
  steps = 0
  pp = rz
  dp = 0
  dd = 0`;

const LENGTH = `
  let curvature = sum(p * Mp)
  alpha = curvature > 0 ? rz / curvature : 0`;

const MOVE = `
  d = d + alpha * p
  r = r - alpha * Mp`;

/** dd, dp and pp are inner products in the preconditioner's norm, by Steihaug's recurrences. */
const MEASURE = `
  let next = sum(r * z)
  beta = next / rz
  rz = next
  dd = dd + alpha * (2 * dp + alpha * pp)
  dp = beta * (dp + alpha * pp)
  pp = rz + beta * beta * pp
  steps = steps + 1
  running = rz > enough && !(rz <= slope * slope * dd) && alpha > 0 && steps < mostSteps`;

export interface CgResult {
  readonly steps: number;
  /** It met a direction whose curvature is not positive, and d is what it had found by then. */
  readonly isFlat: boolean;
}

/** Solves M d = b, for a semidefinite M. With a preconditioner B, d is measured by B and the residual by B⁻¹. */
export class ConjugateGradients {
  readonly b: Vector;
  readonly d: Vector;
  private readonly state: AccuracyState & Record<'mostSteps' | 'running' | 'steps' | 'alpha', Scalar>;
  private readonly start: () => void;
  private readonly step: () => void;
  private lastSteps = 0;

  constructor(
    private readonly backend: Backend,
    size: number,
    multiply: (p: Vector, out: Vector) => Step,
    precondition?: (r: Vector) => Product,
  ) {
    const state = {
      ...vectors(backend, size, 'b', 'd', 'r', 'p', 'Mp'),
      ...scalars(backend, 'rz', 'pp', 'dp', 'dd', 'enough', 'alpha', 'beta', 'mostSteps', 'running', 'steps'),
      ...scalars(backend, 'absolute', 'relative', 'slope'),
    };
    const { b, r, p, Mp } = state;
    const run = (formula: string, more = {}): Step => compute(backend, { ...state, ...more }, formula);
    // Mp is free by then, and holds z = B⁻¹ r.
    const turn = precondition
      ? [run(MOVE), run(`Mp = z${MEASURE}`, { z: precondition(r) }), run('p = Mp + beta * p')]
      : [run(`${MOVE}\nlet z = r${MEASURE}`), run('p = r + beta * p')];
    this.b = b;
    this.d = state.d;
    this.state = state;
    this.start = backend.bind(run(START, { z: precondition?.(b) ?? b }));
    this.step = backend.bind(when(state.running, [multiply(p, Mp), run(LENGTH), turn]));
  }

  /** From d = 0. */
  async solve(accuracy: Accuracy, mostSteps: number, pause: Pause, followUp?: FollowUp): Promise<CgResult> {
    const { backend, state } = this;
    writeAccuracy(backend, state, accuracy);
    backend.write(state.mostSteps, [mostSteps]);
    this.start();
    // Newton's systems tend to grow harder.
    const expected = Math.min(2 * this.lastSteps, mostSteps);
    const [steps, alpha] = await repeatWhile(
      backend,
      state.running,
      this.step,
      pause,
      [state.steps, state.alpha],
      expected,
      followUp,
    );
    this.lastSteps = steps;
    return { steps, isFlat: steps > 0 && !(alpha > 0) };
  }
}
