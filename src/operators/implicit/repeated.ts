import type { Backend } from '../../backend/backend.js';
import type { Host } from '../../backend/host.js';
import { slice, type Vector } from '../../backend/memory.js';
import { amended } from '../../common/cache.js';
import { joined } from '../../common/vectors.js';
import { type Product, store } from '../../kernels/compute.js';
import type { Input } from '../../kernels/expression.js';
import { stagedProduct } from '../kernel-product.js';
import type { DeviceMap, LinearMap } from '../linear-map.js';
import { ImplicitMap, traitsOf } from './implicit-map.js';

/** A on each of `count` consecutive parts of x, and then some rows of zeros. A is stored once. */
export class RepeatedMap extends ImplicitMap {
  protected readonly traits = traitsOf(Array(this.count).fill(this.A), () =>
    joined([...Array(this.count).fill(this.A.measureRows()), new Float64Array(this.zeroRows)]),
  );

  constructor(
    readonly A: LinearMap,
    private readonly count: number,
    private readonly zeroRows: number,
  ) {
    super(count * A.rows + zeroRows, count * A.cols);
  }

  override hostedOn(host: Host | undefined): this {
    const A = this.A.hostedOn(host);
    return A === this.A ? this : amended(this, { A });
  }

  apply(x: Float64Array, out: Float64Array): void {
    out.fill(0).set(joined(this.partsOf(x, this.A.cols).map((part) => this.A.times(part))));
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    out.set(joined(this.partsOf(y, this.A.rows).map((part) => this.A.transposeTimes(part))));
  }

  override squaredColumns(weights: Float64Array): Float64Array {
    return joined(this.partsOf(weights, this.A.rows).map((part) => this.A.squaredColumns(part)));
  }

  loadPlain(backend: Backend): DeviceMap {
    const A = this.A.load(backend);
    const each =
      (multiply: (x: Vector) => Product, from: number, to: number, length: number) => (input: Input) =>
        stagedProduct(backend, input, length, (x, out) =>
          Array.from({ length: this.count }, (_, k) =>
            store(multiply(slice(x, k * from, (k + 1) * from)), slice(out, k * to, (k + 1) * to)),
          ),
        );
    return {
      times: each((x) => A.times(x), this.A.cols, this.A.rows, this.rows),
      transposeTimes: each((y) => A.transposeTimes(y), this.A.rows, this.A.cols, this.cols),
    };
  }

  private partsOf(whole: Float64Array, length: number): Float64Array[] {
    return Array.from({ length: this.count }, (_, k) => whole.subarray(k * length, (k + 1) * length));
  }
}
