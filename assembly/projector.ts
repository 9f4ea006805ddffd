/**
 * Joseph's projector; see src/applications/tomography/rays.ts. It works on two sheets, the image and its transpose,
 * so that the two pixels which a ray meets on a line always lie side by side. A sheet has zero margins and an even
 * count of lines, so the inner loops take two lines a turn and test no bounds.
 */
import { pieceStart, Reals } from './arrays';

/** 1.5 · 2^52. Added to a whole number, it leaves that number in the low 32 bits. */
const TO_INTEGER: f64 = 6755399441055744;

/** The place of the first pixel of a line. The lines of the second sheet follow those of the first. */
function lineStart(line: i32, size: i32, pitch: i32): i32 {
  return line * pitch + (pitch - size) / 2;
}

function evenUp(count: i32): i32 {
  return (count + 1) & ~1;
}

/** Band `group` of `groups` starts at this line, which is even. */
function bandStart(size: i32, group: u32, groups: u32): i32 {
  return 2 * pieceStart(evenUp(size) / 2, group, groups);
}

function clearBand(size: i32, pitch: i32, sheets: Reals, top: i32, bottom: i32): void {
  for (let sheet = 0; sheet < 2; sheet++) {
    const start = sheets.from((sheet * evenUp(size) + top) * pitch);
    memory.fill(changetype<usize>(start), 0, 8 * (bottom - top) * pitch);
  }
}

export function toSheets(size: i32, pitch: i32, image: Reals, sheets: Reals, group: u32, groups: u32): void {
  const top = bandStart(size, group, groups);
  const bottom = bandStart(size, group + 1, groups);
  clearBand(size, pitch, sheets, top, bottom);
  for (let line = top; line < min(bottom, size); line++) {
    const row = sheets.from(lineStart(line, size, pitch));
    const column = sheets.from(lineStart(evenUp(size) + line, size, pitch));
    for (let k = 0; k < size; k++) {
      row[k] = image[line * size + k];
      column[k] = image[k * size + line];
    }
  }
}

export function fromSheets(
  size: i32,
  pitch: i32,
  sheets: Reals,
  image: Reals,
  group: u32,
  groups: u32,
): void {
  const columns = sheets.from(lineStart(evenUp(size), size, pitch));
  for (let r = <i32>pieceStart(size, group, groups); r < <i32>pieceStart(size, group + 1, groups); r++) {
    const row = sheets.from(lineStart(r, size, pitch));
    for (let c = 0; c < size; c++) image[r * size + c] = row[c] + columns[c * pitch + r];
  }
}

enum Action {
  Sum,
  SumSquares,
  Spread,
}

/** Follows a ray over the lines [top, bottom). Sums the pixels that it meets, or spreads `value` over them. */
function follow(
  action: Action,
  ray: Reals,
  size: i32,
  pitch: i32,
  sheets: Reals,
  top: i32,
  bottom: i32,
  value: f64,
): f64 {
  const offset = ray[0];
  const slope = ray[1];
  const enters = (-1 - offset) / slope;
  const leaves = (size - offset) / slope;
  const from = max(ceil(min(enters, leaves)), top);
  const to = min(floor(max(enters, leaves)) + 1, bottom);
  if (from >= to) return 0;

  const first = <i32>from & ~1;
  let start = lineStart(ray[2] > 0 ? first : evenUp(size) + first, size, pitch);
  let place = f64x2(offset + slope * first, offset + slope * (first + 1));
  const advance = f64x2.splat(2 * slope);
  const toInteger = f64x2.splat(TO_INTEGER);
  const whole = f64x2.splat(action === Action.Spread ? value * abs(ray[2]) : 1);
  let total = f64x2.splat(0);
  for (let turns = evenUp(<i32>to - first) / 2; turns > 0; turns--) {
    const cell = f64x2.floor(place);
    const share = f64x2.sub(place, cell);
    const index = f64x2.add(cell, toInteger);
    const here = start + i32x4.extract_lane(index, 0);
    const below = start + pitch + i32x4.extract_lane(index, 2);
    const a = sheets.pair(here);
    const b = sheets.pair(below);
    if (action === Action.Spread) {
      const right = f64x2.mul(whole, share);
      const left = f64x2.sub(whole, right);
      sheets.setPair(here, f64x2.add(a, v128.shuffle<f64>(left, right, 0, 2)));
      sheets.setPair(below, f64x2.add(b, v128.shuffle<f64>(left, right, 1, 3)));
    } else {
      const left = f64x2.mul(v128.shuffle<f64>(a, b, 0, 2), f64x2.sub(whole, share));
      const right = f64x2.mul(v128.shuffle<f64>(a, b, 1, 3), share);
      const squares = f64x2.add(f64x2.mul(left, left), f64x2.mul(right, right));
      total = f64x2.add(total, action === Action.Sum ? f64x2.add(left, right) : squares);
    }
    place = f64x2.add(place, advance);
    start += 2 * pitch;
  }
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/** out = A x. With `norms`, the 2-norm of each ray's terms in place of their sum. */
export function project(
  size: i32,
  pitch: i32,
  count: u32,
  rays: Reals,
  norms: bool,
  sheets: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const end = pieceStart(count, group + 1, groups);
  for (let i = pieceStart(count, group, groups); i < end; i++) {
    const ray = rays.from(3 * i);
    const total = norms
      ? sqrt(inline.always(follow(Action.SumSquares, ray, size, pitch, sheets, 0, size, 0)))
      : inline.always(follow(Action.Sum, ray, size, pitch, sheets, 0, size, 0));
    out[i] = abs(ray[2]) * total;
  }
}

/** sheets = Aᵀ y. Each group has a band of lines to itself, so no two write to one pixel. */
export function backProject(
  size: i32,
  pitch: i32,
  count: u32,
  rays: Reals,
  y: Reals,
  sheets: Reals,
  group: u32,
  groups: u32,
): void {
  const top = bandStart(size, group, groups);
  const bottom = bandStart(size, group + 1, groups);
  clearBand(size, pitch, sheets, top, bottom);
  for (let i: u32 = 0; i < count; i++)
    if (y[i] !== 0)
      inline.always(follow(Action.Spread, rays.from(3 * i), size, pitch, sheets, top, bottom, y[i]));
}
