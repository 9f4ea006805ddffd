/** Conjugate gradients that stay on the back end, for the normal equations of a saddle system. */
import type { Backend } from '../backend/backend.js';
import { when } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import type { Pause } from '../backend/platform.js';
import { dot, joined, over, plus, tabulate, times } from '../common/vectors.js';
import { scalars, vectors } from '../kernels/allocate.js';
import { compute } from '../kernels/compute.js';
import { expression } from '../kernels/expression.js';
import type { DeviceMap } from '../operators/linear-map.js';
import type { ScaledMatrix } from './equilibrate.js';
import type { SaddleSolver } from './saddle.js';

/** A Newton step gains little from a closer solve. */
const RELATIVE_RESIDUAL = 1e-2;
const MOST_STEPS = 400;

const CURVATURE = `
  Hp = P * p + C * ATu
  curvature = sum(p * Hp)
  alpha = curvature > 0 ? rr / curvature : 0`;

const MOVE = `
  d = d + alpha * p
  r = r - alpha * Hp
  next = sum(r * r)
  beta = next / rr
  rr = next
  running = rr > enough && alpha > 0`;

/** Solves (P + Aᵀ Q⁻¹ A) d = f + Aᵀ Q⁻¹ g for b = (f, g). The rest of the solution is Q⁻¹ (A d - g). */
export class IterativeSaddle implements SaddleSolver {
  work: number;
  private readonly primal: Record<'P' | 'C' | 'd' | 'r' | 'p' | 'Hp', Vector>;
  private readonly dual: Record<'weight' | 'u', Vector>;
  private readonly state: Record<'rr' | 'enough' | 'alpha' | 'beta' | 'running', Scalar>;
  private readonly step: () => void;
  private Q: Float64Array = new Float64Array(0);

  constructor(
    private readonly backend: Backend,
    private readonly A: ScaledMatrix,
    loaded: DeviceMap,
  ) {
    const primal = vectors(backend, A.cols, 'P', 'C', 'd', 'r', 'p', 'Hp');
    const dual = vectors(backend, A.rows, 'weight', 'u');
    const state = scalars(backend, 'rr', 'enough', 'alpha', 'beta', 'running');
    backend.write(primal.C, A.ofLoaded.cols);
    const step = [
      compute(backend, { ...dual, Ap: loaded.times(expression(primal, 'C * p')) }, 'u = weight * Ap'),
      compute(backend, { ...primal, ...state, ATu: loaded.transposeTimes(dual.u) }, CURVATURE),
      compute(backend, { ...primal, ...state }, MOVE),
      compute(backend, { ...primal, ...state }, 'p = r + beta * p'),
    ];
    [this.primal, this.dual, this.state] = [primal, dual, state];
    this.step = backend.bind(when(state.running, step));
    this.work = MOST_STEPS * 2 * A.work;
  }

  async prepare(diagonal: Float64Array): Promise<void> {
    const { backend, A } = this;
    const Q = diagonal.subarray(A.cols);
    this.Q = Q;
    backend.write(this.primal.P, diagonal.subarray(0, A.cols));
    backend.write(this.dual.weight, over(times(A.ofLoaded.rows, A.ofLoaded.rows), Q));
  }

  async solve(b: Float64Array, pause: Pause): Promise<Float64Array> {
    const { backend, A, Q, primal, state } = this;
    const [f, g] = [b.subarray(0, A.cols), b.subarray(A.cols)];
    const r = plus(f, 1, A.transposeTimes(over(g, Q)));
    backend.write(primal.d, new Float64Array(A.cols));
    backend.write(primal.r, r);
    backend.write(primal.p, r);
    backend.write(state.rr, [dot(r, r)]);
    backend.write(state.enough, [RELATIVE_RESIDUAL ** 2 * dot(r, r)]);
    backend.write(state.running, [Number(dot(r, r) > 0)]);

    let steps = 0;
    for (let running = 1; running && steps < MOST_STEPS; steps++) {
      this.step();
      [[running]] = await backend.read([state.running]);
      await pause();
    }
    this.work = steps * 2 * (A.work + A.rows + A.cols);
    const [d] = await backend.read([primal.d]);
    const Ad = A.times(d);
    return joined(
      d,
      tabulate(A.rows, (i) => (Ad[i] - g[i]) / Q[i]),
    );
  }
}
