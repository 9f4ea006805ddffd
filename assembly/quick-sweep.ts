/** A sweep of the relaxation method in f32, which skips the rows that cannot have lost their slack yet. */
import { Indices, pieceStart, Reals } from './arrays';
import { columnOf } from './rows';
import { BLUR, narrow, Singles, widen } from './singles';

/**
 * The loops below are bound by their count of instructions. So each entry of A comes with the address of its entry of x,
 * `gap` bytes before its value, and a row is the span [start, end) of those addresses.
 */
export function toAddresses(
  entries: u32,
  indexBytes: u32,
  colIndex: usize,
  places: Indices<u32>,
  x: usize,
  group: u32,
  groups: u32,
): void {
  const end = pieceStart(entries, group + 1, groups);
  let k = pieceStart(entries, group, groups);
  for (; k + 4 <= end; k += 4) {
    const own = indexBytes === 2 ? v128.load16x4_u(colIndex + 2 * k) : v128.load(colIndex + 4 * k);
    v128.store(changetype<usize>(places.from(k)), i32x4.add(i32x4.splat(<u32>x), i32x4.shl(own, 2)));
  }
  for (; k < end; k++) places[k] = <u32>x + 4 * columnOf(indexBytes, colIndex, 0, k);
}

function gather(a: usize, b: usize, c: usize, d: usize): v128 {
  return v128.load32_lane(d, v128.load32_lane(c, v128.load32_lane(b, v128.load32_zero(a), 1), 2), 3);
}

function dot(start: usize, end: usize, gap: usize): f32 {
  let sums = f32x4.splat(0);
  let p = start;
  for (const last = end - 12; p < last; p += 16) {
    const four = inline.always(gather(load<u32>(p), load<u32>(p, 4), load<u32>(p, 8), load<u32>(p, 12)));
    sums = f32x4.add(sums, f32x4.mul(v128.load(p + gap), four));
  }
  sums = f32x4.add(sums, f32x4.shuffle(sums, sums, 2, 3, 0, 1));
  let total = f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1);
  for (; p < end; p += 4) total += load<f32>(p + gap) * load<f32>(load<u32>(p));
  return total;
}

/** x += t row. The columns of a row are distinct, so four can be loaded before any is stored. */
function add(start: usize, end: usize, gap: usize, t: f32): void {
  let p = start;
  for (const last = end - 12; p < last; p += 16) {
    const a = load<u32>(p);
    const b = load<u32>(p, 4);
    const c = load<u32>(p, 8);
    const d = load<u32>(p, 12);
    const sums = f32x4.add(inline.always(gather(a, b, c, d)), f32x4.mul(f32x4.splat(t), v128.load(p + gap)));
    v128.store32_lane(a, sums, 0);
    v128.store32_lane(b, sums, 1);
    v128.store32_lane(c, sums, 2);
    v128.store32_lane(d, sums, 3);
  }
  for (; p < end; p += 4) store<f32>(load<u32>(p), load<f32>(load<u32>(p)) + t * load<f32>(p + gap));
}

function clampRow(start: usize, end: usize, x: Singles, xLower: Reals, xUpper: Reals): void {
  for (let p = start; p < end; p += 4) {
    const j = (load<u32>(p) - changetype<u32>(x)) >> 2;
    if (x[j] < xLower[j]) x[j] = <f32>xLower[j];
    else if (x[j] > xUpper[j]) x[j] = <f32>xUpper[j];
  }
}

/**
 * Row i is skipped until the drift has reached due[i]. The first sweep of a window skips none. The check confirms the
 * first sweep that finds nothing to do, and a whole sweep any later one. `moves` gets the squared lengths of the projections.
 */
export function quickSweep(
  rows: u32,
  cols: u32,
  rowPtr: Indices<u32>,
  places: usize,
  values: usize,
  rowScale: Reals,
  lower: Reals,
  upper: Reals,
  hasBox: Reals,
  xLower: Reals,
  xUpper: Reals,
  epsilon: Reals,
  relaxation: f64,
  x: Reals,
  moves: Reals,
  rough: Singles,
  due: Reals,
  drift: Reals,
  steps: Reals,
  isWary: Reals,
  caution: f64,
): void {
  const gap = values - places;
  const threshold = max<f64>(epsilon[0], BLUR);
  const margin = threshold - epsilon[0] + BLUR;
  const drifted = steps[0] > 0 ? drift[0] : 0;
  let squares: f64 = 0;
  narrow(x, cols, rough);
  for (let reach = steps[0] > 0 ? drifted : Infinity; ; reach = Infinity) {
    for (let i: u32 = 0; i < rows; i++) {
      if (due[i] > reach) continue;
      const start = places + 4 * rowPtr[i];
      const end = places + 4 * rowPtr[i + 1];
      const Ax = rowScale[i] * inline.always(dot(start, end, gap));
      const inset = upper[i] - lower[i] > 4 * margin ? margin : 0;
      const above = Ax - upper[i] + inset;
      const below = lower[i] - Ax + inset;
      const isAbove = above > below;
      const miss = isAbove ? above : below;
      due[i] = drifted - miss;
      if (!(miss > threshold)) continue;

      const length = relaxation * miss;
      squares += length * length;
      inline.always(add(start, end, gap, <f32>(rowScale[i] * (isAbove ? -length : length))));
      if (hasBox[0] !== 0) clampRow(start, end, rough, xLower, xUpper);
    }
    if (squares > 0 || reach === Infinity || isWary[0] === 0) break;
  }
  if (squares === 0) isWary[0] = 1;
  drift[0] = drifted + caution * sqrt(squares);
  moves[0] = squares;
  widen(rough, cols, x);
}
