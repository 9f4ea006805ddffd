/** The parts of total variation: an image's differences, and the sum of their lengths over the pixels. */

import type { Backend } from '../../backend/backend.js';
import { slice, type Vector } from '../../backend/memory.js';
import { isRoundingOf, tabulate } from '../../common/vectors.js';
import { Proximable } from '../../functions/proximable/proximable.js';
import { compute } from '../../kernels/compute.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import { blockDiagonal, stacked } from '../../operators/implicit/block.js';
import type { Traits } from '../../operators/implicit/implicit-map.js';
import { ImplicitMap } from '../../operators/implicit/implicit-map.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import { diagonal, differences } from '../../operators/structured.js';
import type { Layout } from './image.js';

/** A plane of differences down for each channel, and then one across for each. Those over the edge are 0. */
export class ImageGradient extends ImplicitMap {
  protected readonly traits: Traits = { work: 2 * this.rows, rowNorms: () => this.measureRows() };

  constructor(private readonly layout: Layout) {
    const size = layout.height * layout.width * layout.channels;
    super(2 * size, size);
  }

  apply(x: Float64Array, out: Float64Array): void {
    const { width } = this.layout;
    out.fill(0);
    this.eachRow((start, across, hasBelow) => {
      if (hasBelow) for (let j = 0; j < width; j++) out[start + j] = x[start + width + j] - x[start + j];
      for (let j = 0; j + 1 < width; j++) out[across + j] = x[start + j + 1] - x[start + j];
    });
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    const { width } = this.layout;
    const spread = (from: number, start: number, pitch: number, count: number): void => {
      for (let j = 0; j < count; j++) {
        out[start + j] -= y[from + j];
        out[start + j + pitch] += y[from + j];
      }
    };
    out.fill(0);
    this.eachRow((start, across, hasBelow) => {
      if (hasBelow) spread(start, start, width, width);
      spread(across, start, 1, width - 1);
    });
  }

  override measureRows(): Float64Array {
    const { width } = this.layout;
    const norms = new Float64Array(this.rows);
    this.eachRow((down, across, hasBelow) => {
      norms.fill(hasBelow ? Math.SQRT2 : 0, down, down + width).fill(Math.SQRT2, across, across + width - 1);
    });
    return norms;
  }

  /** Only methods that know no stencils come here. */
  loadPlain(backend: Backend): DeviceMap {
    const { height, width, channels } = this.layout;
    const D = differences({ shape: [height, width] });
    // A single row has no plane of differences down.
    const padded = D.rows === D.cols ? stacked([diagonal(new Float64Array(width)), D]) : D;
    const planes = [0, D.cols].map((first) =>
      blockDiagonal(Array(channels).fill(padded.rowBlock(first, first + D.cols))),
    );
    return stacked(planes).load(backend);
  }

  /** Gives where each row of each channel starts: in the image and its differences down, and in those across. */
  private eachRow(visit: (start: number, across: number, hasBelow: boolean) => void): void {
    const { height, width, channels } = this.layout;
    for (let row = 0; row < channels * height; row++)
      visit(row * width, this.cols + row * width, (row + 1) % height > 0);
  }
}

/** The planes of a vector as the operands name_0, name_1, ... */
export function planesOf(name: string, vector: Vector, pixels: number, shift = 0): Record<string, Vector> {
  const plane = (k: number): Vector => slice(vector, k * pixels + shift, (k + 1) * pixels + shift);
  const count = vector.length / pixels;
  return Object.fromEntries(Array.from({ length: count }, (_, k) => [`${name}_${k}`, plane(k)]));
}

/** Lines for each plane in turn. */
export function forPlanes(count: number, line: (k: number) => string, separator = '\n'): string {
  return Array.from({ length: count }, (_, k) => line(k)).join(separator);
}

/** Defines `length`, of the pixel's vector z. */
export function lengthOfPixel(planes: number): string {
  return `let length = sqrt(${forPlanes(planes, (k) => `z_${k} * z_${k}`, ' + ')})`;
}

/** weight · Σ over the pixels of the 2-norm across the planes. */
export class PixelNorms extends Proximable {
  constructor(
    private readonly weight: number,
    private readonly pixels: number,
    private readonly planes: number,
  ) {
    super(pixels * planes);
  }

  valueAt(u: Float64Array): number {
    const lengths = this.lengthsOf(u);
    let sum = 0;
    for (let i = 0; i < lengths.length; i++) sum += lengths[i];
    return this.weight * sum;
  }

  prox(z: Float64Array, step = 1): Float64Array {
    const inside = this.enterConjugate(z.map((entry) => entry / step));
    return tabulate(z.length, (i) => z[i] - step * inside[i]);
  }

  load(backend: Backend): Prox {
    const { weight, pixels, planes } = this;
    const shrink = `
      ${lengthOfPixel(planes)}
      let share = length > t * weight ? 1 - t * weight / length : 0
      ${forPlanes(planes, (k) => `out_${k} = share * z_${k}`)}`;
    return (z, t, out) =>
      compute(backend, { ...planesOf('z', z, pixels), ...planesOf('out', out, pixels), t, weight }, shrink);
  }

  override conjugateAt(y: Float64Array): number {
    return isRoundingOf(this.enterConjugate(y), y) ? 0 : Infinity;
  }

  override enterConjugate(y: Float64Array): Float64Array {
    const { weight, pixels } = this;
    const lengths = this.lengthsOf(y);
    const inside = y.slice();
    for (let i = 0; i < pixels; i++) {
      if (lengths[i] > weight) for (let k = i; k < y.length; k += pixels) inside[k] *= weight / lengths[i];
    }
    return inside;
  }

  private lengthsOf(u: Float64Array): Float64Array {
    const { pixels } = this;
    const lengths = new Float64Array(pixels);
    for (let i = 0; i < pixels; i++) {
      let squares = 0;
      for (let k = i; k < u.length; k += pixels) squares += u[k] * u[k];
      lengths[i] = Math.sqrt(squares);
    }
    return lengths;
  }
}
