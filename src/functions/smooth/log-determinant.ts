/** The Gaussian graph model, and the -ln det X in it. */

import assembly from '../../../assembly/square.ts?assembly';
import productWgsl from '../../../shaders/square-product.wgsl?raw';
import sweepWgsl from '../../../shaders/sweep.wgsl?raw';
import type { Backend } from '../../backend/backend.js';
import { embeddedModule, type Kernel, type Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { lazy } from '../../common/cache.js';
import { spectrumOf, withValues } from '../../common/eigen.js';
import { InputError } from '../../common/errors.js';
import { warned } from '../../common/fields.js';
import { checkOptions } from '../../common/validate.js';
import { dot, norm, quotient, scaledBy, tabulate } from '../../common/vectors.js';
import { vectors } from '../../kernels/allocate.js';
import { compute, copy, type Product, store } from '../../kernels/compute.js';
import { reportingDomain, wallOf } from '../../kernels/domain-flag.js';
import { choleskyFactor } from '../../numerics/dense/cholesky.js';
import { inverseOfLower, product, shifted, sideOf, square, transpose } from '../../numerics/dense/square.js';
import { DenseMatrix } from '../../operators/dense.js';
import { kernelProduct } from '../../operators/kernel-product.js';
import { type MatrixInput, sparseForm, toLinearMap } from '../../operators/matrix-input.js';
import { checkSemidefinite } from '../../operators/semidefinite.js';
import { symmetricPart } from '../../operators/structured.js';
import { Composition } from './composition.js';
import { SLOW_FALL } from './losses.js';
import type { Oracle, ValueAndGradient } from './oracle.js';
import { linear } from './quadratic.js';
import { type Constants, type Cost, type Hint, SmoothFunction } from './smooth.js';
import { sumOf } from './sum.js';

/**
 * -ln det X + ⟨covariance, X⟩, which is least at the precision matrix of a Gaussian. x holds X row after row, and only
 * its symmetric part counts.
 */
export function gaussianGraph(input: { covariance: MatrixInput }): SmoothFunction {
  checkOptions(input, ['covariance'], 'fields');
  const map = toLinearMap('covariance', input.covariance);
  const size = map.rows;
  const entries = sparseForm(map)?.toDense();
  if (!entries || size === 0)
    throw new InputError('covariance', 'must be a stored matrix with at least one row');
  const warnings = checkSemidefinite('covariance', map);
  const S = symmetricPart(size);
  const covariance = S.times(entries);
  // As one row, the inner product with a ray is judged against its own rounding.
  const trace = new Composition(linear([1]), new DenseMatrix(1, size * size, covariance));
  return sumOf([new Composition(warned(new LogDeterminant(covariance), warnings), S), trace]);
}

const wasm = embeddedModule(assembly);
const SWEEP: Kernel = {
  name: 'sweep',
  wasm,
  wgsl: sweepWgsl,
  parameters: { size: 'count', pivot: 'count', failure: 'real' },
};
const PRODUCT: Kernel = {
  name: 'squareProduct',
  wasm,
  wgsl: productWgsl,
  parameters: { size: 'count', left: 'in' },
};

/** An eigenvalue below this share of the largest is taken for rounding. */
const NULL_SHARE = 1e-13;

/** Of a symmetric X. With W = X⁻¹, the derivatives along D are -W, WDW and -2 WDWDW. */
class LogDeterminant extends SmoothFunction {
  override readonly hasDomain = true;
  private readonly size: number = sideOf(this.usual);
  private readonly variances: Float64Array;

  /** A semidefinite D with usual · D = 0, found in the units of a correlation matrix. */
  private readonly nullSpace = lazy(() => {
    const units = this.diagonal().map(Math.sqrt);
    const correlation = quotient(this.usual, units);
    const floor = NULL_SHARE * this.size;
    if (choleskyFactor(shifted(correlation, -floor), this.size)) return undefined;
    const spectrum = spectrumOf(correlation, this.size);
    const isNull = spectrum.values.map((value) => Number(value <= floor));
    return quotient(withValues(spectrum, isNull), units);
  });

  /** `usual` is the usual W. */
  constructor(private readonly usual: Float64Array) {
    super(usual.length);
    this.variances = tabulate(this.size, (i) => usual[i * this.size + i] || 1);
  }

  evaluate(X: Float64Array): ValueAndGradient {
    const { size } = this;
    const L = choleskyFactor(X, size);
    if (!L) return { value: Infinity, gradient: X.map(() => Number.NaN) };
    const inverse = inverseOfLower(L);
    let value = 0;
    for (let i = 0; i < size; i++) value -= 2 * Math.log(L[i * size + i]);
    return { value, gradient: scaledBy(product(transpose(inverse), inverse), -1) };
  }

  load(backend: Backend, count: number, scale: number): Oracle {
    const { size } = this;
    const { W, WD, WDW, even, odd } = vectors(backend, count, 'W', 'WD', 'WDW', 'even', 'odd');
    const swept = (pivots: number): Vector => (pivots % 2 ? odd : even);
    const wall = wallOf(backend);
    const { runsOnHost } = backend.capabilities;
    // Zeros fail every later pivot too, and no inverse is all zeros.
    const failure = runsOnHost ? wall : 0;
    const hasFailed = runsOnHost ? 0 : backend.scalar();
    const sweeps = Array.from({ length: size }, (_, pivot) => {
      const args = { size, pivot, failure };
      return store(kernelProduct(backend, SWEEP, args, swept(pivot), { count, terms: 1 }), swept(pivot + 1));
    });
    const multiply = (left: Vector, right: Vector): Product =>
      kernelProduct(backend, PRODUCT, { size, left }, right, { count, terms: size, shared: true });
    const sandwich = (D: Vector): Step => [store(multiply(W, D), WD), store(multiply(WD, W), WDW)];
    const run = (formula: string, more = {}): Step =>
      compute(backend, { W, WDW, scale, wall, hasFailed, swept: swept(size), ...more }, formula);
    return {
      gradient: (X, out) => [
        [copy(backend, even, X), sweeps],
        hasFailed ? run('let most = largest(abs(swept))\nhasFailed = most == 0') : [],
        reportingDomain((isOutside) => run('isOutside = isOutside || hasFailed', { isOutside })),
        run('out = scale * (hasFailed ? -wall : swept)', { out }),
      ],
      expand: () => run('W = -swept'),
      hessianTimes: (D, out) => [sandwich(D), run('out = scale * WDW', { out })],
      third: (D, out) => [sandwich(D), run('out = -2 * scale * whole', { out, whole: multiply(WD, WDW) })],
      along: (D, line) => [
        sandwich(D),
        run('let own = sum(D * WDW)\ncurvature = curvature + scale * own\nreach = far', {
          D,
          ...line,
          far: Infinity,
        }),
      ],
    };
  }

  cost(): Cost {
    return { product: 2 * this.size ** 3 };
  }

  constants(): Constants {
    return { M: Infinity, L2: Infinity, L3: Infinity };
  }

  override concordance(): number {
    return 2;
  }

  recession(D: Float64Array): number {
    const length = norm(D);
    return length && (choleskyFactor(shifted(D, NULL_SHARE * length), this.size) ? SLOW_FALL : Infinity);
  }

  diagonal(): Float64Array {
    return square(this.size, (i, j) => this.variances[i] * this.variances[j]);
  }

  override hint(wanted: Hint): Float64Array | undefined {
    if (wanted === 'ray') return this.nullSpace();
    return square(this.size, (i, j) => (i === j ? 1 / this.variances[i] : 0));
  }

  override shortfall(X: Float64Array, margin: number): ValueAndGradient {
    const spectrum = spectrumOf(X, this.size);
    const lacks = spectrum.values.map((value) => Math.min(value - margin, 0));
    return { value: dot(lacks, lacks) / 2, gradient: withValues(spectrum, lacks) };
  }
}
