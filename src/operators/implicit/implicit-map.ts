import type { Backend } from '../../backend/backend.js';
import { slice, type Vector } from '../../backend/memory.js';
import { noise } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { compute, copy, type Product, store } from '../../kernels/compute.js';
import type { Input } from '../../kernels/expression.js';
import { stagedProduct } from '../kernel-product.js';
import { type DeviceMap, LinearMap, type Scaling } from '../linear-map.js';

const [PROBES, NOISE_FACTOR] = [16, 4];

/** @internal */
export interface Traits {
  /** Multiplications in one product. */
  readonly work: number;
  readonly cpuOnly?: string;
  /** The 2-norm of each row. Where they are not known, each counts as 1. */
  readonly rowNorms?: () => Float64Array;
}

/** @internal Those of a map that applies each of `parts` once. `rowNorms` counts only if they all know theirs. */
export function traitsOf(parts: readonly LinearMap[], rowNorms?: () => Float64Array): Traits {
  return {
    work: parts.reduce((sum, { work }) => sum + work, 0),
    cpuOnly: parts.find(({ cpuOnly }) => cpuOnly)?.cpuOnly,
    rowNorms: parts.every(({ knowsRows }) => knowsRows) ? rowNorms : undefined,
  };
}

/** A map with no stored entries. Scaling it, or taking some of its rows, wraps its products. */
export abstract class ImplicitMap extends LinearMap {
  /** @internal */
  protected abstract readonly traits: Traits;

  /** @internal */
  get work(): number {
    return this.traits.work;
  }

  /** @internal */
  override get cpuOnly(): string | undefined {
    return this.traits.cpuOnly;
  }

  /** @internal */
  override get knowsRows(): boolean {
    return this.traits.rowNorms !== undefined;
  }

  /** @internal */
  measureRows(): Float64Array {
    return this.traits.rowNorms?.() ?? new Float64Array(this.rows).fill(1);
  }

  /** @internal */
  abstract loadPlain(backend: Backend): DeviceMap;

  /** @internal */
  load(backend: Backend, scaling: Scaling = {}): DeviceMap {
    const plain = this.loadPlain(backend);
    const isNeeded = (scale?: Float64Array): scale is Float64Array =>
      scale?.some((entry) => entry !== 1) ?? false;
    const [rows, cols] = [scaling.rows, scaling.cols].map((scale) =>
      isNeeded(scale) ? upload(backend, scale) : undefined,
    );
    if (!rows && !cols) return plain;
    const wrap =
      (multiply: (x: Input) => Product, length: number, before?: Vector, after?: Vector) => (input: Input) =>
        stagedProduct(backend, input, length, (x, out) => {
          const scaled = before ? backend.vector(x.length) : x;
          return [
            before ? compute(backend, { scaled, before, x }, 'scaled = before * x') : [],
            compute(backend, { out, after: after ?? 1, product: multiply(scaled) }, 'out = after * product'),
          ];
        });
    return {
      times: wrap((x) => plain.times(x), this.rows, cols, rows),
      transposeTimes: wrap((y) => plain.transposeTimes(y), this.cols, rows, cols),
    };
  }

  /** @internal The mean square of Aᵀ(√weights ∘ z) over random signs z. Columns that differ by no more than its noise count as equal. */
  squaredColumns(weights: Float64Array): Float64Array {
    const sums = new Float64Array(this.cols);
    for (let seed = 0; seed < PROBES; seed++) {
      const probe = noise(this.rows, seed).map(
        (entry, i) => Math.sign(entry) * Math.sqrt(weights[i] / PROBES),
      );
      for (const [j, entry] of this.transposeTimes(probe).entries()) sums[j] += entry * entry;
    }
    const mean = sums.reduce((total, sum) => total + sum / this.cols, 0);
    return sums.map((sum) => (sum < NOISE_FACTOR * mean && mean < NOISE_FACTOR * sum ? mean : sum));
  }

  /** @internal */
  rowBlock(first: number, end: number): LinearMap {
    return end - first === this.rows ? this : new RowBlock(this, first, end);
  }
}

/** Each product with a block costs a whole one. */
class RowBlock extends ImplicitMap {
  protected readonly traits = traitsOf([this.whole], () =>
    this.whole.measureRows().subarray(this.first, this.end),
  );

  constructor(
    private readonly whole: LinearMap,
    private readonly first: number,
    private readonly end: number,
  ) {
    super(end - first, whole.cols);
  }

  apply(x: Float64Array, out: Float64Array): void {
    out.set(this.whole.times(x).subarray(this.first, this.end));
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    const padded = new Float64Array(this.whole.rows);
    padded.set(y, this.first);
    this.whole.adjoint(padded, out);
  }

  loadPlain(backend: Backend): DeviceMap {
    const whole = this.whole.load(backend);
    const [image, padded] = [0, 1].map(() => backend.vector(this.whole.rows));

    const own = (vector: Vector): Vector => slice(vector, this.first, this.end);
    return {
      times: (input) =>
        stagedProduct(backend, input, this.rows, (x, out) => [
          store(whole.times(x), image),
          copy(backend, out, own(image)),
        ]),
      transposeTimes: (input) =>
        stagedProduct(backend, input, this.cols, (y, out) => [
          copy(backend, own(padded), y),
          store(whole.transposeTimes(padded), out),
        ]),
    };
  }
}
