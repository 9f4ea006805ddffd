/** Left-looking supernodal L D Lᵀ of a quasi-definite matrix. */
import { Indices, pieceStart, Reals } from './arrays';
import { Factor, firstAtLeast } from './factor';
import { denseDot } from './rows';

/** A pivot is this much too large, relative to the terms that made it, so rounding cannot change its sign. */
const PIVOT_MARGIN = 1e-14;

/** Each group finishes one bundle, of those from given[0] up to given[1]. */
export function factorBundles(f: Factor, given: Reals, _totals: Reals, group: u32): void {
  const bundle = <u32>given[0] + group;
  if (bundle < <u32>given[1]) finish(f, f.bundleStart[bundle], f.bundleStart[bundle + 1], group);
}

/** Finishes the supernodes of the schedule from given[0] up to given[1]. */
export function factorRun(f: Factor, given: Reals): void {
  finish(f, <u32>given[0], <u32>given[1], 0);
}

/** These three finish the large supernode given[0], whose rows are shared out among given[1] groups. */
export function updatePanel(f: Factor, given: Reals, _totals: Reals, group: u32): void {
  const t = <u32>given[0];
  const shares = <u32>given[1];
  if (group < shares)
    updateRows(
      f,
      t,
      pieceStart(f.height(t), group, shares),
      pieceStart(f.height(t), group + 1, shares),
      group,
    );
}

export function factorHead(f: Factor, given: Reals): void {
  factorTriangle(f, <u32>given[0], f.packed);
}

export function solvePanel(f: Factor, given: Reals, _totals: Reals, group: u32): void {
  const t = <u32>given[0];
  const shares = <u32>given[1];
  const width = f.width(t);
  const below = f.height(t) - width;
  if (group < shares)
    solveRows(
      f,
      t,
      width + pieceStart(below, group, shares),
      width + pieceStart(below, group + 1, shares),
      group,
    );
}

function finish(f: Factor, from: u32, to: u32, group: u32): void {
  for (let k = from; k < to; k++) {
    const t = f.schedule[k];
    updateRows(f, t, 0, f.height(t), group);
    factorTriangle(f, t, f.packed.from(group * f.packedLength));
    solveRows(f, t, f.width(t), f.height(t), group);
  }
}

/** Subtracts L D Lᵀ of all earlier panels from the rows [from, to) of panel t. */
function updateRows(f: Factor, t: u32, from: u32, to: u32, group: u32): void {
  const first = f.firstColumn[t];
  const width = f.width(t);
  const own = f.rowsOf(t);
  const packed = f.packed.from(group * f.packedLength);
  // Entry (i, j) lies at target[offsets[i] + j].
  const target = f.panels.from(f.panelStart[t] - first);
  const offsets = f.offsets.from(group * f.size);
  for (let r = from; r < to; r++) offsets[own[r]] = r * width;

  for (let u = f.updateStart[t]; u < f.updateStart[t + 1]; u++) {
    const s = f.updateSource[u];
    const depth = f.width(s);
    const index = f.rowsOf(s).from(f.updateRow[u]);
    const length = f.height(s) - f.updateRow[u];
    const begin: u32 = from === 0 ? 0 : firstAtLeast(index, length, own[from]);
    const end = to === f.height(t) ? length : firstAtLeast(index, length, own[to]);
    if (begin === end && from > 0) continue;
    let inside: u32 = 1;
    while (inside < length && index[inside] < first + width) inside++;
    const L = f.panel(s).from(f.updateRow[u] * depth);
    pack(L, inside, depth, f.pivots.from(f.firstColumn[s]), packed);
    for (let c: u32 = 0; from === 0 && c < inside; c++) f.sizes[index[c]] += termSizes(L, c, depth, packed);

    // At the end, the last row stands in for missing ones.
    for (let r = begin; r < end; r += 3) {
      const second = min(r + 1, end - 1);
      const third = min(r + 2, end - 1);
      const a = target.from(offsets[index[r]]);
      const b = target.from(offsets[index[second]]);
      const c = target.from(offsets[index[third]]);
      for (let j: u32 = 0; j < inside && j <= third; j += 4)
        inline.always(
          tile(
            L.from(r * depth),
            L.from(second * depth),
            L.from(third * depth),
            depth,
            packed.from(j * depth),
            a,
            b,
            c,
            index.from(j),
            inside - j,
          ),
        );
    }
  }
}

/** D Lᵀ for the first `count` rows of L, in strips of four columns. Those past `count` are 0. */
function pack(L: Reals, count: u32, depth: u32, D: Reals, packed: Reals): void {
  for (let c: u32 = 0; c < ((count + 3) & ~3); c++) {
    const row = L.from(c * depth);
    const column = packed.from((c & ~3) * depth + (c & 3));
    if (c < count) for (let k: u32 = 0; k < depth; k++) column[4 * k] = row[k] * D[k];
    else for (let k: u32 = 0; k < depth; k++) column[4 * k] = 0;
  }
}

