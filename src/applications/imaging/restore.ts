/** Denoising, deblurring and inpainting, each as the least misfit plus weight · TV(x). */

import { toBounds } from '../../common/bounds.js';
import { InputError } from '../../common/errors.js';
import {
  checkChoice,
  checkNumber,
  checkOptions,
  checkPositive,
  isArray,
  type Numbers,
  show,
} from '../../common/validate.js';
import { infinityNorm, scaledBy, tabulate } from '../../common/vectors.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import { blockDiagonal } from '../../operators/implicit/block.js';
import type { SolveOptions } from '../../solver/contracts.js';
import { type Boundary, blurOf } from './blur.js';
import { estimateImageNoise, flatten, type ImageInput, type Layout, type Pixels, toPlanes } from './image.js';
import { DATA_NORM } from './stencils.js';
import { type Restoration, restore } from './task.js';

/** A noisy picture, and how strongly to smooth it. */
export interface DenoiseInput extends ImageInput {
  /** Of the total variation, in the pixels' unit. More gives flatter patches. Default: from the noise in the image. */
  weight?: number;
  /** Bounds on the pixels. Default: none. */
  xLower?: number;
  xUpper?: number;
}

/** A blurred picture, and its blur. */
export interface DeblurInput extends DenoiseInput {
  /** The image of one point: rows of numbers, whose centre is entry ⌊size/2⌋. */
  kernel: Numbers | readonly Numbers[];
  /** What lay beyond the edges. Default `'mirror'`. */
  boundary?: Boundary;
}

/** A picture with holes. */
export interface InpaintInput extends DenoiseInput {
  /** For each pixel, whether it is known. Default: those that are not NaN. */
  mask?: Pixels | ArrayLike<boolean> | readonly ArrayLike<boolean>[];
}

const FIELDS = ['image', 'shape', 'channels', 'weight', 'xLower', 'xUpper'];

/** Near the least error on photographs, as multiples of the noise. */
const [DENOISING_WEIGHT, DEBLURRING_WEIGHT] = [0.75, 0.05];
/** A clean image still has the rounding of 8 bits, as a share of its range. */
const LEAST_NOISE = 1e-3;

/** The least ‖x - image‖²/2 + weight · TV(x), to a relative gap of 1e-4 by default. */
export async function denoise(input: DenoiseInput, options: SolveOptions = {}): Promise<Restoration> {
  checkOptions(input, FIELDS, 'fields');
  const picture = checked(input, toPlanes(input));
  const { layout, planes, range, bounds } = picture;
  const weight = weightOf(input, picture, DENOISING_WEIGHT * Math.sqrt(layout.channels));
  const G = new Entrywise({ l2: 1, center: planes, ...bounds });
  return restore({ layout, weight, G, guess: planes, range, tolerance: 1e-4 }, options);
}

/** The least ‖kernel ∗ x - image‖²/2 + weight · TV(x), to a relative gap of 1e-2 by default. */
export async function deblur(input: DeblurInput, options: SolveOptions = {}): Promise<Restoration> {
  checkOptions(input, [...FIELDS, 'kernel', 'boundary'], 'fields');
  const picture = checked(input, toPlanes(input));
  const { layout, planes, range, bounds } = picture;
  const boundary = checkChoice('boundary', input.boundary ?? 'mirror', ['mirror', 'zero', 'periodic']);
  const { map, norm, total } = blurOf(input.kernel, layout, boundary);
  const weight = weightOf(input, picture, DEBLURRING_WEIGHT * norm * Math.sqrt(layout.channels));
  const data = { A: blockDiagonal(Array(layout.channels).fill(map)), b: planes, gain: DATA_NORM / norm };
  const guess = scaledBy(planes, Math.abs(total) > norm / 4 ? 1 / total : 0);
  const G = new Entrywise(bounds);
  return restore({ layout, weight, G, data, guess, range: range / norm, tolerance: 1e-2 }, options);
}

/**
 * The image of least total variation that keeps the known pixels, to a relative gap of 1e-3 by default. With a
 * `weight`, it denoises them too.
 */
