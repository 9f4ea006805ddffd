/** An image as the bytes of a file. */
import { PNG } from 'pngjs';
import { formatNpy } from '../io/npy.js';

export const IMAGE_FORMATS = ['png', 'npy'];

/** So few pixels may lie above white, lest one bright speck darken all the rest. */
const CLIPPED = 0.001;

/** .npy keeps the values. PNG has 8-bit greys, from 0 as black to nearly the brightest pixel as white. */
export function formatImage(path: string, values: Float64Array, size: number): Uint8Array {
  if (/\.npy$/i.test(path)) return formatNpy({ rows: size, cols: size, values });
  const sorted = values.toSorted();
  const white =
    [Math.ceil((1 - CLIPPED) * (sorted.length - 1)), sorted.length - 1]
      .map((k) => sorted[k])
      .find((value) => value > 0) ?? 1;
  const png = new PNG({ width: size, height: size });
  png.data = Buffer.from(Uint8ClampedArray.from(values, (value) => (255 * value) / white));
  return PNG.sync.write(png, { inputColorType: 0, inputHasAlpha: false, colorType: 0 });
}
