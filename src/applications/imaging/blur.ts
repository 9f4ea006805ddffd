import { InputError } from '../../common/errors.js';
import type { Numbers } from '../../common/validate.js';
import { infinityNorm } from '../../common/vectors.js';
import { composed } from '../../operators/implicit/composed.js';
import { convolution } from '../../operators/implicit/convolution.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { picking } from '../../operators/structured.js';
import { flatten, type Layout } from './image.js';

export type Boundary = 'mirror' | 'zero' | 'periodic';

/** The blur of one channel, a bound on its norm, and the sum of the kernel. */
export function blurOf(
  kernel: Numbers | readonly Numbers[],
  { height, width }: Layout,
  boundary: Boundary,
): { map: LinearMap; norm: number; total: number } {
  const beyond = boundary === 'periodic' ? 'periodic' : 'zero';
  const plain = convolution({ shape: [height, width], kernel, boundary: beyond });
  const { values: taps, rows = 1 } = flatten('kernel', kernel);
  const [total, size] = [taps, taps.map(Math.abs)].map((terms) => terms.reduce((sum, tap) => sum + tap, 0));
  if (size === 0) throw new InputError('kernel', 'must not be all zeros');
  if (boundary !== 'mirror') return { map: plain, norm: size, total };

  const cols = taps.length / rows;
  const lines = Array.from({ length: rows }, (_, i) => taps.slice(i * cols, (i + 1) * cols));
  // ‖A‖² is at most the largest row sum of |A| times its largest column sum. A small picture has all the column sums.
  const sizes = lines.map((line) => line.map(Math.abs));
  const small = withMirrors(sizes, Math.min(height, 2 * rows + 1), Math.min(width, 2 * cols + 1));
  const columnSums = small.transposeTimes(new Float64Array(small.rows).fill(1));
  return { map: withMirrors(lines, height, width), norm: Math.sqrt(size * infinityNorm(columnSums)), total };
}

function withMirrors(kernel: Float64Array[], height: number, width: number): LinearMap {
  const top = kernel.length >> 1;
  const left = kernel[0].length >> 1;
  const tall = height + 2 * top;
  const wide = width + 2 * left;
  const mirrored = (i: number, length: number): number =>
    i < 0 ? -1 - i : i < length ? i : 2 * length - 1 - i;
  const sources = new Int32Array(tall * wide).map(
    (_, k) => mirrored(Math.floor(k / wide) - top, height) * width + mirrored((k % wide) - left, width),
  );
  const inner = new Int32Array(height * width).map(
    (_, k) => (Math.floor(k / width) + top) * wide + (k % width) + left,
  );
  const blur = convolution({ shape: [tall, wide], kernel });
  return composed([picking(tall * wide, inner), blur, picking(height * width, sources)]);
}
