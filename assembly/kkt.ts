/** A saddle system M v = b, whose early nodes are eliminated by formula and whose core by a factor. See src/numerics/sparse/kkt.ts. */
import { Indices, pieceStart, Reals, TOTALS } from './arrays';
import { Factor, firstAtLeast } from './factor';
import { denseAdd, denseDot, firstRow, sparseDot } from './rows';

@unmanaged
class Saddle {
  size: u32;
  cols: u32;
  earlyCount: u32;
  supernodes: u32;
  /** The early nodes, and then those of the factor's columns. */
  order: Indices<u32>;
  /** Row k has the entries of node order[k] off the diagonal, each row in the order of elimination. */
  rowPtr: Indices<u32>;
  colIndex: Indices<u32>;
  values: Reals;
  /** The row of each node. */
  position: Indices<u32>;
  factor: Factor;
  /** These go by node. The diagonal is given without its sign, and the inverse is 0 in the core. */
  diagonal: Reals;
  inverse: Reals;
  b: Reals;
  v: Reals;
  change: Reals;
  /** These go by the factor's columns. */
  weights: Reals;
  residual: Reals;
  correction: Reals;
  /** Pairs of a direction and its weighted image. */
  directions: Reals;
  /** Work space for each group, by node. */
  offsets: Indices<u32>;

  @inline
  signed(p: u32): f64 {
    return p < this.cols ? this.diagonal[p] : -this.diagonal[p];
  }

  /** Row k times v. */
  @inline
  times(k: u32, v: Reals): f64 {
    const colIndex = this.colIndex;
    const values = this.values;
    const rowPtr = this.rowPtr;
    return inline.always(sparseDot(colIndex, values, rowPtr[k], rowPtr[k + 1], v));
  }

  /** Where a group's share of the early nodes starts, and of the factor's columns. */
  firstEarly(group: u32, groups: u32): u32 {
    return firstRow(this.rowPtr, this.earlyCount, group, groups);
  }

  firstOfCore(group: u32, groups: u32): u32 {
    return firstRow(this.rowPtr.from(this.earlyCount), this.factor.size, group, groups);
  }
}

/** change = M v, without the diagonal. */
export function multiply(m: Saddle, _given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const end = firstRow(m.rowPtr, m.size, group + 1, groups);
  for (let k = firstRow(m.rowPtr, m.size, group, groups); k < end; k++)
    m.change[m.order[k]] = m.times(k, m.v);
}

export function invertAndClear(m: Saddle, _given: Reals, _totals: Reals, group: u32, groups: u32): void {
  for (let p = pieceStart(m.size, group, groups), end = pieceStart(m.size, group + 1, groups); p < end; p++)
    m.inverse[p] = m.position[p] < m.earlyCount ? 1 / m.signed(p) : 0;
  const entries = m.factor.panelStart[m.supernodes];
  const first = pieceStart(entries, group, groups);
  memory.fill(
    changetype<usize>(m.factor.panels.from(first)),
    0,
    8 * (pieceStart(entries, group + 1, groups) - first),
  );
}

/** Writes the Schur complement into the panels.  */
export function assemble(m: Saddle, _given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const f = m.factor;
  const rowPtr = m.rowPtr;
  const colIndex = m.colIndex;
  const values = m.values;
  const core = m.order.from(m.earlyCount);
  const offsets = m.offsets.from(group * m.size);
  const end = m.firstOfCore(group + 1, groups);
  let j = m.firstOfCore(group, groups);
  for (let s = firstAtLeast(f.firstColumn, m.supernodes, j + 1) - 1; j < end; s++) {
    const width = f.width(s);
    const rows = f.rowsOf(s);
    for (let r: u32 = 0, height = f.height(s); r < height; r++) offsets[core[rows[r]]] = r * width;
    for (; j < min(end, f.firstColumn[s + 1]); j++) {
      const node = core[j];
      const own = m.earlyCount + j;
      const column = f.panel(s).from(j - f.firstColumn[s]);
      let pivot = m.signed(node);
      f.pivots[j] = pivot;
      for (let p = rowPtr[own]; p < rowPtr[own + 1]; p++) {
        const line = m.position[colIndex[p]];
        if (line > own) column[offsets[colIndex[p]]] += values[p];
        if (line >= m.earlyCount) continue;
        const t = values[p] * m.inverse[colIndex[p]];
        pivot -= t * values[p];
        for (let k = rowPtr[line + 1] - 1; colIndex[k] !== node; k--)
          column[offsets[colIndex[k]]] -= t * values[k];
      }
      column[offsets[node]] = pivot;
      f.sizes[j] = abs(pivot);
      m.weights[j] = 1 / sqrt(1 + m.diagonal[node]);
    }
  }
}

