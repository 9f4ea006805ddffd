/** Kak and Slaney, "Principles of Computerized Tomographic Imaging", chapter 3, for a flat detector. */
import { checkChoice, checkOptions } from '../../common/validate.js';
import { tabulate } from '../../common/vectors.js';
import { fft } from '../../operators/implicit/fourier.js';
import type { Geometry } from './geometry.js';
import { type Scan, toSinogram } from './scan.js';

/** Gains on the ramp, from frequency 0 to the highest, 1. */
const WINDOWS = {
  ramp: () => 1,
  'shepp-logan': (f: number) => (f > 0 ? Math.sin((Math.PI * f) / 2) / ((Math.PI * f) / 2) : 1),
  hann: (f: number) => Math.cos((Math.PI * f) / 2) ** 2,
};

/** The options of `filteredBackProjection`. */
export interface FilterOptions {
  /** From the sharpest to the quietest. Default `'shepp-logan'`. */
  filter?: 'ramp' | 'shepp-logan' | 'hann';
}

/** The direct inversion, as a baseline. It needs half a turn, plus the fan's angle, and runs on the calling thread. */
export function filteredBackProjection(scan: Scan, options: FilterOptions = {}): Float64Array {
  checkOptions(scan, ['projector', 'sinogram'], 'fields');
  checkOptions(options, ['filter']);
  const window =
    WINDOWS[checkChoice('filter', options.filter ?? 'shepp-logan', ['ramp', 'shepp-logan', 'hann'])];
  const sinogram = toSinogram(scan);
  const { geometry } = scan.projector;
  const { size, angles, detectorCount: cells, center, density, divergence, pixelSize } = geometry;
  const filter = rampFilter(cells, Math.min(1, 1 / density), window);
  const weightOf = rayWeights(angles);
  const image = new Float64Array(size * size);
  for (const [view, angle] of angles.entries()) {
    const weighted = tabulate(cells, (cell) => {
      const tilt = Math.atan(((cell - center) / density) * divergence);
      return (sinogram[view * cells + cell] * Math.cos(tilt) * weightOf(view, tilt) * density) / pixelSize;
    });
    smear(geometry, angle, filter(weighted), image);
  }
  return image;
}

/**
 * Convolution with the band-limited ramp, cut off at `highest` where the pixels are coarser than the cells. The result
 * is periodic, and goes on beyond the detector's ends, as pixels that a view misses need its negative tails.
 */
function rampFilter(
  cells: number,
  highest: number,
  window: (f: number) => number,
): (view: Float64Array) => Float64Array {
  const length = 2 ** Math.ceil(Math.log2(3 * cells));
  const F = fft({ shape: length });
  const fromZero = (k: number): number => Math.min(k, length - k);
  const response = F.times(
    tabulate(length, (k) => (k === 0 ? 1 / 4 : -(k % 2) / (Math.PI * fromZero(k)) ** 2)),
  );
  const gains = tabulate(length, (k) => {
    const f = (2 * fromZero(k)) / length / highest;
    return f > 1 ? 0 : response[2 * k] * Math.sqrt(length) * window(f);
  });
  return (view) => {
    const padded = new Float64Array(length);
    padded.set(view);
    return F.transposeTimes(F.times(padded).map((part, k) => part * gains[k >> 1]));
  };
}

const TURN = 2 * Math.PI;
/** A gap of more than this many mean gaps is missing data, which its neighbours cannot stand for. */
const WIDEST_GAP = 4;

/**
 * The angle that a view stands for, times a ray's share of its line. A full turn measures each line twice, and a
 * shorter scan some of them. There the shares change smoothly, as in Parker's weights.
 */
function rayWeights(angles: Float64Array): (view: number, tilt: number) => number {
  const wrap = (angle: number): number => angle - TURN * Math.floor(angle / TURN);
  const order = [...angles.keys()].sort((i, j) => wrap(angles[i]) - wrap(angles[j]));
  const count = order.length;
  const sorted = order.map((view) => wrap(angles[view]));
  const gaps = sorted.map((angle, k) => (k + 1 < count ? sorted[k + 1] : sorted[0] + TURN) - angle);
  const widest = gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0);
  const usual = count > 1 ? (TURN - gaps[widest]) / (count - 1) : Math.PI;
  const isOpen = gaps[widest] > 1.5 * usual && gaps[widest] > 2 * gaps.toSorted((a, b) => b - a)[1];
  const start = sorted[(widest + 1) % count] - usual / 2;
  const arc = TURN - gaps[widest] + usual;
  const covered = gaps.map((gap, k) => (isOpen && k === widest ? usual : Math.min(gap, WIDEST_GAP * usual)));
  const widths = new Float64Array(count);
  for (const [k, view] of order.entries()) widths[view] = (covered[k] + covered[(k + count - 1) % count]) / 2;

  const trust = (angle: number): number => {
    const place = wrap(angle - start) / arc;
    return place < 1 ? Math.sin(Math.PI * place) ** 2 : 0;
  };
  return (view, tilt) => {
    if (!isOpen) return widths[view] / 2;
    const own = trust(angles[view]);
    const opposite = trust(angles[view] + Math.PI - 2 * tilt);
    return (widths[view] * own) / (own + opposite);
  };
}

/** Adds a filtered view to each pixel, over the square of its depth from the source. */
function smear(
  { size, detectorCount, center, density, divergence }: Geometry,
  angle: number,
  filtered: Float64Array,
  image: Float64Array,
): void {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const middle = (size - 1) / 2;
  const mask = filtered.length - 1;
  const beyond = (filtered.length - detectorCount) / 2;
  for (let r = 0; r < size; r++) {
    for (let c = 0; c < size; c++) {
      const x = c - middle;
      const y = middle - r;
      const nearness = 1 / (1 + divergence * (y * cos - x * sin));
      const place = center + density * nearness * (x * cos + y * sin);
      if (place < -beyond || place > detectorCount + beyond) continue;
      const cell = Math.floor(place);
      const left = filtered[cell & mask];
      image[r * size + c] +=
        nearness * nearness * (left + (place - cell) * (filtered[(cell + 1) & mask] - left));
    }
  }
}
