/** Scanner geometries. A parallel beam is a fan whose source is infinitely far away, so both have one form. */

import { InputError } from '../../common/errors.js';
import {
  checkCount,
  checkFinite,
  checkNumber,
  checkOptions,
  checkPositive,
  LARGEST_SIZE,
  type Numbers,
  toFinite,
} from '../../common/validate.js';

/**
 * Pixel [r, c] lies at x = (c - h) pixelSize, y = (h - r) pixelSize, with h = (size - 1)/2. At angle a the rays travel
 * along (-sin a, cos a), and cell k lies (k - rotationCenter) detectorSpacing along (cos a, sin a).
 */
export interface ParallelBeamInput {
  /** The image has size x size pixels. */
  size: number;
  /** In radians, one for each view. */
  angles: Numbers;
  /** Cells in a view. Default `size`. */
  detectorCount?: number;
  /** The cell, counted from 0, on which the axis of rotation falls. Default: the middle, (detectorCount - 1)/2. */
  rotationCenter?: number;
  /** Default 1. All lengths share one unit, and the image holds attenuation per that unit. */
  pixelSize?: number;
  /** Default 1. */
  detectorSpacing?: number;
}

/** A point source and a flat detector. At angle a the source is at sourceToOrigin (sin a, -cos a). */
export interface FanBeamInput extends ParallelBeamInput {
  /** To the axis of rotation, in the unit of `pixelSize`. */
  sourceToOrigin: number;
  /** To the detector, likewise. */
  sourceToDetector: number;
}

/** In pixels, a point with s = x cos a + y sin a and d = y cos a - x sin a falls on cell center + density s/(1 + divergence d). */
export interface Geometry {
  readonly size: number;
  readonly pixelSize: number;
  readonly angles: Float64Array;
  readonly detectorCount: number;
  readonly center: number;
  /** Rays per pixel, where they pass the axis. */
  readonly density: number;
  /** 1 over the source's distance in pixels. */
  readonly divergence: number;
}

const FIELDS = ['size', 'angles', 'detectorCount', 'rotationCenter', 'pixelSize', 'detectorSpacing'];
/** The CPU back end could not hold the working copies of a larger image. */
const LARGEST_SIDE = 8192;
const MOST_RAYS = (LARGEST_SIZE + 1) / 64;

export function parallelGeometry(input: ParallelBeamInput, fields = FIELDS): Geometry {
  checkOptions(input, fields, 'fields');
  const size = checkSide(input.size);
  const angles = toFinite('angles', input.angles).slice();
  if (angles.length === 0) throw new InputError('angles', 'must not be empty');
  const detectorCount = checkCount('detectorCount', input.detectorCount ?? size, 1);
  if (angles.length * detectorCount > MOST_RAYS) {
    throw new InputError('detectorCount', `times the ${angles.length} angles exceeds ${MOST_RAYS} rays`);
  }
  const { rotationCenter = (detectorCount - 1) / 2, pixelSize = 1, detectorSpacing = 1 } = input;
  const center = checkFinite('rotationCenter', rotationCenter);
  const density = checkPositive('pixelSize', pixelSize) / checkPositive('detectorSpacing', detectorSpacing);
  checkPositive('pixelSize / detectorSpacing', density);
  return { size, pixelSize, angles, detectorCount, center, density, divergence: 0 };
}

export function fanGeometry(input: FanBeamInput): Geometry {
  const parallel = parallelGeometry(input, [...FIELDS, 'sourceToOrigin', 'sourceToDetector']);
  const { size, pixelSize, density } = parallel;
  const corner = (size * pixelSize) / Math.SQRT2;
  const toOrigin = checkNumber(
    'sourceToOrigin',
    input.sourceToOrigin,
    `finite, and beyond the image's corners at ${Number(corner.toPrecision(6))}`,
    (distance) => distance > corner && distance < Infinity,
  );
  const toDetector = checkNumber(
    'sourceToDetector',
    input.sourceToDetector,
    `finite, and at least sourceToOrigin, which is ${toOrigin}`,
    (distance) => distance >= toOrigin && distance < Infinity,
  );
  return { ...parallel, density: (density * toDetector) / toOrigin, divergence: pixelSize / toOrigin };
}

export function checkSide(size: unknown): number {
  return checkCount('size', size, 1, LARGEST_SIDE);
}

/** Calls `visit` for each ray in the sinogram's order, with its line nx x + ny y = t in pixels. */
export function forEachRay(
  { angles, detectorCount, center, density, divergence }: Geometry,
  visit: (ray: number, nx: number, ny: number, t: number) => void,
): void {
  for (const [view, angle] of angles.entries()) {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    for (let cell = 0; cell < detectorCount; cell++) {
      const t = (cell - center) / density;
      visit(view * detectorCount + cell, cos + t * divergence * sin, sin - t * divergence * cos, t);
    }
  }
}
