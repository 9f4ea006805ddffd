import type { Backend } from '../backend/backend.js';
import type { Host } from '../backend/host.js';
import type { Reals } from '../backend/memory.js';
import { amended } from '../common/cache.js';
import { loadOnCpu } from './cpu-matrix.js';
import { loadOnGpu } from './gpu-matrix.js';
import { HostedMatrix } from './hosted-matrix.js';
import { type DeviceMap, LinearMap, type Scaling } from './linear-map.js';

/** A smaller matrix is in the cache, and a copy of a larger one would leave the methods too little memory. */
const LEAST_HOSTED = 2 ** 17;
const MOST_HOSTED = 2 ** 27;

/** What sparse and dense matrices share: their entries lie row after row in `values`. */
export abstract class StoredMatrix extends LinearMap {
  abstract readonly values: Float64Array;
  /** @internal Set by `hostedOn`. It gives nothing where the host must do the pass itself. */
  declare readonly hosted?: <T>(pass: (copy: HostedMatrix) => T) => T | undefined;
  /** @internal */
  abstract rowStart(row: number): number;
  /** @internal */
  abstract override rowBlock(first: number, end: number): StoredMatrix;
  /** @internal */
  abstract transposed(): StoredMatrix;
  /** @internal The column of each entry. A dense matrix needs none. */
  abstract get columns(): Int32Array | undefined;

  /** @internal */
  get work(): number {
    return this.values.length;
  }

  /** @internal */
  override hostedOn(host: Host | undefined): this {
    if (!host || this.work < LEAST_HOSTED || this.work > MOST_HOSTED) return this;
    const onCopy = host.passes((backend) => new HostedMatrix(backend, this, host.run));
    const hosted: StoredMatrix['hosted'] = (pass) => onCopy((copy) => pass(copy.in(host.run)));
    return amended(this, { hosted });
  }

  /** @internal */
  override times(x: Float64Array): Float64Array {
    return this.hosted?.((copy) => copy.times(x)) ?? super.times(x);
  }

  /** @internal */
  override transposeTimes(y: Float64Array): Float64Array {
    return this.hosted?.((copy) => copy.transposeTimes(y)) ?? super.transposeTimes(y);
  }

  /** @internal */
  measureRows(): Float64Array {
    const norms = this.hosted?.((copy) => copy.rowSquares()) ?? new Float64Array(this.rows);
    for (let i = 0; i < this.rows; i++)
      norms[i] = isInRange(norms[i])
        ? Math.sqrt(norms[i])
        : norm(this.values, this.rowStart(i), this.rowStart(i + 1));
    return norms;
  }

  /** @internal */
  squaredColumns(weights: Float64Array): Float64Array {
    const { values, columns } = this;
    const measured = columns && this.hosted?.((copy) => copy.measure('squares', { rows: weights }));
    if (measured) return measured.cols;
    const sums = new Float64Array(this.cols);
    for (let i = 0; i < this.rows; i++) {
      const start = this.rowStart(i);
      const end = this.rowStart(i + 1);
      for (let k = start; k < end; k++)
        sums[columns ? columns[k] : k - start] += weights[i] * values[k] * values[k];
    }
    return sums;
  }

  /** @internal Σ_j |A_ij x_j| */
  termsOfRow(i: number, x: Float64Array): number {
    const { values, columns } = this;
    let sum = 0;
    for (let start = this.rowStart(i), end = this.rowStart(i + 1), k = start; k < end; k++)
      sum += Math.abs(values[k] * x[columns ? columns[k] : k - start]);
    return sum;
  }

  /** @internal The least of those terms that is not 0. */
  leastTermOfRow(i: number, x: Float64Array): number {
    const { values, columns } = this;
    let least = Infinity;
    for (let start = this.rowStart(i), end = this.rowStart(i + 1), k = start; k < end; k++)
      least = Math.min(least, Math.abs(values[k] * x[columns ? columns[k] : k - start]) || Infinity);
    return least;
  }

  /** @internal Whether no row has more than one nonzero. */
  picksEntries(): boolean {
    for (let i = 0; i < this.rows; i++) {
      let nonzeros = 0;
      for (let k = this.rowStart(i); k < this.rowStart(i + 1); k++) if (this.values[k] !== 0) nonzeros++;
      if (nonzeros > 1) return false;
    }
    return true;
  }

  /** @internal */
  writeScaled(out: Reals, scaling: Scaling): void {
    const { values, columns } = this;
    const { rows: rowScale, cols: colScale } = scaling;
    if (!rowScale && !colScale) out.set(values);
    else
      for (let i = 0; i < this.rows; i++) {
        const factor = rowScale ? rowScale[i] : 1;
        const start = this.rowStart(i);
        const end = this.rowStart(i + 1);
        if (!colScale) for (let k = start; k < end; k++) out[k] = factor * values[k];
        else
          for (let k = start; k < end; k++)
            out[k] = factor * values[k] * colScale[columns ? columns[k] : k - start];
      }
  }

  /** @internal */
  load(backend: Backend, scaling: Scaling = {}): DeviceMap {
    if (!backend.capabilities.runsOnHost) return loadOnGpu(backend, this, scaling);
    const plain = this.hosted?.((copy) => (copy.backend === backend ? copy.stored : undefined));
    return loadOnCpu(backend, this, scaling, plain);
  }
}

const isInRange = (squares: number): boolean => squares > 1e-280 && squares < 1e280;

function norm(values: Float64Array, start: number, end: number): number {
  let squares = 0;
  let next = start;
  for (; next < end - 3; next += 4)
    squares += values[next] ** 2 + values[next + 1] ** 2 + (values[next + 2] ** 2 + values[next + 3] ** 2);
  for (; next < end; next++) squares += values[next] ** 2;
  if (isInRange(squares)) return Math.sqrt(squares);
  // The squares left the range of f64.
  let total = 0;
  for (let k = start; k < end; k++) total = Math.hypot(total, values[k]);
  return total;
}
