/** Test objects made of ellipses, whose line integrals are known exactly. */
import {
  checkArray,
  checkCount,
  checkFinite,
  checkNonNegative,
  checkOptions,
  checkPositive,
} from '../../common/validate.js';
import { noise as uniformNoise } from '../../common/vectors.js';
import { checkSide, forEachRay } from './geometry.js';
import { checkProjector, type Projector } from './projector.js';

/** The image spans -1 to 1 in x and y, with y upwards. Where ellipses overlap, their values add. */
export interface Ellipse {
  value: number;
  /** The half-axes, along x and y before it is turned. */
  a: number;
  b: number;
  /** Its centre. Default 0. */
  x?: number;
  y?: number;
  /** Anticlockwise, in radians. Default 0. */
  angle?: number;
}

/** The head of Shepp and Logan, "The Fourier Reconstruction of a Head Section", with Toft's stronger contrasts. */
export function sheppLogan(): Ellipse[] {
  const tilt = Math.PI / 10;
  return [
    { value: 1, a: 0.69, b: 0.92 },
    { value: -0.8, a: 0.6624, b: 0.874, y: -0.0184 },
    { value: -0.2, a: 0.11, b: 0.31, x: 0.22, angle: -tilt },
    { value: -0.2, a: 0.16, b: 0.41, x: -0.22, angle: tilt },
    { value: 0.1, a: 0.21, b: 0.25, y: 0.35 },
    { value: 0.1, a: 0.046, b: 0.046, y: 0.1 },
    { value: 0.1, a: 0.046, b: 0.046, y: -0.1 },
    { value: 0.1, a: 0.046, b: 0.023, x: -0.08, y: -0.605 },
    { value: 0.1, a: 0.023, b: 0.023, y: -0.606 },
    { value: 0.1, a: 0.023, b: 0.046, x: 0.06, y: -0.605 },
  ];
}

/** Samples along each side of a pixel, and across a detector's cell. */
const SAMPLES = 4;

/** The image of some ellipses, by default `sheppLogan()`, row after row. A pixel holds the mean over its area. */
export function phantom(input: { size: number; ellipses?: readonly Ellipse[] }): Float64Array {
  checkOptions(input, ['size', 'ellipses'], 'fields');
  const size = checkSide(input.size);
  const fine = SAMPLES * size;
  const image = new Float64Array(size * size);
  for (const { value, a, b, x, y, cos, sin } of placed(input.ellipses)) {
    for (let i = 0; i < fine; i++) {
      const dy = 1 - (2 * i + 1) / fine - y;
      if (Math.abs(dy) > Math.max(a, b)) continue;
      for (let j = 0; j < fine; j++) {
        const dx = (2 * j + 1) / fine - 1 - x;
        if (((dx * cos + dy * sin) / a) ** 2 + ((dy * cos - dx * sin) / b) ** 2 > 1) continue;
        image[Math.floor(i / SAMPLES) * size + Math.floor(j / SAMPLES)] += value / SAMPLES ** 2;
      }
    }
  }
  return image;
}

/** A phantom, and the scanner that views it. */
export interface SimulationInput {
  projector: Projector;
  /** Default `sheppLogan()`. */
  ellipses?: readonly Ellipse[];
  /** The standard deviation of Gaussian noise on each ray. Default 0. */
  noise?: number;
  /** The same seed gives the same noise. */
  seed?: number;
}

/** The sinogram of some ellipses, from the exact lengths of their chords. A cell holds the mean over its width. */
export function simulateScan(input: SimulationInput): Float64Array {
  checkOptions(input, ['projector', 'ellipses', 'noise', 'seed'], 'fields');
  const { geometry, rows } = checkProjector(input.projector);
  const sigma = checkNonNegative('noise', input.noise ?? 0);
  const seed = checkCount('seed', input.seed ?? 0);
  const ellipses = placed(input.ellipses);
  const radius = geometry.size / 2;
  const u = uniformNoise(rows, 2 * seed);
  const v = uniformNoise(rows, 2 * seed + 1);
  // Box and Muller's transform.
  const sinogram = u.map(
    (entry, i) => sigma * Math.sqrt(-2 * Math.log((1 + entry) / 2)) * Math.cos(Math.PI * v[i]),
  );
  const fine = {
    ...geometry,
    detectorCount: SAMPLES * geometry.detectorCount,
    center: SAMPLES * (geometry.center + 0.5) - 0.5,
    density: SAMPLES * geometry.density,
  };
  forEachRay(fine, (ray, nx, ny, t) => {
    let total = 0;
    for (const { value, a, b, x, y, cos, sin } of ellipses) {
      const squaredReach = (a * (nx * cos + ny * sin)) ** 2 + (b * (ny * cos - nx * sin)) ** 2;
      const room = squaredReach - (t / radius - nx * x - ny * y) ** 2;
      if (room > 0) total += (2 * value * a * b * Math.sqrt(room)) / squaredReach;
    }
    sinogram[Math.floor(ray / SAMPLES)] +=
      (total * Math.hypot(nx, ny) * radius * geometry.pixelSize) / SAMPLES;
  });
  return sinogram;
}

type Placed = Record<'value' | 'a' | 'b' | 'x' | 'y' | 'cos' | 'sin', number>;

function placed(ellipses: readonly Ellipse[] = sheppLogan()): Placed[] {
  checkArray('ellipses', ellipses);
  return ellipses.map((ellipse, k) => {
    checkOptions(ellipse, ['value', 'a', 'b', 'x', 'y', 'angle'], `fields of ellipses[${k}]`);
    const full = { ...ellipse, x: ellipse.x ?? 0, y: ellipse.y ?? 0, angle: ellipse.angle ?? 0 };
    const [value, x, y, angle] = (['value', 'x', 'y', 'angle'] as const).map((name) =>
      checkFinite(`ellipses[${k}].${name}`, full[name]),
    );
    const [a, b] = (['a', 'b'] as const).map((name) => checkPositive(`ellipses[${k}].${name}`, full[name]));
    return { value, a, b, x, y, cos: Math.cos(angle), sin: Math.sin(angle) };
  });
}
