/** Conjugate gradients whose vectors and scalars stay on the back end. */
import type { Backend } from '../backend/backend.js';
import { type Step, when } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import type { Pause } from '../backend/platform.js';
import { scalars, vectors } from '../kernels/allocate.js';
import { compute } from '../kernels/compute.js';

const START = `
  d = 0
  r = b
  p = b
  rr = sum(b * b)
  enough = tolerance * tolerance * rr
  running = rr > 0
  steps = 0`;

const LENGTH = `
  curvature = sum(p * Mp)
  alpha = curvature > 0 ? rr / curvature : 0`;

const MOVE = `
  d = d + alpha * p
  r = r - alpha * Mp
  next = sum(r * r)
  beta = next / rr
  rr = next
  steps = steps + 1
  running = rr > enough && alpha > 0 && steps < mostSteps`;

const STEPS_PER_READ = { cpu: 1, webgpu: 16 };

/** Solves M d = b, for a semidefinite M. */
export class ConjugateGradients {
  readonly b: Vector;
  readonly d: Vector;
  private readonly state: Record<'tolerance' | 'mostSteps' | 'running' | 'steps', Scalar>;
  private readonly start: () => void;
  private readonly step: () => void;

  constructor(
    private readonly backend: Backend,
    size: number,
    multiply: (p: Vector, out: Vector) => Step,
  ) {
    const state = {
      ...vectors(backend, size, 'b', 'd', 'r', 'p', 'Mp'),
      ...scalars(backend, 'rr', 'enough', 'alpha', 'beta', 'tolerance', 'mostSteps', 'running', 'steps'),
    };
    const formulas = [LENGTH, MOVE, 'p = r + beta * p'].map((formula) => compute(backend, state, formula));
    [this.b, this.d, this.state] = [state.b, state.d, state];
    this.start = backend.bind(compute(backend, state, START));
    this.step = backend.bind(when(state.running, [multiply(state.p, state.Mp), formulas]));
  }

  /** From d = 0, until the residual has fallen by `tolerance`, or the curvature vanishes. Gives the count of steps. */
  async solve(tolerance: number, mostSteps: number, pause: Pause): Promise<number> {
    const { backend, state } = this;
    backend.write(state.tolerance, [tolerance]);
    backend.write(state.mostSteps, [mostSteps]);
    this.start();
    for (;;) {
      for (let k = 0; k < STEPS_PER_READ[backend.name]; k++) this.step();
      const [[running], [steps]] = await backend.read([state.running, state.steps]);
      await pause();
      if (!running) return steps;
    }
  }
}
