/** Convolution and Fourier passes. Each call does one of `groups` shares of the output. */
import { pieceStart, Reals } from './arrays';
import { denseAdd } from './rows';

/** out[i, j] = Σ taps[a, b] x[i + a - top, j + b - left], where x wraps round or is 0 beyond its edges. */
export function correlate(
  rows: u32,
  height: i32,
  width: i32,
  tapRows: i32,
  tapCols: i32,
  top: i32,
  left: i32,
  wraps: bool,
  taps: Reals,
  x: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const end = <i32>pieceStart(rows, group + 1, groups);
  for (let start = <i32>pieceStart(rows, group, groups); start < end; ) {
    // The part [from, to) of image row i.
    const i = start / width;
    const from = start - i * width;
    const to = min(width, end - i * width);
    const line = out.from(i * width);
    for (let j = from; j < to; j++) line[j] = 0;
    for (let a = 0; a < tapRows; a++) {
      const source = wraps ? (i + a - top + height) % height : i + a - top;
      if (source < 0 || source >= height) continue;
      for (let b = 0; b < tapCols; b++) {
        for (let turn = wraps ? -1 : 0; turn <= (wraps ? 1 : 0); turn++) {
          const shift = b - left + turn * width;
          const first = max(from, -shift);
          const count = min(to, width - shift) - first;
          if (count > 0)
            denseAdd(x.from(source * width + first + shift), count, taps[a * tapCols + b], line.from(first));
        }
      }
    }
    start += to - from;
  }
}

/** One pass of Stockham's algorithm; see src/operators/implicit/fourier.ts. */
export function fourierPass(
  rows: u32,
  points: u32,
  pitch: u32,
  span: u32,
  radix: u32,
  sense: f64,
  roots: Reals,
  x: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const merged = span * radix;
  const rootStep = 2 * (points / merged);
  const termStep = 2 * (points / radix) * pitch;
  const end = pieceStart(rows / 2, group + 1, groups);
  for (let e = pieceStart(rows / 2, group, groups); e < end; e++) {
    const place = (e / pitch) % points;
    const frequency = place % merged;
    let source = 2 * (e - (place - (place / merged) * span - (place % span)) * pitch);
    let re = 0.0;
    let im = 0.0;
    for (let r: u32 = 0, turn: u32 = 0; r < radix; r++) {
      const cos = roots[turn * rootStep];
      const sin = sense * roots[turn * rootStep + 1];
      re += cos * x[source] - sin * x[source + 1];
      im += sin * x[source] + cos * x[source + 1];
      source += termStep;
      turn += frequency;
      if (turn >= merged) turn -= merged;
    }
    out[2 * e] = re;
    out[2 * e + 1] = im;
  }
}
