/** Operators so sparse that they are best stored. */

import { InputError } from '../common/errors.js';
import {
  checkArray,
  checkChoice,
  checkCount,
  checkLength,
  checkOptions,
  LONGEST_VECTOR,
  type Numbers,
  toFinite,
} from '../common/validate.js';
import { sequenceOf } from '../common/vectors.js';
import { CsrMatrix } from './csr-matrix.js';

/** The size x size identity matrix. */
export function identity(size: number): CsrMatrix {
  return diagonal(new Float64Array(checkLength('size', size)).fill(1));
}

/** The square matrix with these entries on its diagonal. */
export function diagonal(entries: Numbers): CsrMatrix {
  const values = toFinite('entries', entries).slice();
  return picking(values.length, sequenceOf(values.length), values);
}

/** @internal Entry k of the result is entry `sources[k]` of its input, times `factors[k]`. */
export function picking(cols: number, sources: Int32Array, factors?: Float64Array): CsrMatrix {
  const { length } = sources;
  const values = factors ?? new Float64Array(length).fill(1);
  return new CsrMatrix(length, cols, sequenceOf(length + 1), sources, values);
}

/** @internal X ↦ (X + Xᵀ)/2, for `count` square matrices that lie one after another. */
export function symmetricPart(size: number, count = 1): CsrMatrix {
  const length = count * size * size;
  const rowPtr = new Int32Array(length + 1);
  const colIndex = new Int32Array(2 * length);
  const values = new Float64Array(2 * length);
  let k = 0;
  for (let here = 0; here < length; here++) {
    const mirror = here + ((here % size) - (Math.floor(here / size) % size)) * (size - 1);
    const sources = here === mirror ? [here] : [Math.min(here, mirror), Math.max(here, mirror)];
    for (const source of sources) [colIndex[k], values[k++]] = [source, 1 / sources.length];
    rowPtr[here + 1] = k;
  }
  return new CsrMatrix(length, length, rowPtr, colIndex.subarray(0, k), values.subarray(0, k));
}

/** The length of a signal, or the height and width of an image that is stored row after row. */
export type Shape = number | readonly number[];

export function toShape(field: string, shape: Shape): [height: number, width: number] {
  if (typeof shape === 'number') return [1, checkCount(field, shape, 1, LONGEST_VECTOR)];
  const { length } = checkArray(field, shape);
  if (length < 1 || length > 2)
    throw new InputError(field, `must be a length, or [height, width], but has ${length} entries`);
  const sides = Array.from(shape, (side, k) => checkCount(`${field}[${k}]`, side, 1));
  checkLength(`${field}'s size`, sides[0] * (sides[1] ?? 1));
  return length === 1 ? [1, sides[0]] : [sides[0], sides[1]];
}

/**
 * Forward differences. An image gives those down its columns and then those along its rows, each in the image's own
 * shape. A difference across the edge is 0, as the default `boundary` is `'mirror'`.
 */
export function differences(input: { shape: Shape; boundary?: 'mirror' | 'periodic' }): CsrMatrix {
  checkOptions(input, ['shape', 'boundary'], 'fields');
  const wraps = checkChoice('boundary', input.boundary ?? 'mirror', ['mirror', 'periodic']) === 'periodic';
  const [height, width] = toShape('shape', input.shape);
  const size = height * width;
  const axes = [
    { points: height, pitch: width },
    { points: width, pitch: 1 },
  ].slice(height === 1 ? 1 : 0);
  const rowPtr = new Int32Array(axes.length * size + 1);
  const colIndex = new Int32Array(2 * axes.length * size);
  const values = new Float64Array(2 * axes.length * size);
  let row = 0;
  let k = 0;
  for (const { points, pitch } of axes) {
    for (let here = 0; here < size; here++) {
      const isLast = Math.floor(here / pitch) % points === points - 1;
      const next = isLast ? here - (points - 1) * pitch : here + pitch;
      if (!isLast || (wraps && points > 1)) {
        [colIndex[k], values[k]] = [Math.min(here, next), isLast ? 1 : -1];
        [colIndex[k + 1], values[k + 1]] = [Math.max(here, next), isLast ? -1 : 1];
        k += 2;
      }
      rowPtr[++row] = k;
    }
  }
  return new CsrMatrix(row, size, rowPtr, colIndex.subarray(0, k), values.subarray(0, k));
}
