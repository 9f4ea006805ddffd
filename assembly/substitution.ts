/**
 * x ← (L D Lᵀ)⁻¹ x. Going forward, each group takes some bundles, and adds what they pass on to a slab of its own. The
 * supernodes above them gather from all slabs. Slabs are 0 before and after.
 */
import { pieceStart, Reals } from './arrays';
import { Factor } from './factor';
import { denseAdd, denseDot } from './rows';

/** given[0] is the count of bundles. */
export function forwardBundles(f: Factor, given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const from = f.bundleStart[pieceStart(<u32>given[0], group, groups)];
  const to = f.bundleStart[pieceStart(<u32>given[0], group + 1, groups)];
  for (let k = from; k < to; k++) forwardThrough(f, f.schedule[k], f.slabs.from(group * f.size), 1);
}

/** The supernodes of the schedule from given[0] up to given[1]. given[2] is the count of slabs. */
export function forward(f: Factor, given: Reals): void {
  for (let k = <u32>given[0]; k < <u32>given[1]; k++)
    forwardThrough(f, f.schedule[k], f.slabs, <u32>given[2]);
}

export function backward(f: Factor, given: Reals): void {
  for (let k = <u32>given[1]; k > <u32>given[0]; k--) backwardThrough(f, f.schedule[k - 1]);
}

export function backwardBundles(f: Factor, given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const from = f.bundleStart[pieceStart(<u32>given[0], group, groups)];
  const to = f.bundleStart[pieceStart(<u32>given[0], group + 1, groups)];
  for (let k = to; k > from; k--) backwardThrough(f, f.schedule[k - 1]);
}

function forwardThrough(f: Factor, s: u32, slab: Reals, slabs: u32): void {
  const width = f.width(s);
  const height = f.height(s);
  const index = f.rowsOf(s);
  const panel = f.panel(s);
  const own = f.x.from(index[0]);
  for (let g: u32 = 0; g < slabs; g++) {
    const passed = slab.from(g * f.size + index[0]);
    for (let c: u32 = 0; c < width; c++) {
      own[c] += passed[c];
      passed[c] = 0;
    }
  }
  for (let r: u32 = 1; r < width; r++) own[r] -= inline.always(denseDot(panel.from(r * width), r, own));
  if (width === 1) for (let r: u32 = 1, only = own[0]; r < height; r++) slab[index[r]] -= panel[r] * only;
  else
    for (let r = width; r < height; r++)
      slab[index[r]] -= inline.always(denseDot(panel.from(r * width), width, own));
}

function backwardThrough(f: Factor, s: u32): void {
  const width = f.width(s);
  const height = f.height(s);
  const index = f.rowsOf(s);
  const panel = f.panel(s);
  const x = f.x;
  const own = x.from(index[0]);
  for (let c: u32 = 0; c < width; c++) own[c] *= panel[c * width + c];
  let r = width;
  for (; width > 1 && r + 4 <= height; r += 4) {
    const a = panel.from(r * width);
    const b = a.from(width);
    const c = b.from(width);
    const d = c.from(width);
    const ofA = x.twice(index[r]);
    const ofB = x.twice(index[r + 1]);
    const ofC = x.twice(index[r + 2]);
    const ofD = x.twice(index[r + 3]);
    for (let j: u32 = 0; j < width; j += 2) {
      const front = f64x2.add(f64x2.mul(ofA, a.pair(j)), f64x2.mul(ofB, b.pair(j)));
      const sum = f64x2.add(front, f64x2.add(f64x2.mul(ofC, c.pair(j)), f64x2.mul(ofD, d.pair(j))));
      if (j + 1 < width) own.setPair(j, f64x2.sub(own.pair(j), sum));
      else own[j] -= f64x2.extract_lane(sum, 0);
    }
  }
  for (let c: u32 = 0; c < width; c++) {
    let sum = 0.0;
    for (let k = r; k < height; k++) sum += panel[k * width + c] * x[index[k]];
    own[c] -= sum;
  }
  for (let k = width - 1; k > 0; k--) inline.always(denseAdd(panel.from(k * width), k, -own[k], own));
}
