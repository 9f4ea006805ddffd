/** φ(Ax + b), which is the form of every built-in model. Ax + b is kept, so the higher derivatives do not form it again. */

import type { Backend } from '../../backend/backend.js';
import type { Host } from '../../backend/host.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { amended, lazy } from '../../common/cache.js';
import { at, type Entries, toEntries } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { checkOptions, type Numbers } from '../../common/validate.js';
import { areEqual, hadamard, infinityNorm, noise, norm, scaledBy } from '../../common/vectors.js';
import { upload, vectors } from '../../kernels/allocate.js';
import { compute, store } from '../../kernels/compute.js';
import type { DeviceMap, LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import { type Course, imageOf, type LineRestriction } from './line-restriction.js';
import type { Oracle, ValueAndGradient } from './oracle.js';
import { type Constants, type Cost, type Gain, type Hint, SmoothFunction, toSmooth } from './smooth.js';

/** f(Ax + b) */
export interface CompositionInput {
  f: SmoothFunction;
  A: MatrixInput;
  /** Default 0. */
  b?: number | Numbers;
}

/** x ↦ f(Ax + b) */
export function composition(input: CompositionInput): SmoothFunction {
  checkOptions(input, ['f', 'A', 'b'], 'fields');
  const f = toSmooth('f', input.f);
  const A = toLinearMap('A', input.A);
  if ((f.dimension ?? A.rows) !== A.rows)
    throw new InputError('A', `has ${A.rows} rows, but f takes ${f.dimension} entries`);
  return new Composition(f, A, toEntries('b', input.b ?? 0, A.rows));
}

/** An entry of Ad below this share of its own terms is taken for rounding. */
const NULL_SHARE = 1e-13;

/** @internal Ad, without its rounding. Products with noise show the size of the terms, as they do not cancel there. */
export function imageOfRay(A: LinearMap, d: Float64Array): Float64Array {
  const probes = [0, 1, 2].map((seed) => A.times(hadamard(d, noise(d.length, seed))));
  return A.times(d).map((entry, i) =>
    probes.some((probe) => Math.abs(entry) <= NULL_SHARE * Math.abs(probe[i])) ? 0 : entry,
  );
}

export class Composition extends SmoothFunction {
  override readonly isNonNegative = this.outer.isNonNegative;
  override readonly isQuadratic = this.outer.isQuadratic;
  override readonly knowsHessian = this.outer.knowsHessian;
  override readonly cpuOnly = this.outer.cpuOnly ?? this.A.cpuOnly;
  override readonly hasDomain = this.outer.hasDomain;
  private readonly gain = lazy(() => gainOf(this.A));
  private readonly rowUnits = lazy(() => this.A.measureRows().map((length) => length || 1));

  constructor(
    private readonly outer: SmoothFunction,
    private readonly A: LinearMap,
    private readonly b: Entries = 0,
  ) {
    super(A.cols);
  }

  override get isSeparable(): boolean {
    return this.outer.isSeparable && this.A instanceof StoredMatrix && this.A.picksEntries();
  }

  override hostedOn(host: Host | undefined): SmoothFunction {
    const A = this.A.hostedOn(host);
    if (A === this.A) return this;
    const hosted = new Composition(this.outer.hostedOn(host, A.rows), A, this.b);
    // A solve asks for the diagonal several times, and so for the gradient at its start and at its end.
    const diagonal = lazy(() => hosted.diagonal());
    let last: { run?: number; x: Float64Array; found: ValueAndGradient } | undefined;
    const evaluate = (x: Float64Array): ValueAndGradient => {
      if (!last || last.run !== host?.run || !areEqual(last.x, x))
        last = { run: host?.run, x: x.slice(), found: hosted.evaluate(x) };
      return { ...last.found, gradient: last.found.gradient.slice() };
    };
    return amended(hosted, { diagonal: () => diagonal()?.slice(), evaluate });
  }

  override valueAt(x: Float64Array): number {
    return this.outer.valueAt(this.argument(x));
  }

  evaluate(x: Float64Array): ValueAndGradient {
    const { value, gradient, error } = this.outer.evaluate(this.argument(x));
    return { value, gradient: this.A.transposeTimes(gradient), error: error && error * this.gain().length };
  }

  override hessianAt(x: Float64Array): ((d: Float64Array) => Float64Array) | undefined {
    const outer = this.outer.hessianAt(this.argument(x));
    return outer && ((d) => this.A.transposeTimes(outer(this.A.times(d))));
  }

  load(backend: Backend, _size: number, scale: number): Oracle {
    const A = this.A.load(backend);
    const outer = this.outer.load(backend, this.A.rows, scale);
    const { u, Ad, input, output } = vectors(backend, this.A.rows, 'u', 'Ad', 'input', 'output');
    const b = typeof this.b === 'number' ? this.b : upload(backend, this.b);
    const pullBack = (out: Vector): Step => store(A.transposeTimes(output), out);
    return {
      gradient: (x, out, moved) => [
        moved
          ? compute(backend, { u, Ad, moved }, 'u = u + moved * Ad')
          : compute(backend, { u, Ax: A.times(x), b }, 'u = Ax + b'),
        outer.gradient(u, output, moved),
        pullBack(out),
      ],
      expand: () => outer.expand(u),
      hessianTimes: (d, out) => [store(A.times(d), input), outer.hessianTimes(input, output), pullBack(out)],
      third: (d, out) => [store(A.times(d), input), outer.third(input, output), pullBack(out)],
      along: (d, line) => [store(A.times(d), Ad), outer.along(Ad, line)],
      addHessian: this.gram(backend, A, outer),
    };
  }

  override loadRestriction(backend: Backend, course: Course, scale: number): LineRestriction {
    const A = this.A.load(backend);
    const b = typeof this.b === 'number' ? this.b : upload(backend, this.b);
    const image = imageOf(backend, A, this.A.rows, b, course);
    const outer = this.outer.loadRestriction(backend, image, scale);
    const slope = backend.vector(this.A.rows);
    return {
      ...outer,
      gradient: (out, moved) => [
        image.follow(moved),
        outer.gradient(slope, moved),
        store(A.transposeTimes(slope), out),
      ],
      aim: [image.aim, outer.aim],
    };
  }

  cost(): Cost {
    const { A } = this;
    const outer = this.outer.cost(A.rows);
    const hasGram = A instanceof StoredMatrix && outer.hasShape;
    return { product: 2 * A.work + outer.product, hessian: hasGram ? gramWork(A) : undefined };
  }

  constants({ length }: Gain): Constants {
    const own = this.gain();
    return this.outer.constants({ entry: own.entry * length, length: own.length * length });
  }

  override concordance(): number {
    return this.outer.concordance();
  }

  override hint(wanted: Hint): Float64Array | undefined {
    const u = this.outer.hint(wanted);
    return u && this.A.transposeTimes(u);
  }

  override shortfall(x: Float64Array, margin: number): ValueAndGradient | undefined {
    const outer = this.hasDomain
      ? this.outer.shortfall(this.argument(x), margin, this.rowUnits())
      : undefined;
    return outer && { value: outer.value, gradient: this.A.transposeTimes(outer.gradient) };
  }

  recession(d: Float64Array): number {
    return this.outer.recession(imageOfRay(this.A, d));
  }

  diagonal(): Float64Array | undefined {
    const weights = this.outer.diagonal(this.A.rows);
    return weights && this.A.squaredColumns(weights);
  }

  private argument(x: Float64Array): Float64Array {
    const u = this.A.times(x);
    if (this.b !== 0) for (let i = 0; i < u.length; i++) u[i] += at(this.b, i);
    return u;
  }

  /** Aᵀ diag(w) A, and the image of the outer function's term of rank one. */
  private gram(backend: Backend, A: DeviceMap, { shape }: Oracle): Oracle['addHessian'] {
    const { storedRows } = A;
    if (!storedRows || !shape) return undefined;
    return (H) => {
      const weighted = H.addGram(storedRows, shape.weights, this.cost().hessian ?? 0);
      if (!shape.rankOne) return weighted;
      const v = backend.vector(H.cols);
      return [weighted, store(A.transposeTimes(shape.rankOne.v), v), H.addOuter(v, shape.rankOne.scale)];
    };
  }
}

/** Dense rows run about four times as fast as sparse ones. */
function gramWork(A: StoredMatrix): number {
  let pairs = 0;
  for (let i = 0; i < A.rows; i++) pairs += (A.rowStart(i + 1) - A.rowStart(i)) ** 2 / 2;
  return A.columns ? pairs : pairs / 4;
}

const POWER_STEPS = 30;

/** The Frobenius norm is a true bound. With no row norms, power iteration with a wide margin stands in. */
function gainOf(A: LinearMap): Gain {
  if (A.knowsRows) {
    const rows = A.measureRows();
    return { entry: infinityNorm(rows), length: norm(rows) };
  }
  let v = noise(A.cols);
  for (let k = 0; k < POWER_STEPS; k++) v = A.transposeTimes(A.times(scaledBy(v, 1 / (norm(v) || 1))));
  const length = 1.5 * Math.sqrt(norm(v));
  return { entry: length, length };
}
