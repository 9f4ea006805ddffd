/** The linear system of every Newton step on linear constraints: [P Aᵀ; A -Q] v = b, with Q diagonal, and P too unless its plan has a coupling. */

import type { HostBackend } from '../../backend/backend.js';
import type { Indices, Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { uploadIndices, workSpace } from '../../kernels/allocate.js';
import { RecordKernels } from '../../kernels/record-kernels.js';
import { positionsIn } from './graph.js';
import type { FactorPlan } from './kkt-ordering.js';
import { Ldl } from './ldl.js';
import { saddleModule as wasm } from './module.js';
import { findSupernodes } from './supernodes.js';

/** As an entry of P or Q, this holds an unknown at 0. */
export const PINNED = 1e100;

/** Vectors have an entry for each column of A, and then one for each row. */
export interface KktSolver {
  /** Multiplications in the latest `prepare` and `solve`. */
  readonly work: number;
  /** Takes the diagonals of P and Q, which are positive, and the factor on the coupling, 0 by default. */
  prepare(diagonal: Float64Array, pause: Pause, coupling?: number): Promise<void>;
  solve(b: Float64Array, pause: Pause): Promise<Float64Array>;
}

const ACCURACY = 1e-12;
const MOST_REFINEMENTS = 15;
const MOST_IDLE = 3;

/** By a sparse factorisation, with iterative refinement. Kernels may fill `diagonal` and `b`, and read `v`. */
export class DirectKkt implements KktSolver {
  readonly work: number = this.plan.work;
  private readonly size = this.plan.matrix.rows;
  readonly diagonal: Vector = workSpace(this.backend, this.size);
  readonly b: Vector = workSpace(this.backend, this.size);
  readonly v: Vector = workSpace(this.backend, this.size);
  /** What `multiply` leaves. A solve overwrites it. */
  readonly product: Vector = workSpace(this.backend, this.size);
  /** The product with v of all entries off the diagonal. */
  readonly multiply: () => void;
  private readonly order = new Int32Array(this.size);
  private readonly rowPtr = new Int32Array(this.size + 1);
  private readonly colIndex: Indices = this.backend.indices(this.plan.matrix.work);
  private readonly values: Vector = workSpace(this.backend, this.plan.matrix.work);
  private readonly ldl: Ldl;
  private readonly kernels: RecordKernels;
  private readonly run;
  private coupling = 0;

  constructor(
    readonly backend: HostBackend,
    private readonly plan: FactorPlan,
  ) {
    const { size, order, rowPtr, colIndex, values, diagonal, b, v } = this;
    const { matrix, cols, early, core, graph, tree } = plan;
    order.set(early);
    for (let j = 0; j < core.length; j++) order[early.length + j] = core[tree.order[j]];
    for (let k = 0; k < size; k++)
      rowPtr[k + 1] = rowPtr[k] + matrix.rowPtr[order[k] + 1] - matrix.rowPtr[order[k]];
    this.writeEntries();
    const supernodes = findSupernodes(graph, tree);
    this.ldl = new Ldl(backend, supernodes);

    const groups = backend.groups(size, matrix.work + 4 * size);
    const assemblers = Math.min(
      backend.groups(core.length, plan.work - tree.work),
      2 * backend.capabilities.threads,
    );
    const ofCore = (count = 1): Vector => workSpace(backend, count * core.length);
    const kernels = new RecordKernels(backend, wasm, {
      ...{ size, cols, earlyCount: early.length, supernodes: supernodes.count },
      ...{ order: uploadIndices(backend, order), rowPtr: uploadIndices(backend, rowPtr), colIndex, values },
      ...{ position: uploadIndices(backend, positionsIn(order)), factor: this.ldl.record },
      ...{ diagonal, inverse: workSpace(backend, size), b, v, change: this.product },
      ...{
        weights: ofCore(),
        residual: ofCore(),
        correction: ofCore(),
        directions: ofCore(2 * MOST_REFINEMENTS),
      },
      offsets: backend.indices(assemblers * size),
    });
    this.kernels = kernels;
    this.multiply = kernels.bind('multiply', groups);
    this.run = {
      invertAndClear: kernels.bind('invertAndClear', backend.groups(size, size + tree.entries / 2)),
      assemble: kernels.bind('assemble', assemblers),
      begin: kernels.bind('begin', backend.groups(size, 2 * size)),
      measure: kernels.bind('measure', groups),
      changeCore: kernels.bind('changeCore'),
      changeEarly: kernels.bind('changeEarly', groups),
      keepDirection: kernels.bind('keepDirection', groups),
      conjugate: kernels.bind('conjugate'),
    };
  }

  prepare(diagonal: Float64Array, pause: Pause, coupling = 0): Promise<void> {
    this.backend.write(this.diagonal, diagonal);
    this.setCoupling(coupling);
    return this.factor(pause);
  }

  async solve(b: Float64Array, pause: Pause): Promise<Float64Array> {
    this.backend.write(this.b, b);
    await this.solveInPlace(pause);
    return this.backend.view(this.v).slice();
  }

  /** (Px + Aᵀy, Ax) for v = (x, y), but for the diagonal of P. */
  times(v: Float64Array): Float64Array {
    this.backend.write(this.v, v);
    this.multiply();
    return this.backend.view(this.product).slice();
  }

  setCoupling(coupling: number): void {
    const isSame = coupling === this.coupling;
    this.coupling = coupling;
    if (!isSame && this.plan.isCoupled) this.writeEntries();
  }

  /** For the diagonal as it stands. */
  factor(pause: Pause): Promise<void> {
    this.run.invertAndClear();
    this.run.assemble();
    return this.ldl.factor(pause);
  }

  /** From `b` to `v`. Gives the relative residual of the factor's own solution. With an infinite `accuracy`, that is not looked at. */
  async solveInPlace(pause: Pause, accuracy = ACCURACY): Promise<number> {
    const { kernels, run } = this;
    run.begin();
    const whole = kernels.sum(0);
    run.measure();
    this.ldl.solve();
    run.changeCore(1, 0);
    run.changeEarly(1);
    if (accuracy === Infinity) return 0;
    run.measure();
    const squares = kernels.sum(0);
    if (squares > accuracy ** 2 * whole) await this.refine(squares, accuracy ** 2 * whole, pause);
    return Math.sqrt(squares / whole);
  }

  /**
   * The generalised conjugate residual method, with the factor as its preconditioner. Plain refinement would crawl
   * along the few directions that rounding has spoilt. An equation with a large diagonal entry has large terms, whose rounding
   * is harmless, so it weighs less.
   */
  private async refine(first: number, enough: number, pause: Pause): Promise<void> {
    const { run } = this;
    for (
      let k = 0, idle = 0, squares = first;
      k < MOST_REFINEMENTS && idle < MOST_IDLE && squares > enough;
      k++
    ) {
      this.ldl.solve();
      run.changeCore(0, 0);
      run.changeEarly(0);
      run.keepDirection(k);
      run.conjugate(k);
      const before = squares;
      squares = this.kernels.sum(0);

      idle = squares > before / 2 ? idle + 1 : 0;
      await pause();
    }
    run.changeCore(1, 1);
    run.changeEarly(1);
  }

  /** The matrix is symmetric, so reading its rows in the order of elimination sorts its columns by that. */
  private writeEntries(): void {
    const { backend, order, coupling } = this;
    const { matrix, cols } = this.plan;
    const values = backend.view(this.values);
    const colIndex = backend.integers(this.colIndex);
    const next = new Int32Array(this.size);
    for (let k = 0; k < order.length; k++) next[order[k]] = this.rowPtr[k];
    for (let k = 0; k < order.length; k++) {
      const q = order[k];
      for (let entry = matrix.rowPtr[q], end = matrix.rowPtr[q + 1]; entry < end; entry++) {
        const p = matrix.colIndex[entry];
        colIndex[next[p]] = q;
        values[next[p]++] = p < cols && q < cols ? coupling * matrix.values[entry] : matrix.values[entry];
      }
    }
  }
}
