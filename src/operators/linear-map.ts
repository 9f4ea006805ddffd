import type { Backend } from '../backend/backend.js';
import type { Host } from '../backend/host.js';
import type { Call } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import type { Product } from '../kernels/compute.js';
import type { Input } from '../kernels/expression.js';

/** Stands for diag(rows) · A · diag(cols). It is applied in f64, before any rounding to f32. */
export interface Scaling {
  readonly rows?: Float64Array;
  readonly cols?: Float64Array;
}

/** The vector that has `height` at `place`, and is 0 elsewhere. */
export type Spike = Readonly<Record<'place' | 'height', Scalar>>;

/** A linear map on a back end. */
export interface DeviceMap {
  times(x: Input): Product;
  transposeTimes(y: Input): Product;
  /** The column at a place that the back end holds, where that costs less than a product. */
  readonly column?: (place: Scalar) => Product;
  /** On WebGPU, for a stored matrix: the products with `width` vectors at once, whose entries are interleaved. */
  panels?(width: number): Record<'times' | 'transposeTimes', (panel: Vector) => Product>;
  /** On the CPU, for kernels that visit a stored matrix row by row: the arguments of `ROW_PARAMETERS`. */
  readonly storedRows?: Call['args'];
  /** On WebGPU, for a large sparse matrix with no very long row or column: as `CsrMatrix.measureScaled`, in f32. */
  readonly measureScaled?: () => MeasureScaled | undefined;
}

/** The largest entry of each row and column of diag(rows) A diag(cols), or the sum of their sizes. */
export type MeasureScaled = (scales: Required<Scaling>, isSummed: boolean) => Promise<Required<Scaling>>;

/** A matrix or matrix-free operator, as the host holds it: the user's original data, in f64. */
export abstract class LinearMap {
  constructor(
    readonly rows: number,
    readonly cols: number,
  ) {}

  /** out = A x */
  abstract apply(x: Float64Array, out: Float64Array): void;
  /** out = Aᵀ y */
  abstract adjoint(y: Float64Array, out: Float64Array): void;

  /** @internal A x, as a new vector. */
  times(x: Float64Array): Float64Array {
    const out = new Float64Array(this.rows);
    this.apply(x, out);
    return out;
  }

  /** @internal Aᵀ y, as a new vector. */
  transposeTimes(y: Float64Array): Float64Array {
    const out = new Float64Array(this.cols);
    this.adjoint(y, out);
    return out;
  }

  /** @internal Multiplications in one product. */
  abstract get work(): number;
  /** @internal Names the part that cannot run on WebGPU, if there is one. */
  get cpuOnly(): string | undefined {
    return undefined;
  }
  /** @internal False if `measureRows` merely counts each row as having norm 1. */
  get knowsRows(): boolean {
    return true;
  }
  /** @internal The same map for one solver, with the host's passes over it as kernels on all threads, where that pays. */
  hostedOn(_host: Host | undefined): this {
    return this;
  }

  /** @internal The inverse, where it is at hand and as cheap to apply. */
  inverse(): LinearMap | undefined {
    return undefined;
  }
  /** @internal Σ_i weights_i A_ij² for each column, or a rough estimate. */
  abstract squaredColumns(weights: Float64Array): Float64Array;
  /** @internal The 2-norm of each row, worked out afresh, as the arrays may be borrowed. */
  abstract measureRows(): Float64Array;
  /** @internal Rows [first, end). */
  abstract rowBlock(first: number, end: number): LinearMap;
  /** @internal */
  abstract load(backend: Backend, scaling?: Scaling): DeviceMap;
}
