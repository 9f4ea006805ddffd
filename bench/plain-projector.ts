/** Joseph's projector as a careful programmer would write it in JavaScript. It shares no code with the library's. */
import type { FanBeamInput, ParallelBeamInput } from '../src/applications/tomography/index.js';

export type Beam = Required<ParallelBeamInput> & Partial<FanBeamInput>;

/** Adds A x to `sinogram`, or Aᵀ y to `image`. */
export function plainProject(
  beam: Beam,
  image: Float64Array,
  sinogram: Float64Array,
  backward = false,
): void {
  const { size, pixelSize, angles, detectorCount, detectorSpacing, rotationCenter } = beam;
  const { sourceToOrigin = 0, sourceToDetector } = beam;
  const middle = (size - 1) / 2;
  for (let ray = 0; ray < sinogram.length; ray++) {
    const angle = angles[Math.floor(ray / detectorCount)];
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const u = ((ray % detectorCount) - rotationCenter) * detectorSpacing;
    // A point of the ray, and its direction.
    const [x, y] = sourceToDetector ? [sourceToOrigin * sin, -sourceToOrigin * cos] : [u * cos, u * sin];
    const [dx, dy] = sourceToDetector
      ? [u * cos - sourceToDetector * sin, u * sin + sourceToDetector * cos]
      : [-sin, cos];
    const [row, column] = [middle - y / pixelSize, middle + x / pixelSize];
    const isSteep = Math.abs(dy) >= Math.abs(dx);
    const slope = isSteep ? -dx / dy : -dy / dx;
    const offset = isSteep ? column - slope * row : row - slope * column;
    const length = pixelSize * Math.hypot(1, slope);
    const [linePitch, pitch] = isSteep ? [size, 1] : [1, size];
    if (backward) spread(image, size, linePitch, pitch, offset, slope, length * sinogram[ray]);
    else sinogram[ray] += length * sum(image, size, linePitch, pitch, offset, slope);
  }
}

function sum(
  image: Float64Array,
  size: number,
  linePitch: number,
  pitch: number,
  offset: number,
  slope: number,
): number {
  let total = 0;
  for (let line = 0; line < size; line++) {
    const place = offset + slope * line;
    if (place <= -1 || place >= size) continue;
    const left = ((place + 1) | 0) - 1;
    const at = line * linePitch + left * pitch;
    if (left >= 0) total += (left + 1 - place) * image[at];
    if (left + 1 < size) total += (place - left) * image[at + pitch];
  }
  return total;
}

function spread(
  image: Float64Array,
  size: number,
  linePitch: number,
  pitch: number,
  offset: number,
  slope: number,
  value: number,
): void {
  for (let line = 0; line < size; line++) {
    const place = offset + slope * line;
    if (place <= -1 || place >= size) continue;
    const left = ((place + 1) | 0) - 1;
    const at = line * linePitch + left * pitch;
    if (left >= 0) image[at] += (left + 1 - place) * value;
    if (left + 1 < size) image[at + pitch] += (place - left) * value;
  }
}