/** v solves the early equations, with 0 in the core. The total is the squared size of b. */
export function begin(m: Saddle, _given: Reals, totals: Reals, group: u32, groups: u32): void {
  const b = m.b;
  let squares = 0.0;
  for (let p = pieceStart(m.size, group, groups), end = pieceStart(m.size, group + 1, groups); p < end; p++) {
    m.v[p] = m.inverse[p] * b[p];
    squares += (b[p] * b[p]) / (1 + m.diagonal[p]);
  }
  totals[TOTALS * group] = squares;
}

/** The residual of the core's equations becomes the factor's right side. The total is its squared size. */
export function measure(m: Saddle, _given: Reals, totals: Reals, group: u32, groups: u32): void {
  let squares = 0.0;
  for (let j = m.firstOfCore(group, groups), end = m.firstOfCore(group + 1, groups); j < end; j++) {
    const p = m.order[m.earlyCount + j];
    const r = m.b[p] - m.signed(p) * m.v[p] - m.times(m.earlyCount + j, m.v);
    m.factor.x[j] = r;
    m.residual[j] = r * m.weights[j];
    squares += m.residual[j] * m.residual[j];
  }
  totals[TOTALS * group] = squares;
}

/** The change in the core is the factor's solution, or with given[1] the whole correction. v takes given[0] times it. */
export function changeCore(m: Saddle, given: Reals): void {
  const core = m.order.from(m.earlyCount);
  const d = given[1] ? m.correction : m.factor.x;
  for (let j: u32 = 0, end = m.factor.size; j < end; j++) {
    m.change[core[j]] = d[j];
    if (given[0]) m.v[core[j]] += d[j];
  }
}

/** The early nodes follow, so that their equations still hold. */
export function changeEarly(m: Saddle, given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const change = m.change;
  const inverse = m.inverse;
  const v = m.v;
  const isTaken = given[0] !== 0;
  for (let k = m.firstEarly(group, groups), end = m.firstEarly(group + 1, groups); k < end; k++) {
    const p = m.order[k];
    const d = -inverse[p] * m.times(k, change);
    if (isTaken) v[p] += d;
    else change[p] = d;
  }
}

/** Stores the change as direction given[0]. */
export function keepDirection(m: Saddle, given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const d = m.directions.from(2 * <u32>given[0] * m.factor.size);
  const image = d.from(m.factor.size);
  for (let j = m.firstOfCore(group, groups), end = m.firstOfCore(group + 1, groups); j < end; j++) {
    const p = m.order[m.earlyCount + j];
    d[j] = m.change[p];
    image[j] = m.weights[j] * (m.signed(p) * d[j] + m.times(m.earlyCount + j, m.change));
  }
}

/** Makes the image of direction given[0] a unit vector at right angles to those before, and steps along it. The total is as for `measure`. */
export function conjugate(m: Saddle, given: Reals, totals: Reals): void {
  const size = m.factor.size;
  const count = <u32>given[0];
  const d = m.directions.from(2 * count * size);
  const image = d.from(size);
  if (count === 0) memory.fill(changetype<usize>(m.correction), 0, 8 * size);
  for (let k: u32 = 0; k < count; k++) {
    const other = m.directions.from(2 * k * size);
    denseAdd(other, 2 * size, -denseDot(image, size, other.from(size)), d);
  }
  const scale = 1 / sqrt(denseDot(image, size, image));
  totals[0] = NaN;
  if (!(scale > 0 && scale < Infinity)) return;
  for (let j: u32 = 0; j < 2 * size; j++) d[j] *= scale;
  const t = denseDot(m.residual, size, image);
  denseAdd(d, size, t, m.correction);
  denseAdd(image, size, -t, m.residual);
  for (let j: u32 = 0; j < size; j++) m.factor.x[j] = m.residual[j] / m.weights[j];
  totals[0] = denseDot(m.residual, size, m.residual);
}
