import assembly from '../../../assembly/signal.ts?assembly';
import wgsl from '../../../shaders/correlate.wgsl?raw';
import type { Backend } from '../../backend/backend.js';
import { counts, embeddedModule, type Kernel } from '../../backend/kernel.js';
import { InputError } from '../../common/errors.js';
import {
  checkArray,
  checkChoice,
  checkOptions,
  isArray,
  type Numbers,
  toFinite,
} from '../../common/validate.js';
import { hadamard, joined, norm, scaledBy, sequenceOf, tabulate } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import type { Input } from '../../kernels/expression.js';
import { CsrMatrix } from '../csr-matrix.js';
import { kernelProduct } from '../kernel-product.js';
import type { DeviceMap, LinearMap } from '../linear-map.js';
import { type Shape, toShape } from '../structured.js';
import { ComposedMap, transposed } from './composed.js';
import { fft } from './fourier.js';
import type { Traits } from './implicit-map.js';
import { ImplicitMap } from './implicit-map.js';

/** A convolution whose output has the shape of its input. */
export interface ConvolutionInput {
  shape: Shape;
  /** The response to one point: numbers for a signal, or rows of them for an image. Its centre is entry ⌊size/2⌋. */
  kernel: Numbers | readonly Numbers[];
  /** What lies beyond the edges. Default `'zero'`. */
  boundary?: 'zero' | 'periodic';
}

/** The output has the shape of the input. A large periodic kernel is applied by way of the Fourier transform. */
export function convolution(input: ConvolutionInput): LinearMap {
  checkOptions(input, ['shape', 'kernel', 'boundary'], 'fields');
  const [height, width] = toShape('shape', input.shape);
  const wraps = checkChoice('boundary', input.boundary ?? 'zero', ['zero', 'periodic']) === 'periodic';
  const given = checkArray('kernel', input.kernel);
  const lines = (isArray(given[0]) ? Array.from(given) : [given]).map((line, _, all) =>
    toFinite('kernel', line, (all[0] as Numbers).length),
  );
  const tapRows = lines.length;
  const tapCols = lines[0].length;
  if (tapCols === 0 || tapRows > height || tapCols > width) {
    throw new InputError(
      'kernel',
      `is ${tapRows} x ${tapCols}, but must be from 1 x 1 to the shape, ${height} x ${width}`,
    );
  }
  const direct = new Convolution({
    height,
    width,
    tapRows,
    tapCols,
    top: tapRows >> 1,
    left: tapCols >> 1,
    wraps: Number(wraps),
    taps: joined(lines),
  });
  // A multiplication of the transform costs several of the stencil's.
  const isLarge = wraps && tapRows * tapCols > 100 && direct.work > 8 * fft({ shape: [height, width] }).work;
  return isLarge ? direct.bySpectrum() : direct;
}

/** out[i, j] = Σ taps[a, b] x[i + a - top, j + b - left] */
type Stencil = Record<'height' | 'width' | 'tapRows' | 'tapCols' | 'top' | 'left' | 'wraps', number> & {
  taps: Float64Array;
};

const CORRELATE: Kernel = {
  name: 'correlate',
  wasm: embeddedModule(assembly),
  wgsl,
  parameters: { ...counts('height', 'width', 'tapRows', 'tapCols', 'top', 'left', 'wraps'), taps: 'in' },
};

class Convolution extends ImplicitMap {
  protected readonly traits: Traits = {
    work: this.rows * this.backward.taps.length,
    rowNorms: () => this.measureRows(),
  };
  /** The adjoint correlates with the kernel, and the map itself with the kernel turned round. */
  private readonly forward: Stencil;

  constructor(private readonly backward: Stencil) {
    const { height, width, tapRows, tapCols, top, left, taps } = backward;
    super(height * width, height * width);
    this.forward = {
      ...backward,
      top: tapRows - 1 - top,
      left: tapCols - 1 - left,
      taps: taps.slice().reverse(),
    };
  }

  apply(x: Float64Array, out: Float64Array): void {
    correlate(this.forward, x, out);
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    correlate(this.backward, y, out);
  }

