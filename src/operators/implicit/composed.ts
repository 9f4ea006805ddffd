/** Products, multiples and transposes of operators. */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import { InputError } from '../../common/errors.js';
import { checkArray, checkFinite } from '../../common/validate.js';
import { scaledBy } from '../../common/vectors.js';
import { type Product, store } from '../../kernels/compute.js';
import type { Input } from '../../kernels/expression.js';
import { CsrMatrix } from '../csr-matrix.js';
import { DenseMatrix } from '../dense.js';
import { stagedProduct } from '../kernel-product.js';
import type { DeviceMap, LinearMap } from '../linear-map.js';
import { type MatrixInput, toLinearMap } from '../matrix-input.js';
import { StoredMatrix } from '../stored-matrix.js';
import { diagonal } from '../structured.js';
import { ImplicitMap, traitsOf } from './implicit-map.js';

/** The product of the factors as it is written, so the last acts first. It is never formed. */
export function composed(factors: readonly MatrixInput[]): LinearMap {
  if (checkArray('factors', factors).length === 0) throw new InputError('factors', 'must not be empty');
  const maps = factors.map((factor, k) => toLinearMap(`factors[${k}]`, factor));
  const misfit = maps.findIndex((map, k) => k > 0 && map.rows !== maps[k - 1].cols);
  if (misfit > 0) {
    throw new InputError(
      'factors',
      `has ${maps[misfit].rows} rows, but the one before has ${maps[misfit - 1].cols} columns`,
      misfit,
    );
  }
  return maps.length === 1 ? maps[0] : new ComposedMap(maps);
}

/** factor · A */
export function scaled(A: MatrixInput, factor: number): LinearMap {
  const map = toLinearMap('A', A);
  checkFinite('factor', factor);
  if (map instanceof CsrMatrix) return map.withValues(scaledBy(map.values, factor));
  if (map instanceof DenseMatrix) return new DenseMatrix(map.rows, map.cols, scaledBy(map.values, factor));
  const rowNorms = map.knowsRows ? () => scaledBy(map.measureRows(), Math.abs(factor)) : undefined;
  return new ComposedMap([diagonal(new Float64Array(map.rows).fill(factor)), map], rowNorms);
}

/** Aᵀ */
export function transposed(A: MatrixInput): LinearMap {
  const map = toLinearMap('A', A);
  return map instanceof StoredMatrix ? map.transposed() : new TransposedMap(map);
}

/** The product of `input` with each stage in turn. */
export function chain(
  backend: Backend,
  input: Input,
  length: number,
  stages: readonly ((x: Input) => Product)[],
): Product {
  return stagedProduct(backend, input, length, (first, out) => {
    let x = first;
    return stages.map((stage, k): Step => {
      const product = stage(x);
      x = k === stages.length - 1 ? out : backend.vector(product.length);
      return store(product, x);
    });
  });
}

export class ComposedMap extends ImplicitMap {
  protected readonly traits = { ...traitsOf(this.factors), rowNorms: this.rowNorms };

  constructor(
    private readonly factors: readonly LinearMap[],
    private readonly rowNorms?: () => Float64Array,
  ) {
    super(factors[0].rows, factors[factors.length - 1].cols);
  }

  apply(x: Float64Array, out: Float64Array): void {
    out.set(this.factors.reduceRight((v, factor) => factor.times(v), x));
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    out.set(this.factors.reduce((v, factor) => factor.transposeTimes(v), y));
  }

  loadPlain(backend: Backend): DeviceMap {
    const loaded = this.factors.map((factor) => factor.load(backend));
    const forward = loaded.map((map) => (v: Input) => map.times(v)).reverse();
    const backward = loaded.map((map) => (v: Input) => map.transposeTimes(v));
    return {
      times: (x) => chain(backend, x, this.rows, forward),
      transposeTimes: (y) => chain(backend, y, this.cols, backward),
    };
  }
}

class TransposedMap extends ImplicitMap {
  protected readonly traits = traitsOf([this.map]);

  constructor(private readonly map: LinearMap) {
    super(map.cols, map.rows);
  }

  apply(x: Float64Array, out: Float64Array): void {
    this.map.adjoint(x, out);
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    this.map.apply(y, out);
  }

  loadPlain(backend: Backend): DeviceMap {
    const loaded = this.map.load(backend);
    return { times: (x) => loaded.transposeTimes(x), transposeTimes: (y) => loaded.times(y) };
  }
}
