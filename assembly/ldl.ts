/** Left-looking supernodal L D Lᵀ of a quasi-definite matrix. src/numerics/sparse/supernodes.ts gives the layout. */
import { Indices, Reals } from './arrays';
import { denseAdd, denseDot } from './rows';

/** A pivot is this much too large, relative to the terms that made it, so rounding cannot change its sign. */
const PIVOT_MARGIN = 1e-14;

/** Finishes the supernodes [from, to). `diagonal` arrives as M's, with each pivot's sign, and leaves as D. */
export function factor(
  from: u32,
  to: u32,
  rowPtr: Indices<u32>,
  colIndex: Indices<u32>,
  values: Reals,
  firstColumn: Indices<u32>,
  rowStart: Indices<u32>,
  rows: Indices<u32>,
  panelStart: Indices<u32>,
  updateStart: Indices<u32>,
  updateSource: Indices<u32>,
  updateRow: Indices<u32>,
  panels: Reals,
  diagonal: Reals,
  offsets: Indices<u32>,
  sizes: Reals,
  scaled: Reals,
): void {
  for (let t = from; t < to; t++) {
    const first = firstColumn[t];
    const width = firstColumn[t + 1] - first;
    const height = rowStart[t + 1] - rowStart[t];
    const panel = panels.from(panelStart[t]);
    for (let r: u32 = 0; r < height; r++) offsets[rows[rowStart[t] + r]] = r * width;
    for (let k: u32 = 0; k < height * width; k++) panel[k] = 0;
    for (let c: u32 = 0; c < width; c++) {
      const j = first + c;
      for (let k = rowPtr[j]; k < rowPtr[j + 1]; k++) panel[offsets[colIndex[k]] + c] = values[k];
      panel[c * width + c] = diagonal[j];
      sizes[j] = abs(diagonal[j]);
    }

    // Entry (i, j) of the target lies at target[offsets[i] + j].
    const target = panels.from(panelStart[t] - first);
    for (let u = updateStart[t]; u < updateStart[t + 1]; u++) {
      const s = updateSource[u];
      const depth = firstColumn[s + 1] - firstColumn[s];
      const index = rows.from(rowStart[s] + updateRow[u]);
      const length = rowStart[s + 1] - rowStart[s] - updateRow[u];
      let inside: u32 = 1;
      while (inside < length && index[inside] < first + width) inside++;
      const L = panels.from(panelStart[s] + updateRow[u] * depth);
      const D = diagonal.from(firstColumn[s]);
      for (let c: u32 = 0; c < inside; c += 4) {
        const strip = L.from(c * depth);
        update(
          strip,
          D,
          depth,
          index.from(c),
          min(inside - c, 4),
          length - c,
          target,
          offsets,
          sizes,
          scaled,
        );
      }
    }
    factorPanel(panel, height, width, diagonal.from(first), sizes.from(first), scaled);
  }
}

