// Reconstructs a head phantom from 40 noisy views. It writes the truth, the classical image and ours side by side.
import { writeFileSync } from 'node:fs';
import {
  filteredBackProjection,
  parallelBeam,
  phantom,
  reconstruct,
  sart,
  simulateScan,
  superiorized,
} from 'halfspace/tomography';
import { PNG } from 'pngjs';

const [size, views, white] = [256, 40, 0.6];
const projector = parallelBeam({
  size,
  angles: Array.from({ length: views }, (_, k) => (k * Math.PI) / views),
});
const scan = { projector, sinogram: simulateScan({ projector, noise: 0.7 }) };

const { x, message } = await reconstruct(scan, { method: superiorized(sart()) });
console.log(message);

const images = [phantom({ size }), filteredBackProjection(scan, { filter: 'shepp-logan' }), x];
const png = new PNG({ width: 3 * size, height: size });
const greys = new Uint8ClampedArray(3 * size * size).map((_, i) => {
  const [row, column] = [Math.floor(i / png.width), i % png.width];
  return (255 * images[Math.floor(column / size)][row * size + (column % size)]) / white;
});
png.data = Buffer.from(greys);
writeFileSync(
  process.argv[2] ?? 'phantom.png',
  PNG.sync.write(png, { inputColorType: 0, inputHasAlpha: false, colorType: 0 }),
);
