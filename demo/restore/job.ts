import type { SolveOptions } from 'halfspace';
import { deblur, denoise, inpaint } from 'halfspace/imaging';
import { named } from '../shell/files.js';
import type { Pixels } from '../shell/picture.js';
import type { Context, Outcome } from '../shell/protocol.js';
import { scratched, shake, shaken, withNoise } from './damage.js';
import { harbour } from './scene.js';

export interface RestoreInput {
  task: 'denoise' | 'deblur' | 'inpaint';
  /** The noise in percent, the length of the shake in pixels, or the number of scratches. */
  amount: number;
  /** The longest side, in pixels. */
  size: number;
  /** Without one, the built-in picture. */
  file?: File;
}

export interface RestoreUpdate {
  which: 'original' | 'damaged' | 'restored';
  image: Pixels;
  /** The peak signal-to-noise ratio against the original, in dB. */
  quality: number;
}

/** A photograph's own noise, which a deblurring must not amplify. */
const SENSOR_NOISE = 0.005;
const WHITE = 1;

export async function restore(
  { task, amount, size, file }: RestoreInput,
  { options, send, report }: Context<RestoreUpdate>,
): Promise<Outcome> {
  const original = file ? await named(file, (source) => load(source, size)) : harbour(size);
  const show = (which: RestoreUpdate['which'], values: ArrayLike<number>): void =>
    send({ which, image: { ...original, values }, quality: peakRatio(values, original.values) });
  const image = {
    denoise: () => withNoise(original.values, amount / 100),
    deblur: () => withNoise(shaken(original, amount), SENSOR_NOISE),
    inpaint: () => scratched(original, amount),
  }[task]();
  show('original', original.values);
  show(
    'damaged',
    image.map((value) => (Number.isNaN(value) ? WHITE : value)),
  );

  const input = { image, shape: [original.height, original.width] as const, channels: 3 };
  const live: SolveOptions = {
    ...options,
    async onProgress(progress) {
      report(progress);
      show('restored', await progress.x());
    },
  };
  const { x, status, message, stages } = await (task === 'deblur'
    ? deblur({ ...input, kernel: shake(amount) }, live)
    : { denoise, inpaint }[task](input, live));
  show('restored', x);
  return { status, message, stages };
}

/** Shrunk to fit `size`, and laid on white. */
async function load(file: File, size: number): Promise<Pixels> {
  const bitmap = await createImageBitmap(file).catch(() => {
    throw new Error('this browser cannot open it as a picture. Try a PNG or JPEG file.');
  });
  const scale = Math.min(1, size / Math.max(bitmap.width, bitmap.height));
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.max(1, Math.round(scale * side)));
  const context = new OffscreenCanvas(width, height).getContext('2d');
  if (!context) throw new Error('this browser cannot draw in a worker.');
  Object.assign(context, { fillStyle: 'white', imageSmoothingQuality: 'high' }).fillRect(0, 0, width, height);
  context.drawImage(bitmap, 0, 0, width, height);
  bitmap.close();
  const colours = context.getImageData(0, 0, width, height).data.filter((_, k) => k % 4 < 3);
  return { width, height, channels: 3, values: Float64Array.from(colours, (level) => level / 255) };
}

function peakRatio(values: ArrayLike<number>, truth: ArrayLike<number>): number {
  let squares = 0;
  for (let k = 0; k < truth.length; k++) squares += (values[k] - truth[k]) ** 2;
  return -10 * Math.log10(squares / truth.length);
}
