import type { Backend } from '../../backend/backend.js';
import type { Proximable } from '../proximable/proximable.js';
import type { MapOracle } from '../smooth/oracle.js';
import type { SmoothFunction } from '../smooth/smooth.js';
import { unitsOf } from '../units.js';

/** A map from vectors to vectors of the same length: the F of a variational inequality or an inclusion. */
export abstract class VectorMap {
  /** Never set. It keeps other objects of the same shape from passing for this type. */
  declare protected readonly isVectorMap: true;
  /** @internal As a polynomial: 0 if it is constant, 1 if it is affine. */
  readonly degree: number = Infinity;
  /** @internal The function whose gradient it is, where that is known. */
  readonly potential: SmoothFunction | undefined;
  /** @internal Names the part that cannot run on WebGPU, if there is one. */
  readonly cpuOnly: string | undefined;

  constructor(
    /** Absent where the map has a form in every dimension. */
    readonly dimension: number | undefined,
  ) {}

  /** @internal In f64, from the user's own data. `error` bounds what differences add. */
  abstract evaluate(x: Float64Array): { value: Float64Array; error?: number };
  /** @internal */
  abstract load(backend: Backend, size: number): MapOracle;
  /** @internal Multiplications in one evaluation. */
  abstract work(size: number): number;

  /** @internal The units in which its variables are alike beside this term, where they can be told. */
  units(_g: Proximable | undefined, _size: number): Float64Array | undefined {
    return undefined;
  }
}

/** @internal */
export class GradientMap extends VectorMap {
  override readonly degree = this.f.isQuadratic ? 1 : Infinity;
  override readonly potential = this.f;
  override readonly cpuOnly = this.f.cpuOnly;

  constructor(private readonly f: SmoothFunction) {
    super(f.dimension);
  }

  override units(g: Proximable | undefined, size: number): Float64Array | undefined {
    return unitsOf(this.f, g, size);
  }

  evaluate(x: Float64Array): { value: Float64Array; error?: number } {
    const { value, gradient, error } = this.f.evaluate(x);
    return { value: Number.isFinite(value) ? gradient : gradient.fill(Number.NaN), error };
  }

  load(backend: Backend, size: number): MapOracle {
    const oracle = this.f.load(backend, size, 1);
    return {
      apply: (x, out) => oracle.gradient(x, out),
      expand: (x) => oracle.expand(x),
      jacobianTimes: (d, out) => oracle.hessianTimes(d, out),
      second: (d, out) => oracle.third(d, out),
    };
  }

  work(size: number): number {
    return this.f.cost(size).product;
  }
}
