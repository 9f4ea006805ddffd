/**
 * The discrete Fourier transform, by Stockham's self-sorting algorithm with mixed radices.
 *
 * A pass merges `radix` transforms of length `span` into one, along an axis of `points` entries that lie `pitch`
 * apart. Each output gathers its own terms, so a pass is a product like any other. The work is the size times the sum
 * of the prime factors of the sides.
 */

import assembly from '../../../assembly/signal.ts?assembly';
import wgsl from '../../../shaders/fourier-pass.wgsl?raw';
import type { Backend } from '../../backend/backend.js';
import { embeddedModule, type Kernel } from '../../backend/kernel.js';
import { cached } from '../../common/cache.js';
import { checkOptions } from '../../common/validate.js';
import { sequenceOf, tabulate } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import type { Input } from '../../kernels/expression.js';
import { CsrMatrix } from '../csr-matrix.js';
import { kernelProduct } from '../kernel-product.js';
import type { DeviceMap, LinearMap } from '../linear-map.js';
import { type Shape, toShape } from '../structured.js';
import { ComposedMap, chain } from './composed.js';
import { ImplicitMap } from './implicit-map.js';

const PASS: Kernel = {
  name: 'fourierPass',
  wasm: embeddedModule(assembly),
  wgsl,
  parameters: { points: 'count', pitch: 'count', span: 'count', radix: 'count', sense: 'real', roots: 'in' },
};

/**
 * The Fourier transform of a real signal or image, over the square root of its size, so that it keeps lengths. Each
 * frequency gives two entries: its real part and then its imaginary part.
 */
export function fft(input: { shape: Shape }): LinearMap {
  checkOptions(input, ['shape'], 'fields');
  const [height, width] = toShape('shape', input.shape);
  const size = height * width;
  const rowPtr = new Int32Array(2 * size + 1).map((_, i) => (i + 1) >> 1);
  const values = new Float64Array(size).fill(1 / Math.sqrt(size));
  const toComplex = new CsrMatrix(2 * size, size, rowPtr, sequenceOf(size), values);
  const passes = [...passesAlong(width, 1), ...(height > 1 ? passesAlong(height, width) : [])];
  return new ComposedMap([new ComplexTransform(size, passes), toComplex]);
}

interface Pass {
  readonly points: number;
  readonly pitch: number;
  readonly span: number;
  readonly radix: number;
  /** cos and sin of 2πk/points, in turn. */
  readonly roots: Float64Array;
}

function passesAlong(points: number, pitch: number): Pass[] {
  const roots = tabulate(2 * points, (k) => (k % 2 ? Math.sin : Math.cos)((2 * Math.PI * (k >> 1)) / points));
  const passes: Pass[] = [];
  for (let span = 1; span < points || passes.length === 0; ) {
    const left = points / span;
    let radix = left % 4 === 0 ? 4 : Math.min(left, 2);
    while (left % radix !== 0) radix++;
    passes.push({ points, pitch, span, radix, roots });
    span *= radix;
  }
  return passes;
}

/** Unscaled, on real and imaginary parts in turn. Its transpose is the transform of the opposite sense. */
class ComplexTransform extends ImplicitMap {
  protected readonly traits = {
    work: this.passes.reduce((sum, { radix }) => sum + 2 * radix * this.rows, 0),
    rowNorms: () => new Float64Array(this.rows).fill(Math.sqrt(this.rows / 2)),
  };

  constructor(
    size: number,
    private readonly passes: readonly Pass[],
  ) {
    super(2 * size, 2 * size);
  }

  apply(x: Float64Array, out: Float64Array): void {
    out.set(this.passes.reduce((v, pass) => afterPass(pass, -1, v), x));
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    out.set(this.passes.reduce((v, pass) => afterPass(pass, 1, v), y));
  }

  loadPlain(backend: Backend): DeviceMap {
    const tables = new Map<Float64Array, ReturnType<typeof upload>>();
    const stageOf = (pass: Pass, sense: number) => (x: Input) => {
      const roots = cached(tables, pass.roots, () => upload(backend, pass.roots));
      const rows = { count: this.rows, terms: 2 * pass.radix };
      return kernelProduct(backend, PASS, { ...pass, roots, sense }, x, rows);
    };
    const [forward, backward] = [-1, 1].map((sense) => this.passes.map((pass) => stageOf(pass, sense)));
    return {
      times: (x) => chain(backend, x, this.rows, forward),
      transposeTimes: (y) => chain(backend, y, this.rows, backward),
    };
  }
}

function afterPass(
  { points, pitch, span, radix, roots }: Pass,
  sense: number,
  x: Float64Array,
): Float64Array {
  const out = new Float64Array(x.length);
  const merged = span * radix;
  for (let e = 0; e < x.length / 2; e++) {
    const place = Math.floor(e / pitch) % points;
    const start = e - (place - Math.floor(place / merged) * span - (place % span)) * pitch;
    for (let r = 0; r < radix; r++) {
      const root = 2 * ((r * place) % merged) * (points / merged);
      const source = 2 * (start + r * (points / radix) * pitch);
      out[2 * e] += roots[root] * x[source] - sense * roots[root + 1] * x[source + 1];
      out[2 * e + 1] += sense * roots[root + 1] * x[source] + roots[root] * x[source + 1];
    }
  }
  return out;
}