function termSizes(L: Reals, c: u32, depth: u32, packed: Reals): f64 {
  const row = L.from(c * depth);
  const column = packed.from((c & ~3) * depth + (c & 3));
  let sum = 0.0;
  for (let k: u32 = 0; k < depth; k++) sum += abs(row[k] * column[4 * k]);
  return sum;
}

/** Three rows times a strip, which fill the registers, taken off `count` columns of three target rows. */
function tile(
  a: Reals,
  b: Reals,
  c: Reals,
  depth: u32,
  strip: Reals,
  toA: Reals,
  toB: Reals,
  toC: Reals,
  columns: Indices<u32>,
  count: u32,
): void {
  let aLeft = f64x2.splat(0);
  let aRight = aLeft;
  let bLeft = aLeft;
  let bRight = aLeft;
  let cLeft = aLeft;
  let cRight = aLeft;
  let pair = changetype<usize>(strip);
  for (let k: usize = 0, end: usize = depth << 3; k < end; k += 8, pair += 32) {
    const left = v128.load(pair);
    const right = v128.load(pair, 16);
    const ak = v128.load64_splat(changetype<usize>(a) + k);
    aLeft = f64x2.add(aLeft, f64x2.mul(ak, left));
    aRight = f64x2.add(aRight, f64x2.mul(ak, right));
    const bk = v128.load64_splat(changetype<usize>(b) + k);
    bLeft = f64x2.add(bLeft, f64x2.mul(bk, left));
    bRight = f64x2.add(bRight, f64x2.mul(bk, right));
    const ck = v128.load64_splat(changetype<usize>(c) + k);
    cLeft = f64x2.add(cLeft, f64x2.mul(ck, left));
    cRight = f64x2.add(cRight, f64x2.mul(ck, right));
  }
  inline.always(subtract(toA, columns, count, aLeft, aRight));
  if (toB !== toA) inline.always(subtract(toB, columns, count, bLeft, bRight));
  if (toC !== toB) inline.always(subtract(toC, columns, count, cLeft, cRight));
}

function subtract(row: Reals, columns: Indices<u32>, count: u32, left: v128, right: v128): void {
  const j = columns[0];
  if (count > 3 && columns.fourth === j + 3) {
    row.setPair(j, f64x2.sub(row.pair(j), left));
    row.setPair(j + 2, f64x2.sub(row.pair(j + 2), right));
    return;
  }
  row[j] -= f64x2.extract_lane(left, 0);
  if (count > 1) row[columns.second] -= f64x2.extract_lane(left, 1);
  if (count > 2) row[columns.third] -= f64x2.extract_lane(right, 0);
  if (count > 3) row[columns.fourth] -= f64x2.extract_lane(right, 1);
}

/** The square at the head of a panel, column by column: L_rc = (M_rc - Σ_k L_rk D_k L_ck) / D_c. */
function factorTriangle(f: Factor, t: u32, scaled: Reals): void {
  const width = f.width(t);
  const panel = f.panel(t);
  const D = f.pivots.from(f.firstColumn[t]);
  for (let c: u32 = 0; c < width; c++) {
    const row = panel.from(c * width);
    let pivot = row[c];
    let size = f.sizes[f.firstColumn[t] + c];
    for (let k: u32 = 0; k < c; k++) {
      scaled[k] = row[k] * D[k];
      pivot -= scaled[k] * row[k];
      size += abs(scaled[k] * row[k]);
    }
    D[c] = copysign(abs(pivot) + PIVOT_MARGIN * size, D[c]);
    row[c] = 1 / D[c];
    for (let r = c + 1; r < width; r++) {
      const below = panel.from(r * width);
      below[c] = (below[c] - inline.always(denseDot(below, c, scaled))) * row[c];
    }
  }
}

/** The same for the rows [from, to) below that square, four columns at a time. */
function solveRows(f: Factor, t: u32, from: u32, to: u32, group: u32): void {
  const first = f.firstColumn[t];
  const width = f.width(t);
  const panel = f.panel(t);
  const packed = f.packed.from(group * f.packedLength);
  if (width > 1) pack(panel, width, width, f.pivots.from(first), packed);
  for (let r = from; r < to; r += 3) {
    const last = min(r + 2, to - 1);
    const a = panel.from(r * width);
    const b = panel.from(min(r + 1, last) * width);
    const c = panel.from(last * width);
    for (let j: u32 = 0; j < width; j += 4) {
      const strip = packed.from(j * width);
      if (j > 0)
        tile(
          a,
          b,
          c,
          j,
          strip,
          a.from(-first),
          b.from(-first),
          c.from(-first),
          f.rowsOf(t).from(j),
          width - j,
        );
      for (let q = j; q < min(j + 4, width); q++) {
        const inverse = panel[q * width + q];
        let ofA = a[q];
        let ofB = b[q];
        let ofC = c[q];
        for (let k = j; k < q; k++) {
          const factor = strip[4 * k + q - j];
          ofA -= a[k] * factor;
          ofB -= b[k] * factor;
          ofC -= c[k] * factor;
        }
        a[q] = ofA * inverse;
        b[q] = ofB * inverse;
        c[q] = ofC * inverse;
      }
    }
  }
}
