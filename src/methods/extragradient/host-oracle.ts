/** Jacobians and proxes for solvers that work on the host. Each call is a round trip, which is cheap only on the CPU. */

import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { transpose } from '../../numerics/dense/square.js';
import type { LoadedPair } from './loaded-pair.js';

type Call = (input: Float64Array) => Promise<Float64Array>;

export class HostOracle {
  /** F(v). It makes v the point of the Jacobian. */
  readonly expand: Call;
  readonly jacobianTimes: Call;
  readonly prox: (z: Float64Array, step: number) => Promise<Float64Array>;
  private constantJacobian: Float64Array | undefined;

  constructor(private readonly space: LoadedPair) {
    const { backend, oracle } = space;
    const { input, out } = space.vectors('input', 'out');
    const t = backend.scalar();
    const callOf = (build: (input: Vector, out: Vector) => Step): Call => {
      const run = backend.bind(build(input, out));
      return async (values) => {
        backend.write(input, values);
        run();
        return (await backend.read([out]))[0];
      };
    };
    this.expand = callOf((x, Fx) => [oracle.apply(x, Fx), oracle.expand(x)]);
    this.jacobianTimes = callOf(oracle.jacobianTimes);
    const prox = callOf((z, p) => space.prox(z, t, p));
    this.prox = (z, step) => {
      backend.write(t, [step]);
      return prox(z);
    };
  }

  /** Row after row. The caller must not change it. */
  async jacobian(pause: Pause): Promise<Float64Array> {
    if (this.constantJacobian) return this.constantJacobian;
    const { size, pair } = this.space;
    const columns = new Float64Array(size * size);
    for (let j = 0; j < size; j++) {
      columns.set(await this.jacobianTimes(new Float64Array(size).fill(1, j, j + 1)), j * size);
      await pause();
    }
    const J = transpose(columns);
    if (pair.F.degree <= 1) this.constantJacobian = J;
    return J;
  }
}
