/** Lanczos's method: an orthonormal basis Q of a Krylov space of a symmetric M, in which M is the tridiagonal T. */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import { entryOf, slice, type Vector } from '../../backend/memory.js';
import { Pacer } from '../../backend/pacer.js';
import type { Pause } from '../../backend/platform.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import type { ResidentMatrix } from '../../operators/resident.js';
import type { Tridiagonal } from '../dense/tridiagonal.js';

const MEASURE = `
  let squares = sum(w * w)
  beta = sqrt(squares)`;

const SHIFT = `
  previous = q
  q = beta > 0 ? w / beta : 0`;

export class Lanczos {
  /** The start, which `restart` uses up. */
  readonly b: Vector;

  /** Steps since the restart. */
  size = 0;
  private readonly alphas: Vector;
  /** ‖b‖, and then the entries beside the diagonal. */
  private readonly betas: Vector;
  private readonly begin: () => void;
  private readonly stepAt: (j: number) => void;
  private readonly pacer = new Pacer(this.backend, () => this.stepAt(this.size++));

  constructor(
    private readonly backend: Backend,
    length: number,
    readonly mostSteps: number,
    multiply: (q: Vector, out: Vector) => Step,
    /** Gets Q as its rows. Without it the vectors lose their orthogonality, which an extreme eigenvalue does not mind. */
    readonly basis?: ResidentMatrix,
  ) {
    const state = { ...vectors(backend, length, 'q', 'previous', 'w'), ...scalars(backend, 'alpha', 'beta') };
    const { alphas, betas, overlaps } = vectors(backend, mostSteps + 1, 'alphas', 'betas', 'overlaps');

    this.b = state.w;
    this.alphas = alphas;
    this.betas = betas;

    const run = (formula: string, more = {}): Step => compute(backend, { ...state, ...more }, formula);
    const finish = (j: number): Step => [
      run(`${MEASURE}\nbetaOut = beta`, { betaOut: entryOf(betas, j) }),
      run(SHIFT),
    ];
    const reorthogonalise = (Q: ResidentMatrix): Step => {
      const c = slice(overlaps, 0, Q.rows);
      const once = [
        run('c = Qw', { c, Qw: Q.times(state.w) }),
        run('w = w - part', { part: Q.transposeTimes(c) }),
      ];
      return [run('row = q', { row: Q.row(Q.rows - 1) }), once, once];
    };

    this.begin = backend.bind([run('q = 0'), finish(0)]);
    const product = backend.bind(multiply(state.q, state.w));
    const rests: (() => void)[] = [];
    this.stepAt = (j) => {
      rests[j] ??= backend.bind([
        run('alpha = sum(q * w)\nalphaOut = alpha', { alphaOut: entryOf(alphas, j) }),
        run('w = w - alpha * q - beta * previous'),
        basis ? reorthogonalise(basis.firstRows(j + 1)) : [],
        finish(j + 1),
      ]);
      product();
      rests[j]();
    };
  }

  restart(): void {
    this.size = 0;
    this.begin();
  }

  /** Takes up to `count` more steps, with one read-back. The last entry of `beside` leads out of the space. */
  async grow(count: number, pause: Pause): Promise<Tridiagonal & { normOfB: number }> {
    const read = (): Promise<Float64Array[]> => this.backend.read([this.alphas, this.betas]);
    const [alphas, betas] = await this.pacer.run(Math.min(count, this.mostSteps - this.size), read, () =>
      pause().then(() => true),
    );
    return {
      diagonal: alphas.subarray(0, this.size),
      beside: betas.subarray(1, this.size + 1),
      normOfB: betas[0],
    };
  }
}
