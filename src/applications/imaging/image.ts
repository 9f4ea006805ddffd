/** Images as users give them, and as planes: one channel after another, each row after row. */
import { InputError } from '../../common/errors.js';
import { checkArray, checkCount, isArray, type Numbers, toFloat64 } from '../../common/validate.js';
import { joined, tabulate } from '../../common/vectors.js';
import { sparseForm } from '../../operators/matrix-input.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import { type Shape, toShape } from '../../operators/structured.js';

/** One flat array, an array of rows, or what `readMatrix` gives. */
export type Pixels = Numbers | readonly Numbers[] | StoredMatrix;

/** A picture and its layout. */
export interface ImageInput {
  /** Row after row, in any unit. The channels of a pixel lie together. */
  image: Pixels;
  /** For a flat array: [height, width], or a signal's length. */
  shape?: Shape;
  /** Default 1. Channels share their edges. */
  channels?: number;
}

export type Layout = Record<'height' | 'width' | 'channels', number>;

const MOST_CHANNELS = 4;

/** The values may be NaN or infinite. */
export function toPlanes(input: ImageInput): { layout: Layout; planes: Float64Array } {
  const { image, shape, channels = 1 } = input;
  checkCount('channels', channels, 1, MOST_CHANNELS);
  const { values, rows } = flatten('image', image);
  if (values.length === 0) throw new InputError('image', 'must not be empty');
  if (shape === undefined && rows === undefined)
    throw new InputError(
      'shape',
      'must be given with a flat image: [height, width], or the length of a signal',
    );
  const [height, width] =
    shape === undefined && rows
      ? [rows, Math.floor(values.length / rows / channels)]
      : toShape('shape', shape ?? 0);
  if (height * width * channels !== values.length || (rows ?? height) !== height) {
    const given = rows ? `${rows} rows of ${values.length / rows} numbers` : `${values.length} numbers`;
    throw new InputError(
      'image',
      `has ${given}, which is not ${height} x ${width} pixels of ${channels} channel${channels > 1 ? 's' : ''}`,
    );
  }
  const pixels = height * width;
  const planes = tabulate(values.length, (k) => values[(k % pixels) * channels + Math.floor(k / pixels)]);
  return { layout: { height, width, channels }, planes };
}

export function fromPlanes(planes: Float64Array, channels: number): Float64Array {
  if (channels === 1) return planes.slice();
  const pixels = planes.length / channels;
  return tabulate(planes.length, (k) => planes[(k % channels) * pixels + Math.floor(k / channels)]);
}

/** `rows` is absent for a flat array. */
export function flatten(field: string, given: Pixels): { values: Float64Array; rows?: number } {
  if (given instanceof StoredMatrix)
    return { values: sparseForm(given)?.toDense() ?? given.values, rows: given.rows };
  const array = checkArray(field, given);
  if (!isArray(array[0])) return { values: toFloat64(field, array) };
  const { length } = array[0];
  const rows = Array.from(array, (row, i) => toFloat64(`${field}[${i}]`, row, length));
  return { values: joined(rows), rows: rows.length };
}

/** Its standard deviation, from the median size of the finest diagonal detail, which edges hardly affect (Donoho and Johnstone). */
export function estimateImageNoise(planes: Float64Array, { height, width }: Layout): number {
  const isSignal = height === 1 || width === 1;
  const detail = (k: number): number =>
    isSignal
      ? (planes[k] - planes[k + 1]) / Math.SQRT2
      : (planes[k] - planes[k + 1] - planes[k + width] + planes[k + width + 1]) / 2;
  const sizes = tabulate(planes.length, (k) => Math.abs(detail(k)))
    .filter(Number.isFinite)
    .sort();
  return (sizes[sizes.length >> 1] ?? 0) / 0.6745;
}