/** Subtracts L D Lᵀ from `count` <= 4 columns of the target. They are the first of L's `length` rows. */
function update(
  L: Reals,
  D: Reals,
  depth: u32,
  index: Indices<u32>,
  count: u32,
  length: u32,
  target: Reals,
  offsets: Indices<u32>,
  sizes: Reals,
  scaled: Reals,
): void {
  // scaled = D Lᵀ, with four columns, of which those past `count` are 0.
  for (let c: u32 = 0; c < 4; c++) {
    let size = 0.0;
    for (let k: u32 = 0; k < depth; k++) {
      const entry = c < count ? L[c * depth + k] : 0;
      scaled[4 * k + c] = entry * D[k];
      size += abs(entry * D[k] * entry);
    }
    if (c < count) sizes[index[c]] += size;
  }

  // Three rows at a time fill the registers. At the end, the last row stands in for missing ones.
  for (let r: u32 = 0; r < length; r += 3) {
    const a = L.from(r * depth);
    const b = L.from(min(r + 1, length - 1) * depth);
    const c = L.from(min(r + 2, length - 1) * depth);
    let aLeft = f64x2.splat(0);
    let aRight = aLeft;
    let bLeft = aLeft;
    let bRight = aLeft;
    let cLeft = aLeft;
    let cRight = aLeft;
    for (let k: u32 = 0; k < depth; k++) {
      const left = scaled.pair(4 * k);
      const right = scaled.pair(4 * k + 2);
      const ak = a.twice(k);
      aLeft = f64x2.add(aLeft, f64x2.mul(ak, left));
      aRight = f64x2.add(aRight, f64x2.mul(ak, right));
      const bk = b.twice(k);
      bLeft = f64x2.add(bLeft, f64x2.mul(bk, left));
      bRight = f64x2.add(bRight, f64x2.mul(bk, right));
      const ck = c.twice(k);
      cLeft = f64x2.add(cLeft, f64x2.mul(ck, left));
      cRight = f64x2.add(cRight, f64x2.mul(ck, right));
    }
    inline.always(subtract(target.from(offsets[index[r]]), index, count, aLeft, aRight));
    if (r + 1 < length)
      inline.always(subtract(target.from(offsets[index[r + 1]]), index, count, bLeft, bRight));
    if (r + 2 < length)
      inline.always(subtract(target.from(offsets[index[r + 2]]), index, count, cLeft, cRight));
  }
}

function subtract(row: Reals, columns: Indices<u32>, count: u32, left: v128, right: v128): void {
  row[columns[0]] -= f64x2.extract_lane(left, 0);
  if (count > 1) row[columns[1]] -= f64x2.extract_lane(left, 1);
  if (count > 2) row[columns[2]] -= f64x2.extract_lane(right, 0);
  if (count > 3) row[columns[3]] -= f64x2.extract_lane(right, 1);
}

/** Column by column: L_rc = (M_rc - Σ_k L_rk D_k L_ck) / D_c. */
function factorPanel(panel: Reals, height: u32, width: u32, D: Reals, sizes: Reals, scaled: Reals): void {
  for (let c: u32 = 0; c < width; c++) {
    const row = panel.from(c * width);
    let pivot = row[c];
    let size = sizes[c];
    for (let k: u32 = 0; k < c; k++) {
      scaled[k] = row[k] * D[k];
      pivot -= scaled[k] * row[k];
      size += abs(scaled[k] * row[k]);
    }
    D[c] = copysign(abs(pivot) + PIVOT_MARGIN * size, D[c]);
    const inverse = 1 / D[c];
    for (let r = c + 1; r < height; r++) {
      const below = panel.from(r * width);
      below[c] = (below[c] - inline.always(denseDot(below, c, scaled))) * inverse;
    }
  }
}

/** x ← (L D Lᵀ)⁻¹ x */
export function solve(
  count: u32,
  firstColumn: Indices<u32>,
  rowStart: Indices<u32>,
  rows: Indices<u32>,
  panelStart: Indices<u32>,
  panels: Reals,
  diagonal: Reals,
  x: Reals,
): void {
  for (let s: u32 = 0; s < count; s++) {
    const own = x.from(firstColumn[s]);
    const width = firstColumn[s + 1] - firstColumn[s];
    const index = rows.from(rowStart[s]);
    const panel = panels.from(panelStart[s]);
    for (let r: u32 = 1, height = rowStart[s + 1] - rowStart[s]; r < height; r++) {
      x[index[r]] -= inline.always(denseDot(panel.from(r * width), min(r, width), own));
    }
  }
  for (let j: u32 = 0; j < firstColumn[count]; j++) x[j] /= diagonal[j];
  for (let s = count; s-- > 0; ) {
    const own = x.from(firstColumn[s]);
    const width = firstColumn[s + 1] - firstColumn[s];
    const index = rows.from(rowStart[s]);
    const panel = panels.from(panelStart[s]);
    for (let r = rowStart[s + 1] - rowStart[s] - 1; r > 0; r--) {
      inline.always(denseAdd(panel.from(r * width), min(r, width), -x[index[r]], own));
    }
  }
}
