/** Saddle systems whose factor would be too large, by conjugate gradients on their normal equations. */
import type { Backend } from '../../backend/backend.js';
import type { Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { axpy, hadamard, joined, quotient } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import type { ScaledMatrix } from '../scaling/equilibrate.js';
import type { KktSolver } from '../sparse/kkt.js';
import { ConjugateGradients } from './conjugate-gradients.js';

/** A Newton step gains little from a closer solve. */
const RELATIVE_RESIDUAL = 1e-2;
const MOST_STEPS = 400;

/** Solves (P + Aᵀ Q⁻¹ A) d = f + Aᵀ Q⁻¹ g for b = (f, g). The rest of the solution is Q⁻¹ (A d - g). */
export class IterativeKkt implements KktSolver {
  work: number = MOST_STEPS * 2 * this.A.work;
  private readonly P: Vector;
  private readonly weight: Vector;
  private readonly normal: ConjugateGradients;
  private Q: Float64Array = new Float64Array(0);

  constructor(
    private readonly backend: Backend,
    private readonly A: ScaledMatrix,
    loaded: DeviceMap,
  ) {
    const [P, weight, u] = [A.cols, A.rows, A.rows].map((length) => backend.vector(length));
    const C = upload(backend, A.ofLoaded.cols);
    this.P = P;
    this.weight = weight;
    this.normal = new ConjugateGradients(backend, A.cols, (p, out) => [
      compute(backend, { u, weight, Ap: loaded.times(expression({ C, p }, 'C * p')) }, 'u = weight * Ap'),
      compute(backend, { out, P, p, C, ATu: loaded.transposeTimes(u) }, 'out = P * p + C * ATu'),
    ]);
  }

  async prepare(diagonal: Float64Array): Promise<void> {
    const { backend, A } = this;
    this.Q = diagonal.subarray(A.cols);
    backend.write(this.P, diagonal.subarray(0, A.cols));
    backend.write(this.weight, quotient(hadamard(A.ofLoaded.rows, A.ofLoaded.rows), this.Q));
  }

  async solve(b: Float64Array, pause: Pause): Promise<Float64Array> {
    const { backend, A, Q, normal } = this;
    const f = b.subarray(0, A.cols);
    const g = b.subarray(A.cols);
    backend.write(normal.b, axpy(f, 1, A.transposeTimes(quotient(g, Q))));
    const { steps } = await normal.solve({ relative: RELATIVE_RESIDUAL }, MOST_STEPS, pause);
    this.work = steps * 2 * (A.work + A.rows + A.cols);
    const [d] = await backend.read([normal.d]);
    return joined([d, quotient(axpy(A.times(d), -1, g), Q)]);
  }
}
