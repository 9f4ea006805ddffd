/** The factor of M = L D Lᵀ. src/numerics/sparse/supernodes.ts gives the layout, and ldl.ts beside it the rest. */
import { Indices, Reals } from './arrays';

@unmanaged
export class Factor {
  size: u32;
  firstColumn: Indices<u32>;
  rowStart: Indices<u32>;
  rows: Indices<u32>;
  panelStart: Indices<u32>;
  updateStart: Indices<u32>;
  updateSource: Indices<u32>;
  updateRow: Indices<u32>;
  schedule: Indices<u32>;
  bundleStart: Indices<u32>;
  /** They arrive with the lower triangle of M, and leave with L, and 1/D in place of its ones. */
  panels: Reals;
  /** It arrives with the sign of each pivot, and leaves as D. */
  pivots: Reals;
  /** The summed sizes of the terms of each pivot. */
  sizes: Reals;
  /** The right side of a solve, and then its solution. */
  x: Reals;
  /** Work space for each group. */
  offsets: Indices<u32>;
  slabs: Reals;
  packed: Reals;
  packedLength: u32;

  @inline
  width(s: u32): u32 {
    return this.firstColumn[s + 1] - this.firstColumn[s];
  }

  @inline
  height(s: u32): u32 {
    return this.rowStart[s + 1] - this.rowStart[s];
  }

  @inline
  rowsOf(s: u32): Indices<u32> {
    return this.rows.from(this.rowStart[s]);
  }

  @inline
  panel(s: u32): Reals {
    return this.panels.from(this.panelStart[s]);
  }
}

/** The first place in an increasing list that holds at least `value`. */
export function firstAtLeast(list: Indices<u32>, length: u32, value: u32): u32 {
  let low: u32 = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