  override measureRows(): Float64Array {
    const { taps, wraps } = this.forward;
    if (wraps) return new Float64Array(this.rows).fill(norm(taps));
    const squares = new Float64Array(this.rows);
    correlate({ ...this.forward, taps: hadamard(taps, taps) }, new Float64Array(this.cols).fill(1), squares);
    return squares.map(Math.sqrt);
  }

  override inverse(): LinearMap | undefined {
    return this.forward.wraps ? this.bySpectrum().inverse() : undefined;
  }

  /** For a periodic convolution. */
  bySpectrum(): LinearMap {
    const { height, width, tapCols, top, left, taps } = this.backward;
    const response = new Float64Array(this.rows);
    for (const [k, tap] of taps.entries()) {
      response[
        ((Math.floor(k / tapCols) - top + height) % height) * width + (((k % tapCols) - left + width) % width)
      ] = tap;
    }
    const F = fft({ shape: [height, width] });
    return new Circulant(F, scaledBy(F.times(response), Math.sqrt(this.rows)));
  }

  loadPlain(backend: Backend): DeviceMap {
    const [forward, backward] = [this.forward, this.backward].map((stencil) => {
      const args = { ...stencil, taps: upload(backend, stencil.taps) };
      return (x: Input) =>
        kernelProduct(backend, CORRELATE, args, x, { count: this.rows, terms: stencil.taps.length });
    });
    return { times: forward, transposeTimes: backward };
  }
}

/** Fᵀ diag(gains) F, with complex gains. */
class Circulant extends ComposedMap {
  constructor(
    private readonly F: LinearMap,
    private readonly gains: Float64Array,
  ) {
    const { length } = gains;
    // Each gain a + bi is the block [a, -b; b, a].
    const values = tabulate(
      2 * length,
      (k) => gains[2 * (k >> 2) + [0, 1, 1, 0][k % 4]] * (k % 4 === 1 ? -1 : 1),
    );
    const colIndex = new Int32Array(2 * length).map((_, k) => 2 * (k >> 2) + (k % 2));
    const multiply = new CsrMatrix(length, length, sequenceOf(length + 1, 2), colIndex, values);
    super([transposed(F), multiply, F], () => new Float64Array(F.cols).fill(norm(gains) / Math.sqrt(F.cols)));
  }

  override inverse(): LinearMap | undefined {
    const { F, gains } = this;
    const inverted = gains.map((part, k) => (k % 2 ? -part : part) / (gains[k] ** 2 + gains[k ^ 1] ** 2));
    return inverted.every(Number.isFinite) ? new Circulant(F, inverted) : undefined;
  }
}

function correlate(
  { height, width, tapRows, tapCols, top, left, wraps, taps }: Stencil,
  x: Float64Array,
  out: Float64Array,
): void {
  out.fill(0);
  // A row of x, with what lies beyond its ends.
  const line = new Float64Array(width + tapCols - 1);
  for (let i = 0; i < height; i++) {
    const sums = out.subarray(i * width, (i + 1) * width);
    for (let a = 0; a < tapRows; a++) {
      const source = wraps ? (i + a - top + height) % height : i + a - top;
      if (source < 0 || source >= height) continue;
      line.set(x.subarray(source * width, (source + 1) * width), left);
      if (wraps) line.copyWithin(0, width, width + left).copyWithin(left + width, left, tapCols - 1);
      addCorrelation(sums, taps.subarray(a * tapCols, (a + 1) * tapCols), line);
    }
  }
}

/** sums[j] += Σ taps[b] line[j + b], four taps at a time, so that each entry is loaded once for four uses. */
function addCorrelation(sums: Float64Array, taps: Float64Array, line: Float64Array): void {
  let b = 0;
  for (; b + 3 < taps.length; b += 4) {
    const t0 = taps[b];
    const t1 = taps[b + 1];
    const t2 = taps[b + 2];
    const t3 = taps[b + 3];
    for (let j = 0, x0 = line[b], x1 = line[b + 1], x2 = line[b + 2]; j < sums.length; j++) {
      const x3 = line[j + b + 3];
      sums[j] += t0 * x0 + t1 * x1 + (t2 * x2 + t3 * x3);
      x0 = x1;
      x1 = x2;
      x2 = x3;
    }
  }
  for (; b < taps.length; b++)
    for (let j = 0, tap = taps[b]; j < sums.length; j++) sums[j] += tap * line[j + b];
}