export async function inpaint(input: InpaintInput, options: SolveOptions = {}): Promise<Restoration> {
  checkOptions(input, [...FIELDS, 'mask'], 'fields');
  const { layout, planes: given } = toPlanes(input);
  const pixels = layout.height * layout.width;
  const mask = input.mask === undefined ? undefined : toMask(input.mask, layout);
  const known = tabulate(given.length, (k) => (mask ? mask[k % pixels] : Number(!Number.isNaN(given[k]))));
  const values = given.filter((_, k) => known[k]);
  if (values.length === 0)
    throw new InputError(mask ? 'mask' : 'image', 'must have at least one known pixel');
  // Taken about one known value, the mean of a constant image is exact.
  const base = values.find(Number.isFinite) ?? 0;
  const deviations = values.reduce((sum, value) => sum + (Number.isFinite(value) ? value - base : 0), 0);
  const mean = base + deviations / values.length;
  const filled = given.map((value, k) => (known[k] ? value : mean));
  const { planes, range, low, high, bounds } = checked(input, { layout, planes: filled });

  // Clipping to the range of the known pixels adds no variation, so these bounds cost nothing, and keep the gap finite.
  const clamped = (value: number): number => Math.max(bounds.lower, Math.min(value, bounds.upper));
  const keeps = (k: number): boolean => input.weight === undefined && known[k] === 1;
  const [lower, upper] = [low, high].map((side) =>
    tabulate(planes.length, (k) => clamped(keeps(k) ? planes[k] : side)),
  );
  const weight = input.weight === undefined ? 1 : checkPositive('weight', input.weight);
  const G = new Entrywise({ lower, upper, ...(input.weight !== undefined && { l2: known, center: planes }) });
  return restore({ layout, weight, G, guess: planes, range, tolerance: 1e-3 }, options);
}

interface Checked extends Record<'low' | 'high' | 'range', number> {
  readonly layout: Layout;
  readonly planes: Float64Array;
  readonly bounds: Record<'lower' | 'upper', number>;
}

function checked(
  { xLower, xUpper }: DenoiseInput,
  { layout, planes }: Pick<Checked, 'layout' | 'planes'>,
): Checked {
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < planes.length; k++) {
    if (!Number.isFinite(planes[k])) {
      const pixel = k % (layout.height * layout.width);
      const place = `row ${Math.floor(pixel / layout.width)}, column ${pixel % layout.width}`;
      throw new InputError(
        'image',
        `has ${planes[k]} in ${place}; inpaint fills pixels that are marked as missing`,
      );
    }
    low = Math.min(low, planes[k]);
    high = Math.max(high, planes[k]);
  }
  for (const [field, bound] of Object.entries({ xLower, xUpper }))
    if (bound !== undefined) checkNumber(field, bound, 'one number', () => true);
  const { lower, upper } = toBounds(['xLower', xLower], ['xUpper', xUpper], 1);
  const range = high - low || infinityNorm(planes) || 1;
  return { layout, planes, low, high, range, bounds: { lower: lower[0], upper: upper[0] } };
}

function weightOf({ weight }: DenoiseInput, { planes, layout, range }: Checked, perNoise: number): number {
  if (weight !== undefined) return checkPositive('weight', weight);
  return perNoise * Math.max(estimateImageNoise(planes, layout), LEAST_NOISE * range);
}

function toMask(given: NonNullable<InpaintInput['mask']>, { height, width }: Layout): Float64Array {
  const numbers = (part: unknown): unknown => {
    if (isArray(part)) return Array.from(part, numbers);
    return typeof part === 'boolean' ? Number(part) : part;
  };
  const numeric = Array.isArray(given) ? numbers(given) : given;
  const { values, rows = height } = flatten('mask', numeric as Pixels);
  if (values.length !== height * width || rows !== height)
    throw new InputError('mask', `must have an entry for each of ${height} x ${width} pixels`);
  const unclear = values.findIndex(Number.isNaN);
  if (unclear >= 0)
    throw new InputError('mask', `must be true or false, but is ${show(values[unclear])}`, unclear);
  return values.map((value) => Number(value !== 0));
}
