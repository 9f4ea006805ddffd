/** The relaxation method on eight systems at once. Their vectors are interleaved, so each entry of A is loaded once. */
import { Indices, Reals } from './arrays';
import { columnOf } from './rows';

const WIDTH: u32 = 8;

/** For two systems: the multiple of a row that projects onto it, or 0 where it is within epsilon. */
function lengthOf(Ax: v128, lower: v128, upper: v128, epsilon: v128, relaxation: v128): v128 {
  const miss = f64x2.sub(f64x2.pmin(f64x2.pmax(Ax, lower), upper), Ax);
  return v128.and(f64x2.mul(relaxation, miss), f64x2.gt(f64x2.abs(miss), epsilon));
}

function addTo(x: Reals, place: u32, t: v128, value: v128): void {
  x.setPair(place, f64x2.add(x.pair(place), f64x2.mul(t, value)));
}

function sweepPanel(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  lower: Reals,
  upper: Reals,
  boxed: bool,
  xLower: Reals,
  xUpper: Reals,
  epsilon: Reals,
  relaxation: v128,
  x: Reals,
  moved: Reals,
): void {
  const zero = f64x2.splat(0);
  for (let b: u32 = 0; b < WIDTH; b += 2) moved.setPair(b, zero);
  for (let i: u32 = 0; i < rows; i++) {
    const start = rowPtr[i];
    const end = rowPtr[i + 1];
    let t0 = zero;
    let t2 = zero;
    let t4 = zero;
    let t6 = zero;
    for (let k = start; k < end; k++) {
      const value = values.twice(k);
      const own = x.from(WIDTH * inline.always(columnOf(indexBytes, colIndex, start, k)));
      t0 = f64x2.add(t0, f64x2.mul(value, own.pair(0)));
      t2 = f64x2.add(t2, f64x2.mul(value, own.pair(2)));
      t4 = f64x2.add(t4, f64x2.mul(value, own.pair(4)));
      t6 = f64x2.add(t6, f64x2.mul(value, own.pair(6)));
    }
    const low = lower.from(WIDTH * i);
    const high = upper.from(WIDTH * i);
    t0 = inline.always(lengthOf(t0, low.pair(0), high.pair(0), epsilon.pair(0), relaxation));
    t2 = inline.always(lengthOf(t2, low.pair(2), high.pair(2), epsilon.pair(2), relaxation));
    t4 = inline.always(lengthOf(t4, low.pair(4), high.pair(4), epsilon.pair(4), relaxation));
    t6 = inline.always(lengthOf(t6, low.pair(6), high.pair(6), epsilon.pair(6), relaxation));
    if (!v128.any_true(v128.or(v128.or(t0, t2), v128.or(t4, t6)))) continue;

    moved.setPair(0, f64x2.add(moved.pair(0), f64x2.abs(t0)));
    moved.setPair(2, f64x2.add(moved.pair(2), f64x2.abs(t2)));
    moved.setPair(4, f64x2.add(moved.pair(4), f64x2.abs(t4)));
    moved.setPair(6, f64x2.add(moved.pair(6), f64x2.abs(t6)));
    for (let k = start; k < end; k++) {
      const value = values.twice(k);
      const first = WIDTH * inline.always(columnOf(indexBytes, colIndex, start, k));
      const own = x.from(first);
      inline.always(addTo(own, 0, t0, value));
      inline.always(addTo(own, 2, t2, value));
      inline.always(addTo(own, 4, t4, value));
      inline.always(addTo(own, 6, t6, value));
      if (!boxed) continue;
      for (let j = first; j < first + WIDTH; j += 2)
        x.setPair(j, f64x2.pmin(f64x2.pmax(x.pair(j), xLower.pair(j)), xUpper.pair(j)));
    }
  }
}

/** One sweep over unit rows, for panel `group` of the vectors. `moved` gets the length of each system's path. */
export function sweepPanels(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  lower: Reals,
  upper: Reals,
  hasBox: Reals,
  xLower: Reals,
  xUpper: Reals,
  epsilon: Reals,
  relaxation: f64,
  x: Reals,
  moved: Reals,
  cols: u32,
  group: u32,
): void {
  const first = WIDTH * group;
  sweepPanel(
    rows,
    indexBytes,
    rowPtr,
    colIndex,
    values,
    lower.from(first * rows),
    upper.from(first * rows),
    hasBox[0] !== 0,
    xLower.from(first * cols),
    xUpper.from(first * cols),
    epsilon.from(first),
    f64x2.splat(relaxation),
    x.from(first * cols),
    moved.from(first),
  );
}
