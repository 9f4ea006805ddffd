/** All that is worked out from A alone. Each part is made on first use, and serves every method and run. */

import type { Backend } from '../../backend/backend.js';
import type { Pause } from '../../backend/platform.js';
import { cached, lazy, rememberingLast } from '../../common/cache.js';
import { hadamard, infinityNorm, noise, quotient, reciprocals } from '../../common/vectors.js';
import { IterativeKkt } from '../../numerics/iterative/iterative-kkt.js';
import { equilibrate, type ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import type { Units } from '../../numerics/scaling/natural-units.js';
import { DirectKkt, type KktSolver } from '../../numerics/sparse/kkt.js';
import { type FactorPlan, planFactor } from '../../numerics/sparse/kkt-ordering.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import type { DeviceMap, LinearMap } from '../../operators/linear-map.js';
import { sparseForm } from '../../operators/matrix-input.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';

export class PreparedMatrix {
  private readonly measured = lazy(() => this.A.measureRows());
  private readonly scales = lazy(() => reciprocals(this.rowNorms));
  /** Both are nothing for a matrix-free operator. */
  readonly stored: StoredMatrix | undefined = this.A instanceof StoredMatrix ? this.A : undefined;
  readonly sparse: () => CsrMatrix | undefined = lazy(() => sparseForm(this.A));
  /** A x. The check and the next window both want it. The usual start needs no pass over a stored matrix. */
  readonly product: (x: Float64Array) => Float64Array = rememberingLast(
    (x: Float64Array) =>
      this.ahead.get(x) ??
      (this.stored && infinityNorm(x) === 0 ? new Float64Array(this.A.rows) : this.A.times(x)),
  );
  readonly adjointProduct: (y: Float64Array) => Float64Array = rememberingLast((y: Float64Array) =>
    this.A.transposeTimes(y),
  );
  private readonly magnitudes: () => CsrMatrix | undefined = lazy(() => {
    const sparse = this.sparse();
    return sparse?.withValues(sparse.values.map(Math.abs));
  });
  private ahead = new Map<Float64Array, Float64Array>();
  private readonly loaded = new WeakMap<Backend, DeviceMap>();
  private scaledForm: ScaledMatrix | undefined;
  private planned: { plan: FactorPlan | undefined } | undefined;
  private readonly direct = new WeakMap<Backend, KktSolver>();

  constructor(readonly A: LinearMap) {}

  get rowNorms(): Float64Array {
    return this.measured();
  }

  /** 1/‖A_i‖, or 1 for an empty row. */
  get rowScale(): Float64Array {
    return this.scales();
  }

  /**
   * The summed sizes of the terms of each entry of A v or Aᵀ v, which show how much cancelled there. Where the entries
   * are hidden, products with random shares of v bound them from below.
   */
  termSizes(product: 'times' | 'transposeTimes', v: Float64Array): Float64Array {
    const magnitudes = this.magnitudes();
    if (magnitudes) return magnitudes[product](v.map(Math.abs));
    const probes = [0, 1, 2].map((seed) => this.A[product](hadamard(v, noise(v.length, seed))));
    return probes[0].map((_, k) => Math.max(...probes.map((probe) => Math.abs(probe[k]))));
  }

  /** Works out the products that `product` is about to be asked for, where they are cheaper together. */
  expect(points: readonly Float64Array[]): void {
    const products = this.stored?.hosted?.((copy) => copy.timesEach(points)) ?? [];
    this.ahead = new Map(products.map((Ax, k) => [points[k], Ax]));
  }

  /** A on a back end, with unit rows. */
  load(backend: Backend): DeviceMap {
    return cached(this.loaded, backend, () => this.A.load(backend, { rows: this.rowScale }));
  }

  /** `units` are those of the first problem that asks. A `backend` on which A will be loaded may do the passes. */
  async scaled(pause: Pause, units?: () => Units | undefined, backend?: Backend): Promise<ScaledMatrix> {
    if (this.scaledForm) return this.scaledForm;
    const { A, rowScale } = this;
    const sparse = this.sparse();
    const scales = sparse
      ? await equilibrate(sparse, rowScale, pause, units?.(), backend && this.load(backend))
      : { rows: rowScale, cols: new Float64Array(A.cols).fill(1) };
    this.scaledForm = {
      rows: A.rows,
      cols: A.cols,
      work: A.work,
      scales,
      ofLoaded: { rows: quotient(scales.rows, rowScale), cols: scales.cols },
      times: (x) => hadamard(A.times(hadamard(x, scales.cols)), scales.rows),
      transposeTimes: (y) => hadamard(A.transposeTimes(hadamard(y, scales.rows)), scales.cols),
    };
    return this.scaledForm;
  }

  /** How to factorise saddle systems of the scaled matrix. Nothing if it is matrix-free, or fills in too much. */
  async factorPlan(first: 'cols' | 'rows', pause: Pause, Q?: CsrMatrix): Promise<FactorPlan | undefined> {
    const sparse = this.sparse();
    if (!sparse) return undefined;
    if (this.planned) return this.planned.plan;
    const { scales } = await this.scaled(pause);
    const coupling = Q?.scaled({ rows: scales.cols, cols: scales.cols });
    this.planned = { plan: await planFactor(sparse.scaled(scales), first, pause, coupling) };
    return this.planned.plan;
  }

  directKkt(cpu: Backend, plan: FactorPlan): KktSolver {
    return cached(this.direct, cpu, () => new DirectKkt(cpu, this.A.cols, plan));
  }

  async iterativeKkt(cpu: Backend, pause: Pause): Promise<KktSolver> {
    const scaled = await this.scaled(pause);
    return new IterativeKkt(cpu, scaled, this.load(cpu));
  }
}
