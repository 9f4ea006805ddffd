/** All that is worked out from A alone. Each part is made on first use, and serves every method and run. */

import type { Backend, HostBackend } from '../../backend/backend.js';
import type { Pause } from '../../backend/platform.js';
import { cached, lazy, rememberingLast } from '../../common/cache.js';
import { hadamard, infinityNorm, noise, quotient, reciprocals } from '../../common/vectors.js';

import { equilibrate, type ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import type { Units } from '../../numerics/scaling/natural-units.js';
import { DirectKkt } from '../../numerics/sparse/kkt.js';
import { type FactorPlan, FactorPlanner, type Side } from '../../numerics/sparse/kkt-ordering.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import type { DeviceMap, LinearMap } from '../../operators/linear-map.js';
import { sparseForm } from '../../operators/matrix-input.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';

const [SHORT_COLUMN, MOST_TRANSPOSED] = [8, 2 ** 25];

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
  private readonly onBackends = new WeakMap<Backend, Map<unknown, unknown>>();
  private scaledForm: ScaledMatrix | undefined;
  private planning: FactorPlanner | undefined;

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

  /** Takes the products that `product` is about to be asked for, where they were cheaper together. */
  expect(points: readonly Float64Array[], products: readonly Float64Array[] = []): void {
    this.ahead = new Map(products.map((Ax, k) => [points[k], Ax]));
  }

  /** A on a back end, with unit rows. */
  load(backend: Backend): DeviceMap {
    return this.keptOn(backend, 'unit rows', () => this.A.load(backend, { rows: this.rowScale }));
  }

  /** The same, for a y with few zeros. Where its columns are too short for threads to scatter into, the CPU keeps a transpose. */
  loadForDenseAdjoints(backend: Backend): DeviceMap {
    const A = this.load(backend);
    const sparse = backend.capabilities.threads > 1 ? this.sparse() : undefined;
    if (!sparse || sparse.work > SHORT_COLUMN * sparse.cols || sparse.work > MOST_TRANSPOSED) return A;
    const transposed = this.keptOn(backend, 'transpose', () =>
      sparse.transposed().load(backend, { cols: this.rowScale }),
    );
    return { times: A.times, transposeTimes: transposed.times };
  }

  /** What methods share on a back end, made once for each key. */
  keptOn<Kept>(backend: Backend, key: unknown, make: () => Kept): Kept {
    return cached(
      cached(this.onBackends, backend, () => new Map()),
      key,
      make,
    ) as Kept;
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

  /** Finds how to factorise saddle systems of the scaled matrix. Nothing if it is matrix-free. */
  async planner(first: () => Side, pause: Pause, Q?: CsrMatrix): Promise<FactorPlanner | undefined> {
    const sparse = this.sparse();
    if (!sparse || this.planning) return this.planning;
    const { scales } = await this.scaled(pause);
    const coupling = Q?.scaled({ rows: scales.cols, cols: scales.cols });
    this.planning = new FactorPlanner(sparse.scaled(scales), first(), coupling);
    return this.planning;
  }

  directKkt(cpu: Backend, plan: FactorPlan): DirectKkt {
    return this.keptOn(cpu, plan, () => new DirectKkt(cpu as HostBackend, plan));
  }
}
