/** The relaxation method in f32 on sixteen systems at once. Their vectors are interleaved, so each entry of A is loaded once. */
import { Indices, Reals } from './arrays';
import { BLUR, narrow, quadOf, Singles, widen } from './singles';

const WIDTH: u32 = 16;

/** For four systems: how far a row is from its bounds, or 0 where that does not count. */
function missOf(Ax: v128, lower: v128, upper: v128, epsilon: v128): v128 {
  const blur = f32x4.splat(BLUR);
  const threshold = f32x4.pmax(epsilon, blur);
  const margin = f32x4.add(f32x4.pmax(f32x4.splat(0), f32x4.sub(blur, epsilon)), blur);
  const inset = v128.and(margin, f32x4.gt(f32x4.sub(upper, lower), f32x4.mul(f32x4.splat(4), margin)));
  const miss = f32x4.sub(f32x4.pmin(f32x4.pmax(Ax, f32x4.add(lower, inset)), f32x4.sub(upper, inset)), Ax);
  return v128.and(miss, f32x4.gt(f32x4.abs(miss), threshold));
}

/** The values of column j. A constant offset from this costs no instruction. */
function lineOf(x: Singles, j: u32): usize {
  return changetype<usize>(x) + (j << 6);
}

/** One sweep for panel `group` of the vectors. `moves` is positive for each system that it moved. */
export function panelSweep(
  rows: u32,
  cols: u32,
  rowPtr: Indices<u32>,
  colIndex: Indices<u32>,
  values: Singles,
  rowScale: Reals,
  lower: Reals,
  upper: Reals,
  hasBox: Reals,
  xLower: Reals,
  xUpper: Reals,
  epsilon: Reals,
  relaxation: f64,
  allX: Reals,
  moves: Reals,
  rough: Singles,
  group: u32,
): void {
  const first = WIDTH * group;
  // Each panel's work space ends with the largest miss of each system, and with the misses of one row.
  // It starts at a cache line, so that the sixteen values of an entry share one.
  const x = changetype<Singles>((changetype<usize>(rough) + 63) & ~63).from(first * (cols + 2));
  const worst = x.from(WIDTH * cols);
  const misses = worst.from(WIDTH);
  const zero = f32x4.splat(0);
  narrow(allX.from(first * cols), WIDTH * cols, x);
  for (let b: u32 = 0; b < WIDTH; b += 4) worst.setQuad(b, zero);

  for (let i: u32 = 0; i < rows; i++) {
    const start = rowPtr[i];
    const end = rowPtr[i + 1];
    let t0 = zero;
    let t4 = zero;
    let t8 = zero;
    let t12 = zero;
    for (let k = start; k < end; k++) {
      const value = values.spread(k);
      const own = inline.always(lineOf(x, colIndex[k]));
      t0 = f32x4.add(t0, f32x4.mul(value, v128.load(own)));
      t4 = f32x4.add(t4, f32x4.mul(value, v128.load(own, 16)));
      t8 = f32x4.add(t8, f32x4.mul(value, v128.load(own, 32)));
      t12 = f32x4.add(t12, f32x4.mul(value, v128.load(own, 48)));
    }
    misses.setQuad(0, t0);
    misses.setQuad(4, t4);
    misses.setQuad(8, t8);
    misses.setQuad(12, t12);

    const scale = f32x4.splat(<f32>rowScale[i]);
    const place = first * rows + WIDTH * i;
    let any = zero;
    for (let b: u32 = 0; b < WIDTH; b += 4) {
      const low = inline.always(quadOf(lower, place + b));
      const high = inline.always(quadOf(upper, place + b));
      const least = inline.always(quadOf(epsilon, first + b));
      const miss = inline.always(missOf(f32x4.mul(scale, misses.quad(b)), low, high, least));
      misses.setQuad(b, miss);
      worst.setQuad(b, f32x4.pmax(worst.quad(b), f32x4.abs(miss)));
      any = v128.or(any, miss);
    }
    if (!v128.any_true(any)) continue;

    const factor = f32x4.splat(<f32>(relaxation * rowScale[i]));
    t0 = f32x4.mul(factor, misses.quad(0));
    t4 = f32x4.mul(factor, misses.quad(4));
    t8 = f32x4.mul(factor, misses.quad(8));
    t12 = f32x4.mul(factor, misses.quad(12));
    for (let k = start; k < end; k++) {
      const value = values.spread(k);
      const own = inline.always(lineOf(x, colIndex[k]));
      v128.store(own, f32x4.add(v128.load(own), f32x4.mul(t0, value)));
      v128.store(own, f32x4.add(v128.load(own, 16), f32x4.mul(t4, value)), 16);
      v128.store(own, f32x4.add(v128.load(own, 32), f32x4.mul(t8, value)), 32);
      v128.store(own, f32x4.add(v128.load(own, 48), f32x4.mul(t12, value)), 48);
    }
    if (hasBox[0] === 0) continue;
    for (let k = start; k < end; k++) {
      const from = WIDTH * colIndex[k];
      for (let j = from; j < from + WIDTH; j += 4) {
        const low = inline.always(quadOf(xLower, first * cols + j));
        x.setQuad(j, f32x4.pmin(f32x4.pmax(x.quad(j), low), inline.always(quadOf(xUpper, first * cols + j))));
      }
    }
  }
  widen(x, WIDTH * cols, allX.from(first * cols));
  widen(worst, WIDTH, moves.from(first));
}
