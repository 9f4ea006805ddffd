import { toBounds } from '../../common/bounds.js';
import { checkNonNegative, checkOptions, checkPositive } from '../../common/validate.js';
import { dot, infinityNorm } from '../../common/vectors.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import type { SolveOptions } from '../../solver/contracts.js';
import { DATA_NORM } from '../imaging/stencils.js';
import { type Restoration, restore } from '../imaging/task.js';
import { refuseBlindProjector } from './projector.js';
import { type BandInput, estimateScanNoise, toSinogram } from './scan.js';

/** A scan, and the weight of the total variation. */
export interface VariationInput extends Omit<BandInput, 'band'> {
  /** Of the total variation. More gives flatter patches. Default: from `noise`. */
  weight?: number;
}

/** Pixels cannot match a scan more closely than this share of its largest value. */
const LEAST_NOISE = 5e-3;

/**
 * The image with the least ‖Ax - sinogram‖²/2 + weight · TV(x), which stays sharp with few views. The residual is
 * the relative duality gap, with a default tolerance of 1e-2.
 */
export async function reconstructTotalVariation(
  input: VariationInput,
  options: SolveOptions = {},
): Promise<Restoration> {
  checkOptions(input, ['projector', 'sinogram', 'weight', 'noise', 'xLower', 'xUpper'], 'fields');
  const { projector: A, xLower = 0, xUpper } = input;
  const b = toSinogram(input);
  const { size, pixelSize } = A.geometry;
  const G = new Entrywise(toBounds(['xLower', xLower], ['xUpper', xUpper], A.cols));
  // A has no negative entry, so ‖A‖² is at most the largest entry of AᵀA 1.
  const squaredNorm = infinityNorm(A.transposeTimes(A.times(new Float64Array(A.cols).fill(1))));
  if (squaredNorm === 0) refuseBlindProjector();

  const noise =
    input.noise === undefined
      ? estimateScanNoise(b, A.detectorCount)
      : checkNonNegative('noise', input.noise);
  const rays = A.measureRows();
  // As large as the noise that Aᵀ gathers into one pixel.
  const usual = Math.max(noise, LEAST_NOISE * (infinityNorm(b) || 1)) * Math.sqrt(dot(rays, rays) / A.cols);
  const weight = input.weight === undefined ? usual : checkPositive('weight', input.weight);
  const layout = { height: size, width: size, channels: 1 };
  const data = { A, b, gain: DATA_NORM / Math.sqrt(squaredNorm) };
  const range = infinityNorm(b) / (size * pixelSize) || 1;
  const guess = new Float64Array(A.cols);
  return restore({ layout, weight, G, data, guess, range, tolerance: 1e-2 }, options);
}
