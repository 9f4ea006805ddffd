/** A saddle point as an inclusion in z = (x, y). */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import { slice, type Vector } from '../../backend/memory.js';
import { at, type Entries } from '../../common/entries.js';
import { addTo, joined, tabulate } from '../../common/vectors.js';
import { VectorMap } from '../../functions/maps/vector-map.js';
import type { Proximable } from '../../functions/proximable/proximable.js';
import type { MapOracle } from '../../functions/smooth/oracle.js';
import { compute, type Stored } from '../../kernels/compute.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { Grid } from '../../sets/grid.js';

/** 0 ∈ H(x) + ∂G(x) + Kᵀ ∂F(Kx + offset) */
export interface Saddle {
  readonly H?: VectorMap;
  readonly G: Proximable;
  readonly F: Proximable;
  readonly K: LinearMap;
  readonly offset: Entries;
}

/** (x, y) ↦ (H(x) + Kᵀy, -Kx - offset) */
export class SaddleMap extends VectorMap {
  override readonly degree = Math.max(this.saddle.H?.degree ?? 0, 1);
  override readonly cpuOnly = this.saddle.H?.cpuOnly ?? this.saddle.K.cpuOnly;

  constructor(private readonly saddle: Saddle) {
    super(saddle.K.cols + saddle.K.rows);
  }

  evaluate(z: Float64Array): { value: Float64Array; error?: number } {
    const { H, K, offset } = this.saddle;
    const x = z.subarray(0, K.cols);
    const y = z.subarray(K.cols);
    const top = K.transposeTimes(y);
    const Kx = K.times(x);
    const smooth = H?.evaluate(x);
    if (smooth) addTo(top, 1, smooth.value);
    return { value: joined([top, tabulate(K.rows, (i) => -Kx[i] - at(offset, i))]), error: smooth?.error };
  }

  load(backend: Backend, size: number): MapOracle {
    const { cols, rows } = this.saddle.K;
    const H = this.saddle.H?.load(backend, cols);
    const K = this.saddle.K.load(backend);
    const offset = new Grid(backend, 1, rows).rows([this.saddle.offset]);
    const first = (z: Vector) => slice(z, 0, cols);
    const second = (z: Vector) => slice(z, cols, size);
    /** The first part of `out` holds H's share. */
    const addKTy = H ? 'out = out + KTy' : 'out = KTy';
    const coupling = (z: Vector, out: Vector, shift: Stored): Step => [
      compute(backend, { out: first(out), KTy: K.transposeTimes(second(z)) }, addKTy),
      compute(backend, { out: second(out), shift, Kx: K.times(first(z)) }, 'out = -Kx - shift'),
    ];
    return {
      apply: (z, out) => [H?.apply(first(z), first(out)) ?? [], coupling(z, out, offset)],
      expand: (z) => H?.expand(first(z)) ?? [],
      jacobianTimes: (d, out) => [H?.jacobianTimes(first(d), first(out)) ?? [], coupling(d, out, 0)],
      second: (d, out) => [compute(backend, { out }, 'out = 0'), H?.second(first(d), first(out)) ?? []],
    };
  }

  work(size: number): number {
    const { H, K } = this.saddle;
    return 2 * K.work + size + (H?.work(K.cols) ?? 0);
  }
}
