/** A projector with its measurements. */

import type { Bound } from '../../common/bounds.js';
import { InputError } from '../../common/errors.js';
import {
  checkArray,
  checkCount,
  checkNonNegative,
  checkOptions,
  isArray,
  type Numbers,
  toFinite,
} from '../../common/validate.js';
import { infinityNorm, joined } from '../../common/vectors.js';
import { toSparse } from '../../operators/matrix-input.js';
import type { StoredMatrix } from '../../operators/stored-matrix.js';
import type { LinearSystemInput } from '../../problems/linear/constraints.js';
import { checkProjector, Projector } from './projector.js';

/** What a scanner measured, with its geometry. */
export interface Scan {
  projector: Projector;
  /** Line integrals, a row for each view: as one flat array, an array of rows, or what `readMatrix` gives. */
  sinogram: Numbers | readonly Numbers[] | StoredMatrix;
}

/** A scan, with its noise and the bounds on its image. */
export interface BandInput extends Scan {
  /** How far a ray may lie from its measurement. Default: 3 times `noise`, plus 2% of the largest measurement. */
  band?: number;
  /** The standard deviation of the sinogram's noise. Default: estimated from it. */
  noise?: number;
  /** Bounds on the pixels. Default: at least 0. */
  xLower?: Bound;
  xUpper?: Bound;
}

export const BAND_FIELDS = ['projector', 'sinogram', 'band', 'noise', 'xLower', 'xUpper'];

export function toSinogram({ projector, sinogram }: Scan): Float64Array {
  const { views, detectorCount, rows } = checkProjector(projector);
  const checkShape = (height: number, width: number): void => {
    if (height === views && width === detectorCount) return;
    const hint = height === detectorCount && width === views ? '; transpose it' : '';
    const wanted = `a row for each of ${views} angles and a column for each of ${detectorCount} cells`;
    throw new InputError('sinogram', `is ${height} x ${width}, but must have ${wanted}${hint}`);
  };
  if (isArray(sinogram) && !isArray(sinogram[0])) return toFinite('sinogram', sinogram, rows);
  if (isArray(sinogram)) {
    checkShape(sinogram.length, checkArray('sinogram[0]', sinogram[0]).length);
    return joined(
      Array.from<unknown, Numbers>(sinogram, (row, k) => toFinite(`sinogram[${k}]`, row, detectorCount)),
    );
  }
  const matrix = toSparse('sinogram', sinogram);
  checkShape(matrix.rows, matrix.cols);
  return matrix.toDense();
}

/** The scan with only `count` of its views, evenly spread. */
export function thinViews(scan: Scan, count: number): { projector: Projector; sinogram: Float64Array } {
  const sinogram = toSinogram(scan);
  const { views } = scan.projector;
  checkCount('views', count, 1, views);
  const kept = Array.from({ length: count }, (_, k) => Math.floor((k * views) / count));
  return withViews(scan.projector, sinogram, kept);
}

/** @internal */
export function withViews(
  { geometry, detectorCount: cells }: Projector,
  sinogram: Float64Array,
  views: readonly number[],
): { projector: Projector; sinogram: Float64Array } {
  const angles = Float64Array.from(views, (view) => geometry.angles[view]);
  const rows = views.map((view) => sinogram.subarray(view * cells, (view + 1) * cells));
  return { projector: new Projector({ ...geometry, angles }), sinogram: joined(rows) };
}

/** The share of the largest measurement that is left for what pixels cannot represent. */
const MODEL_ERROR = 0.02;

/** The system |Ax - sinogram| <= band, x >= 0, for `linearSystem` and its methods. */
export function toleranceBand(input: BandInput): LinearSystemInput {
  checkOptions(input, BAND_FIELDS, 'fields');
  const { projector, xLower = 0, xUpper } = input;
  const b = toSinogram(input);
  const band = bandOf(input, b);
  const isUsed = usedRays(projector, projector.measureRows());
  const lower = b.map((value, i) => (isUsed(i) ? value - band : -Infinity));
  const upper = b.map((value, i) => (isUsed(i) ? value + band : Infinity));
  return { A: projector, lower, upper, xLower, xUpper };
}

export function bandOf({ band, noise, projector }: BandInput, b: Float64Array): number {
  if (noise !== undefined) checkNonNegative('noise', noise);
  if (band !== undefined) return checkNonNegative('band', band);
  return 3 * (noise ?? estimateScanNoise(b, projector.detectorCount)) + MODEL_ERROR * infinityNorm(b);
}

/** @internal A ray that misses the image or grazes it would blame all of its noise on a sliver of one pixel. */
export function usedRays({ geometry }: Projector, norms: Float64Array): (ray: number) => boolean {
  return (ray) => norms[ray] >= geometry.pixelSize / 2;
}

/** From the median size of fourth differences along the detector, which edges hardly affect. */
export function estimateScanNoise(b: Float64Array, cells: number): number {
  const sizes = b
    .map((_, i) => Math.abs(b[i] - 4 * b[i + 1] + 6 * b[i + 2] - 4 * b[i + 3] + b[i + 4]))
    .filter((_, i) => (i % cells) + 4 < cells)
    .sort();
  // The difference has 70 times the variance, and the median size of a standard Gaussian is 0.6745.
  return (sizes[sizes.length >> 1] ?? 0) / (0.6745 * Math.sqrt(70));
}
